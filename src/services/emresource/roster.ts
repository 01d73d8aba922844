import { InvalidInputError } from '../../core/errors.js';
import { withWireNames } from '../../core/fields/names.js';
import { error, type Finding, type FindingDetails } from '../../core/findings.js';
import { joinPath, valueMap, type Value, type ValueMap } from '../../core/value.js';
import { looseKey } from '../../core/words.js';
import type { Shape } from './model.js';

/** One vehicle or helicopter. */
export interface Unit {
  /** Such as `vehicles[2]`; empty when the message was given as one flat unit. */
  path: string;
  fields: ValueMap;
}

/** What a message says, whichever form it was given in, and what is wrong with it. */
export interface Roster {
  agency: ValueMap;
  units: Unit[];
  findings: Finding[];
}

/** A file or template taken apart, still under the names that it used. */
export interface Layer {
  /** All that stands outside the list. */
  flat: ValueMap;
  listed?: Unit[];
}

export const unitPath = (shape: Shape, index: number): string =>
  joinPath(shape.listNames[0], index);

/** Where a finding about one of a unit's fields points: at the unit, if it lacks the field. */
export function at(unit: Unit, name: string, hint: string): FindingDetails {
  const place = unit.fields.entries.get(name)?.place ?? unit.fields.place;
  return { path: joinPath(unit.path, name), place, hint };
}

/** Findings about a unit's own fields, reworded for its place in the message. */
export function within(path: string, findings: readonly Finding[]): Finding[] {
  if (path === '') return [...findings];
  return findings.map((found) => ({
    ...found,
    path: found.path ? joinPath(path, found.path) : path,
    message:
      found.path && found.message.startsWith(found.path)
        ? joinPath(path, found.message)
        : `${path}: ${found.message}`,
  }));
}

/** Lifts the members of `location` and `availability` to the unit itself. */
export function flatten(unit: ValueMap): ValueMap {
  const flat = { ...valueMap([], unit.place), keyPlaces: new Map(unit.keyPlaces) };
  for (const [key, value] of unit.entries) {
    const grouped =
      value.type === 'map' &&
      /^(location|availability)$/.test(looseKey(key)) &&
      // A name that is taken stays in its group, to be reported rather than overwritten.
      [...value.entries.keys()].every((name) => !unit.entries.has(name) && !flat.entries.has(name));
    if (!grouped) flat.entries.set(key, value);
    else {
      for (const [name, member] of value.entries) flat.entries.set(name, member);
      for (const [name, place] of value.keyPlaces ?? []) flat.keyPlaces.set(name, place);
    }
  }
  return flat;
}

function refuse(message: string, { place }: Value, hint: string, path?: string): never {
  throw new InvalidInputError(error('emresource/schema', message, { path, place, hint }));
}

function unitsOf(shape: Shape, list: Value): Unit[] {
  const { noun, listNames, id, state } = shape;
  const hint = `each ${noun} is a group of fields, with at least ${id} and ${state}`;
  const items = list.type === 'list' ? list.items : list.type === 'map' ? [list] : [];
  if (items.length === 0) {
    refuse(`${listNames[0]} must be a list of at least one ${noun}`, list, hint, listNames[0]);
  }
  return items.map((item, index) => {
    const path = unitPath(shape, index);
    if (item.type !== 'map') refuse(`${path} is not a ${noun}`, item, hint, path);
    return { path, fields: flatten(item) };
  });
}

/** Takes apart one flat unit, a plain list of units, or fields with such a list among them. */
export function layerOf(shape: Shape, value: Value): Layer {
  if (value.type !== 'map') return { flat: valueMap(), listed: unitsOf(shape, value) };
  const entries = [...value.entries];
  const [only] = entries.length === 1 ? entries : [];
  if (only?.[1].type === 'map' && looseKey(only[0]) === looseKey(shape.model.name)) {
    return layerOf(shape, only[1]);
  }
  const list = entries.find(([key]) =>
    shape.listNames.some((name) => looseKey(name) === looseKey(key)),
  );
  if (!list) return { flat: flatten(value) };
  const flat = { ...value, entries: new Map(entries.filter((entry) => entry !== list)) };
  return { flat: flatten(flat), listed: unitsOf(shape, list[1]) };
}

/** A unit under the model's names. What cannot be named is added to `findings`. */
export function named(model: Shape['model'], { path, fields }: Unit, findings: Finding[]): Unit {
  const renamed = withWireNames(model, fields);
  findings.push(...within(path, renamed.findings));
  return { path, fields: renamed.value };
}
