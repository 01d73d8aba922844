import { Option, type Command } from 'commander';
import { ecall } from '../../services/ecall/index.js';
import { OPERATIONS } from '../../services/ecall/operations.js';
import { PROXY_SETTINGS } from '../../services/ecall/settings.js';
import { VEHICLE_MODEL } from '../../services/ecall/vehicle/fields.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addReadingOptions, addSettingOptions, examples } from '../options.js';
import { addFieldOptions, defineSend } from '../send/define.js';
import { askForIncident, askForVehicle, showAlertResult, takeMsdFromStdin } from './alerts.js';

function defineAlert(parent: Command, context: Context, name: 'insert' | 'update'): Command {
  const command = parent
    .command(name)
    .option('--tsd <file>', 'your own TSD as an XML file, carried unchanged')
    .hook('preAction', (running) => takeMsdFromStdin(running, context));
  const ask = name === 'insert' ? askForVehicle : askForIncident;
  const definition = {
    service: ecall,
    name,
    operation: OPERATIONS[name],
    ask,
    show: showAlertResult,
  };
  return defineSend(command, context, definition);
}

function defineLogin(parent: Command, context: Context): void {
  const command = parent
    .command('login')
    .summary('test the user and password')
    .description('Ask the proxy for a token, and send nothing else.')
    .option('--dry-run', 'print the request, password masked, and send nothing')
    .addOption(new Option('--wire').hideHelp())
    .option('--live', 'allow contacting production');
  addOutputOptions(addSettingOptions(command, context, PROXY_SETTINGS)).action(
    async (flags: Flags) => {
      const definition = { service: ecall, name: 'login', operation: OPERATIONS.login };
      const { runSend } = await import('../send/run.js');
      await runSend(context, definition, undefined, { ...flags, wire: flags.dryRun });
    },
  );
  examples(command, ['ecall login -p sandbox', 'ecall login -p ro112 --wsdl TPSP112.wsdl --live']);
}

function defineMsd(parent: Command, context: Context): void {
  const msd = parent
    .command('msd')
    .description("decode and encode a vehicle's minimum set of data");
  const decode = msd
    .command('decode')
    .summary('show what an MSD says')
    .description('Show what an MSD of version 1, 2 or 3 says. A file may hold one on each line.')
    .argument('<msd...>', 'hex or base64; a file of these, binary or XML; - for stdin')
    .addOption(new Option('--xml', 'write the MSD as XML').conflicts('json'))
    .option('--strict', 'fail on warnings too');
  addOutputOptions(decode).action(async (words: string[], flags: Flags) => {
    await (await import('./msd-decode.js')).runDecode(context, words, flags);
  });
  examples(decode, [
    'ecall msd decode 0324101E034732D18528A0000000000208489B4D215B644C41E4642E5289817402EBC02EB010',
    'ecall msd decode --json calls.txt',
  ]);

  const encode = msd
    .command('encode')
    .summary('make an MSD')
    .description(
      'Make an MSD from flags, or from the value that decode --json writes. Flags change each MSD of a file.',
    )
    .argument('[file]', 'JSON, JSON Lines, or an MSD in any form; - for stdin')
    .addOption(
      new Option('--format <form>', 'what to write')
        .choices(['hex', 'base64', 'binary', 'xml'])
        .default('hex'),
    );
  addFieldOptions(encode, VEHICLE_MODEL);
  addReadingOptions(encode).option('--now <time>', 'the moment that relative times start from');
  addOutputOptions(encode).action(async (file: string | undefined, flags: Flags) => {
    await (await import('./msd-encode.js')).runEncode(context, file, flags);
  });
  examples(encode, [
    'ecall msd encode --call-type test --activation manual --vehicle-type car',
    'ecall msd encode crash.hex --time now --latitude 44.42 --longitude 26.98',
    'ecall msd decode --json calls.txt | emsctl ecall msd encode -',
  ]);
  examples(msd, ['ecall msd decode crash.hex', 'ecall msd encode value.json']);
}

export function define(command: Command, context: Context): void {
  command.description(
    "Pass a vehicle's eCall on to the Romanian 112 centre, as a service provider does.",
  );
  const insert = defineAlert(command, context, 'insert')
    .summary('send a new incident to the PSAP')
    .description(
      'Send a new incident to the PSAP, from an MSD, fields or a finished CAP file. The voice call comes next.',
    );
  examples(insert, [
    'ecall insert -p sandbox --template ecall/crash',
    'ecall insert --msd crash.hex --area "A2, km 74" --vehicle-phone +40700000000',
    'ecall insert --msd crash.hex --cap-form oasis --dry-run',
    'ecall insert alert.xml',
  ]);
  const update = defineAlert(command, context, 'update')
    .summary('send new data about an incident')
    .description(
      "Send new data about an incident. What you leave out stays as in the incident's last message.",
    );
  examples(update, [
    'ecall update --incident 10029 --msd resent.hex',
    'ecall update --incident TST0029 --occupants 3 --severity severe',
    'ecall update update.xml',
  ]);
  defineLogin(command, context);
  defineMsd(command, context);
  examples(command, [
    'sandbox run -- emsctl ecall insert --template ecall/crash',
    'ecall msd decode crash.hex',
  ]);
}
