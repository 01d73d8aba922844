import type { Place } from './source.js';

/**
 * What JSON, YAML, CSV, XML and flags are all read into: data that remembers where it stood and
 * how it was typed, so that `1.50` and `0123` survive wherever the field is text.
 */
export type Value = Scalar | ValueList | ValueMap;

export interface Scalar {
  type: 'scalar';
  text: string;
  /** What the format made of it. `untyped` comes from formats without types: flags, CSV, XML. */
  as: 'string' | 'number' | 'boolean' | 'null' | 'untyped';
  place?: Place;
}

export interface ValueList {
  type: 'list';
  items: Value[];
  place?: Place;
}

export interface ValueMap {
  type: 'map';
  entries: Map<string, Value>;
  /** Where each key stood, for findings about the name rather than the value. */
  keyPlaces?: KeyPlaces;
  place?: Place;
}

export interface KeyPlaces extends Iterable<[string, Place]> {
  get(key: string): Place | undefined;
}

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

export type PathStep = string | number;

export function scalar(text: string, place?: Place, as: Scalar['as'] = 'untyped'): Scalar {
  return { type: 'scalar', text, as, place };
}

export function valueMap(entries: Iterable<[string, Value]> = [], place?: Place): ValueMap {
  return { type: 'map', entries: new Map(entries), place };
}

/** Splits `a.b[0].c` or `a.b.0.c` into its steps. */
export function parsePath(path: string): PathStep[] {
  if (/^[A-Za-z]\w*$/.test(path)) return [path];
  return path
    .split(/[.[\]]+/)
    .filter((step) => step !== '')
    .map((step) => (/^\d{1,6}$/.test(step) ? Number(step) : step));
}

export function joinPath(parent: string, step: PathStep): string {
  if (typeof step === 'number') return `${parent}[${step}]`;
  return parent === '' ? step : `${parent}.${step}`;
}

function childOf(value: Value | undefined, step: PathStep): Value | undefined {
  if (value?.type === 'map') return value.entries.get(String(step));
  return value?.type === 'list' && typeof step === 'number' ? value.items[step] : undefined;
}

export function valueAt(root: Value | undefined, path: string): Value | undefined {
  return parsePath(path).reduce(childOf, root);
}

/** The text at a path; undefined when it is absent, null or not a scalar. */
export function textAt(root: Value | undefined, path: string): string | undefined {
  const found = valueAt(root, path);
  return found?.type === 'scalar' && found.as !== 'null' ? found.text : undefined;
}

/** A copy of `root` with `value` at the steps, or with nothing there when it is undefined. */
export function withValueAt(
  root: Value | undefined,
  steps: readonly PathStep[],
  value: Value | undefined,
): Value | undefined {
  const [step, ...rest] = steps;
  if (step === undefined) return value;
  if (value === undefined && childOf(root, step) === undefined) return root;
  const child = withValueAt(childOf(root, step), rest, value);
  if (typeof step === 'number' && root?.type !== 'map') {
    const items = root?.type === 'list' ? [...root.items] : [];
    items.splice(step, 1, ...(child ? [child] : []));
    return { type: 'list', items, place: root?.place };
  }
  const map = root?.type === 'map' ? { ...root, entries: new Map(root.entries) } : valueMap();
  if (child) map.entries.set(String(step), child);
  else map.entries.delete(String(step));
  return map;
}

/** `over` laid on `base`: maps merge key by key, anything else is replaced. */
export function mergeValues(base: Value | undefined, over: Value): Value {
  if (base?.type !== 'map' || over.type !== 'map') return over;
  const entries = new Map(base.entries);
  for (const [key, value] of over.entries) entries.set(key, mergeValues(entries.get(key), value));
  const keyPlaces = new Map([...(base.keyPlaces ?? []), ...(over.keyPlaces ?? [])]);
  return { type: 'map', entries, keyPlaces, place: over.place ?? base.place };
}

/** A copy with each scalar passed through `change`. */
export function mapScalars(value: Value, change: (leaf: Scalar) => Value): Value {
  if (value.type === 'scalar') return change(value);
  if (value.type === 'list') {
    return { ...value, items: value.items.map((item) => mapScalars(item, change)) };
  }
  const entries = new Map<string, Value>();
  for (const [key, child] of value.entries) entries.set(key, mapScalars(child, change));
  return { ...value, entries };
}

/** Plain data with the types its format gave it; untyped scalars become strings. */
export function toJson(value: Value): Json {
  if (value.type === 'list') return value.items.map(toJson);
  if (value.type === 'map') {
    return Object.fromEntries([...value.entries].map(([key, child]) => [key, toJson(child)]));
  }
  if (value.as === 'null') return null;
  if (value.as === 'boolean') return value.text.toLowerCase() === 'true';
  return value.as === 'number' ? Number(value.text) : value.text;
}

export function fromJson(data: Json): Value {
  if (data === null) return scalar('', undefined, 'null');
  if (Array.isArray(data)) return { type: 'list', items: data.map(fromJson) };
  if (typeof data === 'object') {
    return valueMap(Object.entries(data).map(([key, child]) => [key, fromJson(child)]));
  }
  return scalar(String(data), undefined, typeof data as 'string' | 'number' | 'boolean');
}
