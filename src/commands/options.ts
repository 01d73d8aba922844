import { InvalidArgumentError, Option, type Command } from 'commander';
import { parseDuration } from '../core/duration.js';
import { flagOf, type SettingSpec } from '../core/settings.js';
import type { Context } from './context.js';

const VALUE_NAMES: Partial<Record<SettingSpec['type'], string>> = {
  path: 'file',
  url: 'url',
  duration: 'time',
  integer: 'n',
};

/** Adds examples to a command's help; each is what follows `emsctl`. */
export function examples(command: Command, lines: readonly string[]): Command {
  const text = lines.map((line) => `  emsctl ${line}`).join('\n');
  return command.addHelpText('after', `\nExamples:\n${text}`);
}

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'write JSON Lines')
    .option('-q, --quiet', 'print only errors')
    .option('-v, --verbose', 'show each exchange on stderr, secrets masked');
}

/** Whether `--help --verbose` asks for the options that few people need. */
export function showsAdvanced({ argv }: Context): boolean {
  return argv.includes('--verbose') || argv.includes('-v');
}

/** `--profile`, and a flag for each setting. */
export function addSettingOptions(
  command: Command,
  context: Context,
  specs: readonly SettingSpec[],
): Command {
  command.optionsGroup('Settings (flag, then environment, then profile):');
  command.option('-p, --profile <name>', 'the profile to use, in place of EMSCTL_PROFILE');
  for (const spec of specs) {
    const flag = flagOf(spec);
    if (!flag || command.options.some(({ long }) => long === `--${flag}`)) continue;
    const value = spec.type === 'boolean' ? '' : ` <${VALUE_NAMES[spec.type] ?? 'value'}>`;
    const extras = [spec.choices?.join(', '), spec.default && `default: ${spec.default}`];
    const details = extras.filter(Boolean).join('; ');
    const option = new Option(`--${flag}${value}`, spec.help + (details && ` (${details})`));
    command.addOption(option.hideHelp(!!spec.advanced && !showsAdvanced(context)));
    if (spec.type === 'boolean') command.addOption(new Option(`--no-${flag}`).hideHelp());
  }
  if (!showsAdvanced(context) && specs.some(({ advanced }) => advanced)) {
    command.addHelpText('after', '\nRarer options are shown by --help --verbose.');
  }
  return command;
}

/** How to read times that people typed. `readingFrom` takes these. */
export function addReadingOptions(command: Command): Command {
  return command
    .option('--timezone <zone>', 'the zone of times that have none, such as Europe/Brussels')
    .addOption(
      new Option('--date-order <order>', 'how to read 01/03/2026').choices(['dmy', 'mdy']),
    );
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function wholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Write a whole number.');
}

/** A span, in milliseconds. */
export function timeSpan(text: string): number {
  const milliseconds = parseDuration(text);
  if (milliseconds !== undefined) return milliseconds;
  throw new InvalidArgumentError('Write a span such as 30s, 5m or 7d.');
}
