import type { Command } from 'commander';
import { STAND_INS } from '../../sandbox/registry.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, collect, examples, timeSpan, wholeNumber } from '../options.js';

function addStartOptions(command: Command): Command {
  const names = STAND_INS.map(({ name }) => name).join(', ');
  const split = (text: string): string[] => text.split(',').map((name) => name.trim());
  return command
    .option('--only <services>', `which to run, separated by commas: ${names}`, split)
    .option('--port <n>', 'the HTTPS port, in place of a free one', wholeNumber)
    .option('--amqp-url <url>', 'run the hub on this RabbitMQ, in place of a private one')
    .option('--hub-client <id>', 'one more client of the hub, with the profile sandbox-ID', collect)
    .option('--hub-xml <id>', 'a client of the hub that receives XML', collect)
    .option('--hub-disable <use case>', 'a use case that the hub does not carry', collect)
    .option('--schemas <name>', "the hub's schema pack (default: the only one installed)")
    .option('--trust <file>', 'PEM authorities whose eHealth certificates get tokens too');
}

export function define(command: Command, context: Context): void {
  examples(command, [
    'sandbox run -- emsctl smureg save --template smureg/intervention',
    'sandbox start --detach',
  ]);

  const start = command
    .command('start')
    .description('start the stand-ins, and the profile sandbox with them');
  addOutputOptions(
    addStartOptions(start.option('--detach', 'leave it running in the background')),
  ).action(async (flags: Flags) => (await import('./start.js')).start(context, flags));
  examples(start, ['sandbox start --detach', 'sandbox start --only smureg --port 8443']);

  const run = command
    .command('run')
    .description('run one command against a sandbox of its own, and give its exit code')
    .argument('<command...>', 'the command and its arguments, after --')
    .passThroughOptions();
  addOutputOptions(addStartOptions(run)).action(async (words: string[], flags: Flags) =>
    (await import('./run.js')).runWithSandbox(context, words, flags),
  );
  examples(run, ['sandbox run -- emsctl smureg alive', 'sandbox run --only smureg -- ./test.sh']);

  const status = command
    .command('status')
    .description('show its address, its files and what it holds');
  examples(addOutputOptions(status), ['sandbox status --json']).action(async () =>
    (await import('./manage.js')).showStatus(context),
  );

  const fault = command
    .command('fault')
    .description('make the next calls fail')
    .argument('[code]', 'answer with this code and store nothing, such as SOA-02002 or smureg:300')
    .option('--http <status>', "answer with a gateway's HTML page", wholeNumber)
    .option('--delay <time>', 'store the message, then wait before answering', timeSpan)
    .option('--drop', 'store the message, then close the connection')
    .option('--count <n>', 'how many calls it hits', wholeNumber, 1)
    .option('--service <name>', 'hit only this service; ehealth is the STS')
    .option('--clear', 'forget the faults that are still waiting')
    .option('--dry-run', 'check that the sandbox can do it, and change nothing');
  addOutputOptions(fault).action(async (code: string | undefined, flags: Flags) =>
    (await import('./manage.js')).injectFault(context, code, flags),
  );
  examples(fault, [
    'sandbox fault SOA-02002 --count 2',
    'sandbox fault --drop',
    'sandbox fault --delay 45s',
  ]);

  const stop = command.command('stop').description('stop it and remove its keys');
  examples(addOutputOptions(stop), ['sandbox stop']).action(async () =>
    (await import('./manage.js')).stop(context),
  );
}
