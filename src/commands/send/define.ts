import { Option, type Command } from 'commander';
import { describeCodes, leavesOf, type LeafField, type Model } from '../../core/fields/model.js';
import { addBatchOptions } from '../batch/options.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addReadingOptions, addSettingOptions, collect } from '../options.js';
import type { SendDefinition } from './definition.js';

function valueName({ type, codes }: LeafField): string {
  if (codes) return 'code';
  if (type === 'localTime' || type === 'instant') return 'time';
  return type === 'integer' || type === 'decimal' ? 'n' : type === 'boolean' ? 'yes|no' : 'text';
}

/** One flag for each field that has one. `overridesFrom` reads them. */
export function addFieldOptions(command: Command, model: Model): void {
  command.optionsGroup('Fields:');
  for (const { flag, field } of leavesOf(model.fields)) {
    if (!flag) continue;
    const codes = field.codes ? `: ${describeCodes(field.codes)}` : '';
    const preset = field.default === undefined ? '' : ` (default: ${field.default})`;
    command.addOption(new Option(`--${flag} <${valueName(field)}>`, field.help + codes + preset));
  }
}

/**
 * Makes a command send: the file argument, the field flags, the flags that every send has, and
 * the action. Add the command's own flags before this, and its examples after.
 */
export function defineSend(
  command: Command,
  context: Context,
  definition: SendDefinition,
): Command {
  const { service, operation } = definition;
  const formats = operation.model ? 'JSON Lines or CSV' : 'JSON Lines';
  const batch = definition.consult ? '' : `, or a batch as ${formats}`;
  command.argument('[file]', `the message as JSON, YAML or its wire form${batch}; - for stdin`);
  if (operation.model) addFieldOptions(command, operation.model);
  command
    .optionsGroup('Building:')
    .option('--template <name|file>', 'start from a template: see emsctl template list')
    .option('--set <path=value>', 'set any field by its path; an empty value removes it', collect)
    .option('-i, --interactive', 'ask for the fields')
    .option('--seed <text>', 'make generated ids repeatable')
    .option('--now <time>', 'the moment that templates and relative times start from');
  addReadingOptions(command)
    .option('--strict', 'fail on warnings too')
    .option('--no-validate', 'send an invalid message on purpose')
    .optionsGroup('Sending:')
    .option('--dry-run', 'print the message and send nothing')
    .option('--wire', 'with --dry-run: the request body exactly as it would leave')
    .option('--live', 'allow sending to production');
  if (!definition.consult) addBatchOptions(command);
  addSettingOptions(command, context, service.settings);
  return addOutputOptions(command).action(async (file: string | undefined, flags: Flags) => {
    await (await import('./run.js')).runSend(context, definition, file, flags);
  });
}
