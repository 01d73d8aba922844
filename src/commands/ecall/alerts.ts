import type { Command } from 'commander';
import type { Document } from '../../codecs/document.js';
import { decodeText, looksBinary } from '../../codecs/text.js';
import type { Message } from '../../core/message.js';
import type { SendResult } from '../../core/outcome.js';
import { NEVER_GUESSED, VEHICLE_FIELDS } from '../../services/ecall/vehicle/fields.js';
import type { Prompter } from '../../terminal/prompter.js';
import { shellWord } from '../../terminal/safe-text.js';
import type { Context, Flags } from '../context.js';
import { readInputBytes } from '../read-input.js';
import { showResult } from '../send/result.js';

/** `--msd -` becomes the text that stdin holds, or the hex of its bytes. */
export async function takeMsdFromStdin(command: Command, context: Context): Promise<void> {
  if (command.getOptionValue('msd') !== '-') return;
  const bytes = await readInputBytes(context, '-');
  const binary = (bytes[0] ?? 0) <= 3 || looksBinary(bytes);
  command.setOptionValue('msd', binary ? bytes.toString('hex') : decodeText(bytes).text);
}

export async function askForVehicle(
  prompter: Prompter,
  flags: Flags,
  file?: Document,
): Promise<Flags> {
  if (flags.msd !== undefined || flags.template !== undefined || file) return {};
  const start = await prompter.select('Start from', [
    { name: "the vehicle's MSD", value: 'msd' },
    { name: 'a test crash (ecall/crash)', value: 'ecall/crash' },
    { name: 'a test call made by hand (ecall/manual)', value: 'ecall/manual' },
    { name: 'nothing', value: 'fields' },
  ]);
  if (start === 'msd') return { msd: await prompter.text('The MSD, as hex, base64 or a file') };
  if (start !== 'fields') return { template: start };
  const answers: Record<string, string> = {};
  for (const { name, help, codes = [] } of VEHICLE_FIELDS) {
    if (!NEVER_GUESSED.includes(name) || flags[name] !== undefined) continue;
    const choices = codes.map(({ code, label }) => ({ name: label, value: code }));
    answers[name] = await prompter.select(`${name} (${help})`, choices);
  }
  return answers;
}

export async function askForIncident(
  prompter: Prompter,
  flags: Flags,
  file?: Document,
): Promise<Flags> {
  if (flags.incident !== undefined || file) return {};
  return { incident: await prompter.text('The incident number, or its SID') };
}

/** After an insert, the PSAP waits for the voice call, in which the SID is read out. */
export function showAlertResult(result: SendResult, message: Message, context: Context): void {
  const { out } = context;
  showResult(result, message.summary, context);
  const {
    incident = '',
    sid = '',
    uid = '',
  } = (result.data ?? {}) as Record<string, string | undefined>;
  if (result.outcome === 'unknown' && sid) out.note(`The SID is ${sid}, of incident ${incident}.`);
  else if (result.outcome !== 'accepted' && result.data?.status === 'Actual') {
    out.note('This is a real emergency, and the PSAP may not have it: pass it on by phone.');
  }
  if (result.outcome !== 'accepted' || result.operation !== 'insert') return;
  out.line(`  Incident  ${incident}`);
  out.line(`  SID       ${sid}`);
  out.line(`  UID       ${uid}`);
  out.note(`The voice call comes next: phone the PSAP, and read out ${[...sid].join(' ')}.`);
  out.note(`To send new data: emsctl ecall update --incident ${shellWord(incident)}`);
}
