import type { Document } from '../codecs/document.js';
import { InvalidInputError, UsageError } from '../core/errors.js';
import { leavesOf, type Model } from '../core/fields/model.js';
import { hintForUnknownField, resolvePath, withWireNames } from '../core/fields/names.js';
import { error, type Finding } from '../core/findings.js';
import {
  mergeValues,
  parsePath,
  scalar,
  valueMap,
  withValueAt,
  type Value,
  type ValueMap,
} from '../core/value.js';
import { looseKey, quote } from '../core/words.js';
import { expandPlaceholders } from './placeholders.js';
import type { BuildInput, Generators } from './service.js';

export interface Gathered {
  /** Under wire names, still as typed: `normalise` comes next. */
  value: ValueMap;
  findings: Finding[];
}

/** The fields of a JSON or YAML file, with or without the message's name around them. */
function fieldsOf(model: Model, document: Document): ValueMap {
  if ('value' in document && document.value.type === 'map') {
    const [first, second] = document.value.entries;
    const wrapped = first && !second && looseKey(first[0]) === looseKey(model.name);
    return wrapped && first[1].type === 'map' ? first[1] : document.value;
  }
  const place = 'value' in document ? document.value.place : undefined;
  const hint = 'give its fields by name in JSON or YAML, or its wire form';
  const message = `${document.name} does not hold a ${model.name}`;
  throw new InvalidInputError(error(`${model.area}/schema`, message, { place, hint }));
}

function fromProfile(model: Model, { settings }: BuildInput): Value {
  let value: Value = valueMap();
  for (const { path, field } of leavesOf(model.fields)) {
    const text = field.inProfile && settings.layers.profile?.settings[`${model.area}.${path}`];
    if (text) value = withValueAt(value, parsePath(path), scalar(text)) ?? value;
  }
  return value;
}

/**
 * Lays template, profile, file and flags over each other; the later wins. `wire` is the file's
 * content when the caller read it from the wire form, which is complete without the profile.
 */
export function gatherFields(
  model: Model,
  input: BuildInput,
  { generators, wire }: { generators?: Generators; wire?: ValueMap } = {},
): Gathered {
  const { template, document, overrides, reading, random } = input;
  const findings = [...(document?.findings ?? [])];
  const named = (given: ValueMap): ValueMap => {
    const renamed = withWireNames(model, given);
    findings.push(...renamed.findings);
    return renamed.value;
  };
  const layers = [
    template && named(template),
    !wire && fromProfile(model, input),
    wire ?? (document && named(fieldsOf(model, document))),
  ];
  let value: Value = valueMap();
  for (const layer of layers) if (layer) value = mergeValues(value, layer);
  for (const { path, text } of overrides) {
    const steps = resolvePath(model.fields, path);
    if (!steps) {
      const hint = hintForUnknownField(model, model.fields, String(parsePath(path).at(-1)));
      throw new UsageError(`--set names no field of ${model.name}: ${quote(path)}`, hint);
    }
    value = withValueAt(value, steps, text === '' ? undefined : scalar(text)) ?? value;
  }
  const filling = { generators, now: reading.now, random };
  return {
    value: expandPlaceholders(value as ValueMap, template?.place?.source, filling),
    findings,
  };
}
