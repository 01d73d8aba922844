import { InvalidInputError, UsageError } from '../../core/errors.js';
import { fieldNamed } from '../../core/fields/model.js';
import { hintForUnknownField } from '../../core/fields/names.js';
import { error, type Finding } from '../../core/findings.js';
import {
  mergeValues,
  parsePath,
  scalar,
  textAt,
  valueMap,
  type ValueMap,
} from '../../core/value.js';
import { looseKey, plural, quote } from '../../core/words.js';
import { gatherFields } from '../gather.js';
import { expandPlaceholders } from '../placeholders.js';
import type { BuildInput, Override } from '../service.js';
import { shapeOf, shapeOfValue } from './detect.js';
import type { Shape } from './model.js';
import { at, layerOf, named, type Layer, type Roster, type Unit } from './roster.js';

/** A flag or `--set`, resolved. Without an index it is for every unit. */
interface Change {
  index?: number;
  name: string;
  text: string;
}

function changeOf(shape: Shape, { path, text }: Override): Change {
  const [first, index, ...rest] = parsePath(path);
  const indexed =
    typeof index === 'number' &&
    shape.listNames.some((name) => looseKey(name) === looseKey(String(first)));
  const [model, key] = indexed ? [shape.unit, rest.join('.')] : [shape.model, path];
  const field = fieldNamed(model.fields, key);
  if (field) return { index: indexed ? index : undefined, name: field.name, text };
  const hint = hintForUnknownField(model, model.fields, key);
  throw new UsageError(`--set names no field of a ${shape.noun}: ${quote(path)}`, hint);
}

function checkChanges(shape: Shape, changes: readonly Change[], count: number): void {
  const { listNames, noun, id, state } = shape;
  const has = `the message has ${plural(count, noun)}`;
  for (const { index, name } of changes) {
    if (index !== undefined && index >= count) {
      throw new UsageError(`--set names ${listNames[0]}[${index}], and ${has}`, 'the first is [0]');
    }
    if (index === undefined && name === id && count > 1) {
      const hint = `change one of them by its position: --set ${listNames[0]}.0.${state}=...`;
      throw new UsageError(`one ${id} is given, and ${has}`, hint);
    }
  }
}

function changed(shape: Shape, fields: ValueMap, changes: readonly Change[]): ValueMap {
  const entries = new Map(fields.entries);
  // The file's label described the availability that is being replaced.
  if (changes.some(({ name }) => name === shape.state)) entries.delete('label');
  // And its facility name is that of the facility which is being replaced.
  const facility = textAt(fields, 'facility_id')?.trim().toLowerCase();
  const moved = ({ name, text }: Change): boolean =>
    name === 'facility_id' && text.trim().toLowerCase() !== facility;
  if (facility && changes.some(moved)) entries.delete('facility_name');
  for (const { name, text } of changes) {
    if (text === '') entries.delete(name);
    else entries.set(name, scalar(text));
  }
  return { ...fields, entries };
}

function requireShape(shape: Shape, { document, template }: BuildInput): void {
  const given = [document && shapeOf(document), shapeOfValue(template)];
  const other = given.find((each) => each && each !== shape);
  if (!other) return;
  const hint = `send it with emsctl emresource ${other.operation}`;
  const message = `this describes ${other.operation}s, not ${shape.operation}s`;
  throw new InvalidInputError(error('emresource/schema', message, { hint }));
}

function layerOfDocument(shape: Shape, { document }: BuildInput): Layer | undefined {
  if (!document) return undefined;
  if ('value' in document && document.value.type !== 'scalar')
    return layerOf(shape, document.value);
  const hint = `give a ${shape.noun}'s fields by name, or a list of ${shape.noun}s, in JSON or YAML`;
  throw new InvalidInputError(
    error('emresource/schema', `${document.name} holds no ${shape.noun}`, { hint }),
  );
}

/** Rows exported from a table each repeat their agency; one message can name only one. */
function agencyOf(shape: Shape, units: readonly Unit[], findings: Finding[]): ValueMap {
  const agency = valueMap();
  for (const { name } of shape.agency.fields) {
    const given = units.filter(({ fields }) => fields.entries.has(name));
    const first = given[0]?.fields.entries.get(name);
    if (first) agency.entries.set(name, first);
    const texts = given.map(({ fields }) => textAt(fields, name)?.trim() ?? '');
    const differing = texts.findIndex((text) => text !== texts[0]);
    const stranger = given[differing];
    if (!stranger) continue;
    const message = `${name} is both ${quote(texts[0] ?? '')} and ${quote(texts[differing] ?? '')}`;
    const hint = 'a message is for one agency: split the file, or send it as JSON Lines or CSV';
    findings.push(error('emresource/agencies', message, at(stranger, name, hint)));
  }
  return agency;
}

/**
 * Lays template, profile, file and flags over each other for each unit. A unit's field that
 * stands outside the list is for every unit. `wire` is the file, when it was read from XML.
 */
export function gatherRoster(shape: Shape, input: BuildInput, wire?: Layer): Roster {
  requireShape(shape, input);
  const file = wire ?? layerOfDocument(shape, input);
  const template = input.template && layerOf(shape, input.template);
  const findings = [...(input.document?.findings ?? [])];
  const beneath = gatherFields(shape.model, {
    ...input,
    template: template?.flat,
    document: undefined,
    overrides: [],
  });
  findings.push(...beneath.findings);
  const outside = named(shape.model, { path: '', fields: file?.flat ?? valueMap() }, findings);
  const common = mergeValues(beneath.value, outside.fields) as ValueMap;

  const namesItsOwn = outside.fields.entries.has(shape.id);
  const listed = file?.listed ?? (namesItsOwn ? undefined : template?.listed);
  const given = listed ?? [{ path: '', fields: valueMap() }];
  const changes = input.overrides.map((override) => changeOf(shape, override));
  checkChanges(shape, changes, given.length);

  const filling = { now: input.reading.now, random: input.random };
  const units = given.map((unit, position): Unit => {
    const merged = mergeValues(common, named(shape.model, unit, findings).fields) as ValueMap;
    const own = changes.filter(({ index }) => (index ?? position) === position);
    const fields = changed(shape, merged, own);
    return { ...unit, fields: expandPlaceholders(fields, input.template?.place?.source, filling) };
  });
  return { agency: { ...agencyOf(shape, units, findings), place: common.place }, units, findings };
}
