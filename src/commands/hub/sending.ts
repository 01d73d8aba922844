import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { ACK, hub, SEND } from '../../services/hub/index.js';
import { CONNECTION_SETTINGS, SCHEMAS_SETTING } from '../../services/hub/settings.js';
import { ERROR_NAMES, KINDS, STATUSES, STEPS } from '../../services/hub/vocabulary.js';
import type { Prompter } from '../../terminal/prompter.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, collect, examples } from '../options.js';
import { defineSend } from '../send/define.js';

const STATUS_HELP = `${STATUSES.join(' or ')} (default: Exercise, and Actual in production)`;

async function askWhatAndWhere(prompter: Prompter, flags: Flags, hasFile: boolean): Promise<Flags> {
  const answers: Record<string, unknown> = {};
  if (!hasFile && flags.template === undefined) {
    const { builtInTemplates } = await import('../../services/templates.js');
    const names = builtInTemplates().filter((name) => name.startsWith('hub/'));
    const choices = names.map((name) => ({ name, value: name }));
    answers.template = await prompter.select('Which message?', choices, 'hub/ping');
  }
  if (flags.to === undefined) {
    const check = async (id: string): Promise<string | undefined> =>
      id.trim() === '' && !hasFile ? 'give an id, such as fr.health.echo' : undefined;
    answers.to = (await prompter.text('To which client id?', undefined, check)).trim() || undefined;
  }
  if (flags.waitAck === undefined && !flags.dryRun) {
    answers.waitAck = await prompter.confirm("Wait for the recipient's acknowledgement?", true);
  }
  return answers;
}

export function defineHubSend(command: Command, context: Context): void {
  command
    .summary('send content in a new envelope, or a whole envelope')
    .description(
      'Send content in a new envelope, or a whole envelope. The hub confirms that it stored a ' +
        'message before it checks it: only --wait-ack tells that it was delivered.',
    )
    .optionsGroup('Envelope:')
    .option('--to <id>', 'the recipient; several make one message each', collect)
    .option('--kind <kind>', `${KINDS.join(', ')} (default: Report)`)
    .option('--status <status>', STATUS_HELP)
    .option('--expires <time>', 'a span such as 10m, or a time (default: 24h)')
    .option('--xml', 'send it as XML')
    .option('--rewrap', "send an envelope's content in a new envelope of ours")
    .option('--wait-ack [time]', 'wait for the final acknowledgement or an error (default: 30s)');
  defineSend(command, context, {
    service: hub,
    name: 'send',
    operation: SEND,
    ask: (prompter, flags) => askWhatAndWhere(prompter, flags, command.args.length > 0),
  });
  examples(command, [
    'hub send --template hub/ping --to fr.health.echo --wait-ack -p sandbox',
    'hub send case.json --to fr.health.samu440 --to fr.health.samu490 --expires 30m',
    'hub send --template hub/rs-sr --set state.status=PEC --to fr.health.samuB --dry-run',
    'hub send envelope.xml --wait-ack 2m --json',
  ]);
}

async function askVerdict(prompter: Prompter, flags: Flags): Promise<Flags> {
  if (flags.refuse !== undefined) return {};
  const refusals = Object.entries(ERROR_NAMES)
    .filter(([code]) => Number(code) >= 700)
    .map(([code, name]) => ({ name: `Refuse it: ${code} ${name}`, value: code }));
  const code = await prompter.select('Your answer', [
    { name: 'Accept it', value: '' },
    ...refusals,
  ]);
  if (code === '') return {};
  const refuse = await prompter.text('Why?', undefined, (text) =>
    text.trim() ? undefined : 'give the cause',
  );
  return { code, refuse };
}

export function defineAck(command: Command, context: Context): void {
  command
    .description('send the final acknowledgement of a message, or refuse it')
    .argument('<id|file>', 'its distributionID, or the received message; - for stdin')
    .optionsGroup('Acknowledgement:')
    .option('--refuse <cause>', 'send an error with this cause, then a refusal that points at it')
    .option(
      '--code <code>',
      "the refusal's error code, 700 to 704 (default: 700; 300 before models 3)",
    )
    .option('--step <step>', `from models 3 on: ${STEPS.join(', ')}`)
    .option('--to <id>', 'its sender (default: as the message or its id says)')
    .option(
      '--status <status>',
      `${STATUSES.join(' or ')} (default: the message's; else as for send)`,
    )
    .option('--xml', 'send it as XML')
    .option('-i, --interactive', 'ask whether to accept or refuse')
    .optionsGroup('Sending:')
    .option('--dry-run', 'print it and send nothing')
    .option('--live', 'allow sending to production');
  addSettingOptions(command, context, [...CONNECTION_SETTINGS, SCHEMAS_SETTING]);
  addOutputOptions(command).action(async (given: string, flags: Flags) => {
    const { runSend } = await import('../send/run.js');
    const definition = { service: hub, name: 'ack', operation: ACK, ask: askVerdict };
    // A mistyped path must not go out as an id.
    const isFile = given === '-' || existsSync(given) || /[\\/]|\.(jsonl?|xml)$/i.test(given);
    if (isFile) await runSend(context, definition, given, flags);
    else await runSend(context, definition, undefined, { ...flags, id: given });
  });
  examples(command, [
    'hub ack fr.health.samuA_42',
    'hub ack inbox/fr.health.samuA_42.json --step INTEGRE',
    'hub ack fr.health.samuA_42 --refuse "this case exists already" --code 701',
  ]);
}
