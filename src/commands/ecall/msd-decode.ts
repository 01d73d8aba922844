import { readMsds, type MsdReading } from '../../codecs/msd/forms.js';
import { toHex } from '../../codecs/msd/model.js';
import { msdToValue } from '../../codecs/msd/value.js';
import { msdToXml } from '../../codecs/msd/xml.js';
import { writeXml } from '../../codecs/xml/write.js';
import { fails, findingToJson } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { plural } from '../../core/words.js';
import { msdOrFile, type MsdInput } from '../../services/ecall/vehicle/input.js';
import { msdRows, msdSummary, msdTitle } from '../../services/ecall/vehicle/report.js';
import type { Context, Flags } from '../context.js';
import { readInputBytes } from '../read-input.js';

/** Hex that was pasted without quotes reaches us as many short words. */
async function inputsOf(context: Context, words: readonly string[]): Promise<MsdInput[]> {
  const pieces = words.length > 1 && words.every((word) => /^(0x)?[0-9a-f]{1,16},?$/i.test(word));
  const inputs: MsdInput[] = [];
  for (const word of pieces ? [words.join(' ')] : words) {
    if (word !== '-') inputs.push(msdOrFile(word, 'argument'));
    else inputs.push({ name: 'stdin', bytes: await readInputBytes(context, word) });
  }
  return inputs;
}

export const sourceOf = (name: string, { line }: MsdReading): string =>
  line === undefined ? name : `${name}:${line}`;

/** The line that `--json` writes for one MSD. */
export function readingToJson(
  source: string,
  reading: MsdReading,
  valid: boolean,
): Record<string, unknown> {
  const { msd, bytes, findings } = reading;
  return {
    source,
    kind: 'msd',
    valid,
    findings: findings.map(findingToJson),
    value: msd ? msdToValue(msd) : null,
    summary: msd ? msdSummary(msd) : null,
    hex: bytes && toHex(bytes),
  };
}

export async function runDecode(
  context: Context,
  words: readonly string[],
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const inputs = await inputsOf(context, words);
  let [count, failed] = [0, 0];
  for (const { name, bytes } of inputs) {
    for (const reading of readMsds(name, bytes)) {
      if (out.closed) return;
      const { msd, findings } = reading;
      const source = sourceOf(name, reading);
      const several = reading.line !== undefined || inputs.length > 1;
      const valid = !fails(findings, flags.strict === true);
      count++;
      if (!valid) {
        failed++;
        context.exitWith(EXIT_CODES.invalid);
      }
      if (out.asJson) {
        out.json(readingToJson(source, reading, valid));
        continue;
      }
      if (msd && flags.xml) out.data(`${writeXml(msdToXml(msd), { indent: !several })}\n`);
      else if (msd) {
        const title = several ? `${source}: ${msdTitle(msd)}` : msdTitle(msd);
        out.report({ title, sections: [{ rows: msdRows(msd) }] });
        if (several || findings.length > 0) out.line('');
      }
      out.findings(findings, { source });
    }
  }
  if (count > 1 && !out.asJson) out.note(`${plural(count, 'message')}, ${failed} invalid`);
}
