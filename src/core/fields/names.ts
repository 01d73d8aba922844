import { InvalidInputError } from '../errors.js';
import { error, type Finding } from '../findings.js';
import { MAX_UNKNOWN_FIELDS } from '../limits.js';
import type { Place } from '../source.js';
import {
  joinPath,
  mergeValues,
  parsePath,
  valueAt,
  valueMap,
  withValueAt,
  type PathStep,
  type Value,
  type ValueMap,
} from '../value.js';
import { looseKey, nearest, quote } from '../words.js';
import { fieldNamed, leavesOf, type Field, type Model } from './model.js';

/** Where a name that is unknown at its place does belong, or what it may misspell. */
export function hintForUnknownField(
  model: Model,
  siblings: readonly Field[],
  name: string,
): string {
  const leaves = leavesOf(model.fields);
  const elsewhere = leaves.find(({ field }) => field.name === name);
  if (elsewhere) {
    const parent = elsewhere.path.slice(0, -name.length - 1);
    return `${name} belongs ${parent ? `inside ${parent}` : `directly in ${model.name}`}`;
  }
  const names = siblings.map((field) => field.name);
  const close =
    nearest(name, names) ??
    nearest(
      name,
      leaves.flatMap((leaf) => leaf.flag ?? []),
    );
  return close ? `did you mean ${close}?` : `the fields here are ${names.join(', ')}`;
}

function tooManyUnknown({ area, name }: Model): InvalidInputError {
  const message = `more than ${MAX_UNKNOWN_FIELDS} fields are unknown to ${name}`;
  return new InvalidInputError(
    error(`${area}/schema`, message, { hint: 'check that it is the right file' }),
  );
}

function stepsThrough(
  fields: readonly Field[],
  steps: readonly PathStep[],
): PathStep[] | undefined {
  let current: Field | undefined = { type: 'group', name: '', help: '', fields };
  const resolved: PathStep[] = [];
  for (const step of steps) {
    if (current.type === 'list') {
      // The element that wraps each item on the wire may be named or left out.
      if (step === current.item.name) continue;
      if (typeof step !== 'number') return undefined;
      resolved.push(step);
      current = current.item;
    } else {
      current = current.type === 'group' ? fieldNamed(current.fields, String(step)) : undefined;
      if (!current) return undefined;
      resolved.push(current.name);
    }
  }
  return resolved.length > 0 ? resolved : undefined;
}

/**
 * The wire path that a key, column or `--set` path names: a field in any spelling, a dotted path,
 * or the flag or alias of a nested field.
 */
export function resolvePath(fields: readonly Field[], key: string): PathStep[] | undefined {
  const direct = fieldNamed(fields, key);
  if (direct) return [direct.name];
  const dotted = stepsThrough(fields, parsePath(key));
  if (dotted) return dotted;
  const wanted = looseKey(key);
  const leaf = leavesOf(fields).find(({ path, flag, field }) =>
    [path, ...(flag ? [flag, ...(field.aliases ?? [])] : [])].some(
      (name) => looseKey(name) === wanted,
    ),
  );
  return leaf && parsePath(leaf.path);
}

function fieldAt(fields: readonly Field[], steps: readonly PathStep[]): Field | undefined {
  let current: Field | undefined = { type: 'group', name: '', help: '', fields };
  for (const step of steps) {
    if (current?.type === 'list') current = current.item;
    else current = current?.type === 'group' ? fieldNamed(current.fields, String(step)) : undefined;
  }
  return current;
}

class Renamer {
  readonly findings: Finding[] = [];
  private unknown = 0;

  constructor(private readonly model: Model) {}

  group(fields: readonly Field[], given: ValueMap, path: string): ValueMap {
    let result = valueMap([], given.place);
    for (const [key, value] of given.entries) {
      const own = fieldNamed(fields, key);
      // The usual key, which needs no copy of all that came before it.
      if (own && !result.entries.has(own.name)) {
        result.entries.set(own.name, this.field(own, value, joinPath(path, own.name)));
        continue;
      }
      const place = given.keyPlaces?.get(key) ?? value.place;
      const steps = resolvePath(fields, key);
      if (!steps) {
        if (++this.unknown > MAX_UNKNOWN_FIELDS) throw tooManyUnknown(this.model);
        const hint = hintForUnknownField(this.model, fields, key);
        this.refuse(`unknown field ${quote(key)}`, joinPath(path, key), place, hint);
        continue;
      }
      const below = steps.reduce<string>(joinPath, '');
      const full = steps.reduce<string>(joinPath, path);
      const existing = valueAt(result, below);
      if (existing?.type === 'scalar') {
        this.refuse(`${full} is given twice`, full, place, `remove ${quote(key)} or the other one`);
        continue;
      }
      const renamed = this.field(fieldAt(fields, steps), value, full);
      result = withValueAt(result, steps, mergeValues(existing, renamed)) as ValueMap;
    }
    return result;
  }

  private field(field: Field | undefined, value: Value, path: string): Value {
    if (field?.type === 'group' && value.type === 'map') {
      return this.group(field.fields, value, path);
    }
    if (field?.type !== 'list' || value.type === 'scalar') return value;
    const inner = value.type === 'map' ? (value.entries.get(field.item.name) ?? value) : value;
    const items = (inner.type === 'list' ? inner.items : [inner]).map((item, index) =>
      this.field(field.item, item, joinPath(path, index)),
    );
    return { type: 'list', items, place: value.place };
  }

  private refuse(message: string, path: string, place: Place | undefined, hint: string): void {
    this.findings.push(error(`${this.model.area}/schema`, message, { path, place, hint }));
  }
}

/** The same data under the model's own names, so that layers spelt differently still merge. */
export function withWireNames(
  model: Model,
  given: ValueMap,
): { value: ValueMap; findings: Finding[] } {
  const renamer = new Renamer(model);
  return { value: renamer.group(model.fields, given, ''), findings: renamer.findings };
}
