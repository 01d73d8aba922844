import type { DataDocument, Document } from '../../codecs/document.js';
import { UsageError } from '../../core/errors.js';
import { leavesOf, type Model } from '../../core/fields/model.js';
import { Random } from '../../core/random.js';
import type { Settings } from '../../core/settings.js';
import type { ValueMap } from '../../core/value.js';
import { camelCase, quote } from '../../core/words.js';
import { productionReason } from '../../services/production.js';
import type { BuildInput, Override, Service, Surroundings } from '../../services/service.js';
import { isTemplate, loadOrMakeTemplate, readTemplateHeader } from '../../services/templates.js';
import type { Flags } from '../context.js';
import { readingFrom } from '../surroundings.js';
import type { SendDefinition } from './definition.js';

/** The field flags, then each `--set`. */
export function overridesFrom(model: Model | undefined, flags: Flags): Override[] {
  const named = leavesOf(model?.fields ?? []).flatMap(({ path, flag }) => {
    const text = flag && flags[camelCase(flag)];
    return typeof text === 'string' ? [{ path, text }] : [];
  });
  const set = ((flags.set ?? []) as string[]).map((pair) => {
    const equals = pair.indexOf('=');
    if (equals > 0) return { path: pair.slice(0, equals).trim(), text: pair.slice(equals + 1) };
    throw new UsageError(`--set cannot be ${quote(pair)}`, 'write --set path=value');
  });
  return [...named, ...set];
}

function fieldsOfTemplate(template: DataDocument, { service, name }: SendDefinition): ValueMap {
  const header = readTemplateHeader(template.source.text);
  if (header.service && header.service !== service.name) {
    const hint = `use it with emsctl ${header.service} ${header.operation}`;
    throw new UsageError(`the template ${template.name} is not for ${service.name} ${name}`, hint);
  }
  if (template.value.type === 'map') return template.value;
  throw new UsageError(`${template.name} is not a template`, 'a template holds fields by name');
}

async function isProduction(service: Service, settings: Settings): Promise<boolean> {
  const client = settings.text('endpoint') === undefined ? undefined : await service.client?.();
  return productionReason(settings, client?.targets(settings) ?? []) !== undefined;
}

/** Everything that an operation builds from. */
export async function buildInputFrom(
  definition: SendDefinition,
  surroundings: Surroundings,
  flags: Flags,
  given?: Document,
): Promise<BuildInput> {
  const { service, operation } = definition;
  const givenAsTemplate = flags.template === undefined && isTemplate(given);
  const named =
    typeof flags.template === 'string' &&
    (await loadOrMakeTemplate(flags.template, service, () => surroundings));
  const template = givenAsTemplate ? (given as DataDocument) : named;
  return {
    ...surroundings,
    template: template ? fieldsOfTemplate(template, definition) : undefined,
    document: givenAsTemplate ? undefined : given,
    overrides: overridesFrom(operation.model, flags),
    flags,
    reading: readingFrom(flags),
    random: new Random(flags.seed as string | undefined),
    validate: flags.validate !== false,
    production: await isProduction(service, surroundings.settings),
    dryRun: flags.dryRun === true,
  };
}
