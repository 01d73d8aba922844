import type { Command } from 'commander';
import { KIND_NAMES } from '../../services/kinds.js';
import { formatOption } from '../ci-formats/option.js';
import type { Context, Flags } from '../context.js';
import { addExamineOptions } from '../examine.js';
import { examples } from '../options.js';
import { validateAll } from './run.js';

export function define(command: Command, context: Context): void {
  command
    .description('Check messages as their service would, and report every finding at once.')
    .argument('<paths...>', 'files, folders, or - for stdin')
    .option('--as <kind>', `skip detection: ${KIND_NAMES.join(', ')}`)
    .option('--xsd <file>', 'check any XML against this schema, in place of the built-in rules')
    .option('--strict', 'fail on warnings too');
  addExamineOptions(command, context)
    .addOption(formatOption())
    .action((paths: string[], flags: Flags) => validateAll(context, paths, flags));
  examples(command, [
    'validate intervention.xml',
    'validate --xsd kmehr_elements-1_32.xsd sheet.xml',
    'validate --strict --json messages/',
    'validate messages/ --format sarif > emsctl.sarif',
    'template show smureg/intervention | emsctl validate -',
  ]);
}
