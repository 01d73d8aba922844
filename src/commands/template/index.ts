import type { Command } from 'commander';
import type { DataDocument } from '../../codecs/document.js';
import { Random } from '../../core/random.js';
import { toJson } from '../../core/value.js';
import { expandPlaceholders, fillText } from '../../services/placeholders.js';
import { findService, SERVICES } from '../../services/registry.js';
import {
  builtInTemplates,
  loadOrMakeTemplate,
  loadTemplate,
  readTemplateHeader,
} from '../../services/templates.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, examples } from '../options.js';
import { readingFrom, surroundingsFor } from '../surroundings.js';

async function list({ out }: Context): Promise<void> {
  const rows = [];
  for (const name of builtInTemplates()) {
    const { summary, service, operation } = readTemplateHeader(
      (await loadTemplate(name)).source.text,
    );
    rows.push({ name, command: `${service} ${operation}`, summary });
  }
  if (out.asJson) for (const row of rows) out.json(row);
  else out.table({ headers: ['NAME', 'FOR', 'WHAT'], rows: rows.map((row) => Object.values(row)) });
}

/** A built-in template or a file; failing those, one that the name's service makes on demand. */
async function findTemplate(context: Context, name: string, flags: Flags): Promise<DataDocument> {
  const service = findService(name.split('/', 1)[0] ?? '');
  if (!service) return loadTemplate(name);
  return loadOrMakeTemplate(name, service, () =>
    surroundingsFor(context, service, flags, { sends: false }),
  );
}

async function show(context: Context, name: string, flags: Flags): Promise<void> {
  const { out } = context;
  const { source, value } = await findTemplate(context, name, flags);
  if (flags.raw) return out.asJson ? out.json(toJson(value)) : out.data(source.text);
  const service = findService(readTemplateHeader(source.text).service ?? '');
  const filling = {
    generators: await service?.generators?.(),
    now: readingFrom(flags).now,
    random: new Random(flags.seed as string | undefined),
  };
  const filled = expandPlaceholders(value, source, filling);
  if (out.asJson) return out.json(toJson(filled));
  const lines = source.text.split('\n').map((line) => {
    // Filled in, it is a plain message, and no longer marked as a template.
    if (line.startsWith('# For: ')) return line.replace('# For: ', '# Send it with: ');
    return /^\s*#/.test(line) ? line : fillText(line, filling, value);
  });
  out.data(lines.join('\n'));
}

export function define(command: Command, context: Context): void {
  examples(command, ['template list', 'template show smureg/intervention > intervention.yaml']);

  const listing = command.command('list').description('list the built-in templates');
  examples(addOutputOptions(listing), ['template list']).action(() => list(context));

  const showing = command
    .command('show')
    .description('print a template as YAML, with fresh ids and times')
    .argument('<name>', 'a name from template list, or a file')
    .option('--raw', 'keep the placeholders, to start a template of your own')
    .option('--seed <text>', 'make generated ids repeatable')
    .option('--now <time>', 'the moment that its times start from');
  const specs = SERVICES.flatMap(({ settings, makeTemplate }) => (makeTemplate ? settings : []));
  addSettingOptions(
    showing,
    context,
    specs.filter(({ forReading }) => forReading),
  );
  addOutputOptions(showing).action((name: string, flags: Flags) => show(context, name, flags));
  examples(showing, [
    'template show smureg/intervention > intervention.yaml',
    'template show smureg/intervention --json --seed 1 --now 2026-03-01T14:00Z',
    'template show smureg/intervention --raw > ours.yaml',
  ]);
}
