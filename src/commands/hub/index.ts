import { Option, type Command } from 'commander';
import { hub } from '../../services/hub/index.js';
import {
  CONNECTION_SETTINGS,
  MESSAGE_SETTINGS,
  SCHEMAS_SETTING,
} from '../../services/hub/settings.js';
import type { Context, Flags } from '../context.js';
import {
  addOutputOptions,
  addSettingOptions,
  examples,
  timeSpan,
  wholeNumber,
} from '../options.js';
import { defineSchemas } from './schemas-command.js';
import { defineAck, defineHubSend } from './sending.js';

function defineListen(command: Command, context: Context): void {
  command
    .summary('receive messages, acknowledgements and errors')
    .description(
      'Receive messages. Each leaves its queue only once it is written out and journalled.',
    )
    .argument('[queues...]', 'message, ack, info (default: all three)')
    .optionsGroup('Receiving:')
    .option('-n, --count <n>', 'stop after this many; exit 6 if fewer came in time', wholeNumber)
    .option('--timeout <time>', 'stop after this long', timeSpan)
    .option('--idle <time>', 'stop when nothing has come for this long', timeSpan)
    .option('--out <dir>', 'write each message to a file named after its id')
    .option('--auto-ack', 'send the final acknowledgement of each message')
    .addOption(new Option('--peek', 'show what waits, and leave it there').conflicts('autoAck'))
    .option('--live', 'allow receiving from production')
    .option(
      '--connect-timeout <time>',
      'how long connecting may take (default: the timeout setting)',
    );
  addSettingOptions(command, context, [...CONNECTION_SETTINGS, SCHEMAS_SETTING]);
  addOutputOptions(command).action(async (queues: string[], flags: Flags) =>
    (await import('./listen.js')).runListen(context, queues, flags),
  );
  examples(command, [
    'hub listen -p sandbox-b --auto-ack',
    'hub listen message --count 1 --timeout 30s --json',
    'hub listen --out inbox --idle 5s',
    'hub listen info --peek',
  ]);
}

function defineStatus(command: Command, context: Context): void {
  command.description('log in, and count what waits in our three queues');
  addSettingOptions(command, context, CONNECTION_SETTINGS);
  addOutputOptions(command).action(async (flags: Flags) => {
    const { out } = context;
    const { surroundingsFor } = await import('../surroundings.js');
    const { queueStatus } = await import('../../services/hub/exchange/status.js');
    const rows = await queueStatus(surroundingsFor(context, hub, flags), context.signal);
    if (out.asJson) return rows.forEach((row) => out.json(row));
    out.table({
      headers: ['QUEUE', 'WAITING', 'LISTENERS'],
      rows: rows.map(({ queue, messages, consumers }) => [queue, `${messages}`, `${consumers}`]),
    });
  });
  examples(command, ['hub status -p sandbox', 'hub status --vhost 15-smur_v1.7 --json']);
}

function defineConvert(command: Command, context: Context): void {
  command
    .description('turn a message or bare content from JSON into XML, or back')
    .argument('<file>', 'the message; - for stdin')
    .addOption(new Option('--to <format>', 'default: the other one').choices(['json', 'xml']))
    .option('--out <file>', 'write it there, in place of stdout')
    .option('--no-validate', 'convert an invalid message as far as it goes');
  addSettingOptions(command, context, MESSAGE_SETTINGS);
  addOutputOptions(command).action(async (file: string, flags: Flags) =>
    (await import('./convert.js')).runConvert(context, file, flags),
  );
  examples(command, [
    'hub convert case.json --to xml',
    'hub convert ack.xml --to json --out ack.json',
  ]);
}

function defineCsr(command: Command, context: Context): void {
  command
    .description('make a private key and a certificate request, or a self-signed certificate')
    .argument('<name>', "the certificate's CN: our client id, or a DNS name")
    .option('--out <dir>', 'where NAME.key and NAME.csr go', '.')
    .option('--org <text>', 'the organisation (O)')
    .option('--unit <text>', 'the unit (OU)')
    .option('--country <code>', 'the country (C)', 'FR')
    .addOption(
      new Option('--bits <n>', 'the RSA key size')
        .choices(['2048', '3072', '4096'])
        .default('2048'),
    )
    .option('--encrypt', 'protect the key with EMSCTL_KEYSTORE_PASSWORD, or a password typed in')
    .option('--self-signed', 'write NAME.crt in place of a request, for a broker of your own')
    .option('--days <n>', 'how long a self-signed certificate lasts', wholeNumber, 365);
  addOutputOptions(command).action(async (name: string, flags: Flags) =>
    (await import('./csr.js')).runCsr(context, name, flags),
  );
  examples(command, [
    'hub csr fr.health.samu440 --org "SAMU 44"',
    'hub csr fr.health.test --self-signed',
  ]);
}

export function define(command: Command, context: Context): void {
  defineHubSend(command.command('send'), context);
  defineListen(command.command('listen'), context);
  defineAck(command.command('ack'), context);
  defineStatus(command.command('status'), context);
  defineConvert(command.command('convert'), context);
  defineCsr(command.command('csr'), context);
  defineSchemas(command.command('schemas'), context);
  examples(command, [
    'sandbox run -- emsctl hub send --template hub/ping --to fr.health.echo --wait-ack',
    'hub schemas add 3.4.1',
    'hub listen --auto-ack --out inbox',
  ]);
}
