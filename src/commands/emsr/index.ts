import { Option, type Command } from 'commander';
import { emsr } from '../../services/emsr/index.js';
import { EMSR_OPERATIONS } from '../../services/emsr/operations.js';
import type { OperationName } from '../../services/emsr/protocol.js';
import type { Listing } from '../../services/emsr/rows.js';
import type { Context } from '../context.js';
import { examples, wholeNumber } from '../options.js';
import { defineSend } from '../send/define.js';
import type { SendDefinition } from '../send/definition.js';

const DEFAULT_PAGES = 20;

const definitionOf = (name: OperationName): SendDefinition => ({
  service: emsr,
  name,
  operation: EMSR_OPERATIONS[name],
});

function defineListing(command: Command, context: Context, listing: Listing): Command {
  command
    .optionsGroup('Results:')
    .option('--all', 'ask for page after page, one request at a time')
    .option('--max-pages <n>', 'where --all stops', wholeNumber, DEFAULT_PAGES)
    .addOption(new Option('--csv', 'write CSV that is safe in a spreadsheet').conflicts('json'))
    .option('--out <file>', 'write CSV, or JSON Lines under --json, to a private file');
  return defineSend(command, context, {
    ...definitionOf(listing),
    ask: async (...given) => (await import('./ask.js')).askForSearch(listing, ...given),
    consult: async (run) => (await import('./listing.js')).listAll(listing, run),
  });
}

function defineSheet(command: Command, context: Context): Command {
  command
    .optionsGroup('The sheet:')
    .addOption(new Option('--xml', 'write the decrypted KMEHR message').conflicts('json'))
    .option('--out <file>', 'write that XML, or JSON under --json, to a private file');
  return defineSend(command, context, {
    ...definitionOf('sheet'),
    consult: async (run) => (await import('./sheet.js')).fetchSheet(run),
  });
}

export function define(group: Command, context: Context): void {
  const sheets = group
    .command('sheets')
    .summary('search ambulance sheets')
    .description('Search ambulance sheets by period, by mission or by patient.');
  examples(defineListing(sheets, context, 'sheets'), [
    'emsr sheets --from yesterday',
    'emsr sheets --by part-a --from 01/03/2026 --to 31/03/2026 --all --csv',
    'emsr sheets --mission 40260609001 --json',
    'emsr sheets --ssin 00.01.01-997.47',
  ]);

  const sheet = group
    .command('sheet')
    .summary('fetch, verify and decrypt one sheet')
    .description('Fetch one sheet, verify who sealed it, decrypt it and show it.');
  examples(defineSheet(sheet, context), [
    'emsr sheet --team TESTAM101 --record TEST0001',
    'emsr sheet --team TESTAM101 --record TEST0001 --out sheet.xml',
  ]);

  const sds = group
    .command('sds')
    .summary("search a team's 112 data: address and timings")
    .description('Search what the 112 centre reported about a team. For ambulance services.');
  examples(defineListing(sds, context, 'sds'), [
    'emsr sds --team TESTAM101 --from=-7d',
    'emsr sds --team TESTAM101 --mission 40260609001 --json',
    'emsr sds --team TESTAM101 --by update --from today',
  ]);

  examples(group, ['emsr sheets --from=-7d', 'emsr sheet --team TESTAM101 --record TEST0001']);
}
