import { error, type Finding } from '../findings.js';
import { formatUtc, formatWall, wallTimeIn } from '../time.js';
import { dateOrderShownBy, parseTypedTime, placeInZone, type DateOrder } from '../typed-time.js';
import { joinPath, scalar, valueMap, type Value, type ValueMap } from '../value.js';
import { quote } from '../words.js';
import { findCode, type Field, type LeafField, type Model } from './model.js';

/** How to read what people typed. */
export interface Reading {
  now: Date;
  /** From `--timezone`: the zone of times that have none. */
  timezone?: string;
  dateOrder?: DateOrder;
}

export interface Unreadable {
  code: string;
  message: string;
  hint: string;
}

const BOOLEANS = new Map([
  ...['true', 'yes', 'y', '1', 'on'].map((word) => [word, 'true'] as const),
  ...['false', 'no', 'n', '0', 'off'].map((word) => [word, 'false'] as const),
]);

/** What a spreadsheet makes of a long number: 4.01E+10. The digits that it dropped are gone. */
const MANGLED = /^\d(?:[.,]\d+)?e\+\d\d$/i;

/** With a point and without an exponent, from `51,05` or `5.105E+01`. */
function plainDecimal(typed: string): string {
  const text = typed.replace(/^\u2212/, '-').replace(/^([+-]?\d+),(\d+(?:e[+-]?\d+)?)$/i, '$1.$2');
  const expanded = /^[+-]?\d+(\.\d+)?e[+-]?\d\d?$/i.test(text) ? String(Number(text)) : text;
  return expanded.includes('e') ? text : expanded;
}

function normaliseTime(field: LeafField, text: string, reading: Reading): string | Unreadable {
  const wireZone = field.zone ?? 'UTC';
  const zone = reading.timezone ?? wireZone;
  const time = parseTypedTime(text, { ...reading, zone });
  if (time.kind === 'problem') {
    return { ...time, code: time.ambiguous ? 'input/date-order' : 'input/time' };
  }
  if (time.kind === 'wall' && time.dateOnly) {
    const hint = 'add the time, as in 2026-03-01T14:05:00';
    return { code: 'input/time', message: `${quote(text)} has no time of day`, hint };
  }
  if (time.kind === 'wall' && field.type === 'localTime' && zone === wireZone) {
    return formatWall(time.wall);
  }
  const instant = time.kind === 'instant' ? time.instant : placeInZone(time.wall, zone);
  if (!(instant instanceof Date)) return { ...instant, code: 'input/time' };
  return field.type === 'instant' ? formatUtc(instant) : formatWall(wallTimeIn(wireZone, instant));
}

/** One typed value in its wire form. What cannot be improved is left for the check to judge. */
export function normaliseLeaf(
  field: LeafField,
  typed: string,
  reading: Reading,
): string | Unreadable {
  if (field.type === 'text') return typed;
  const text = typed.trim();
  if (field.codes) return findCode(field.codes, text)?.code ?? text;
  if (field.type === 'token' && MANGLED.test(text)) {
    return {
      code: 'input/mangled-id',
      message: `${quote(text)} is an id that a spreadsheet turned into a rounded number`,
      hint: 'its digits are lost: format the column as text, and enter or import it again',
    };
  }
  switch (field.type) {
    case 'integer':
      return text.replace(/^\+?(-?\d+)(?:[.,]0{1,2})?$/, '$1');
    case 'decimal':
      return plainDecimal(text);
    case 'boolean':
      return BOOLEANS.get(text.toLowerCase()) ?? text;
    case 'localTime':
    case 'instant':
      return normaliseTime(field, text, reading);
    case 'token':
      return text;
  }
}

class Normaliser {
  readonly findings: Finding[] = [];

  constructor(private readonly reading: Reading) {}

  group(fields: readonly Field[], given: ValueMap, path: string): ValueMap {
    const result = valueMap([], given.place);
    for (const field of fields) {
      const value = given.entries.get(field.name);
      const normal = value && this.field(field, value, joinPath(path, field.name));
      if (normal) result.entries.set(field.name, normal);
      else if ('default' in field && field.default !== undefined) {
        result.entries.set(field.name, scalar(field.default));
      }
    }
    return result;
  }

  private field(field: Field, value: Value, path: string): Value | undefined {
    if (value.type === 'scalar' && (value.as === 'null' || value.text.trim() === '')) {
      return undefined;
    }
    if (field.type === 'group') {
      if (value.type !== 'map') return value;
      const group = this.group(field.fields, value, path);
      return group.entries.size > 0 ? group : undefined;
    }
    if (field.type === 'list') {
      if (value.type !== 'list') return value;
      const items = value.items.flatMap(
        (item, index) => this.field(field.item, item, joinPath(path, index)) ?? [],
      );
      return items.length > 0 ? { ...value, items } : undefined;
    }
    if (value.type !== 'scalar') return value;
    const normal = normaliseLeaf(field, value.text, this.reading);
    if (typeof normal === 'string') return scalar(normal, value.place);
    const details = { path, place: value.place, hint: normal.hint };
    this.findings.push(error(normal.code, `${path}: ${normal.message}`, details));
    return value;
  }
}

function* timesIn(field: Field, value: Value | undefined): Generator<string> {
  if (field.type === 'group' && value?.type === 'map') {
    for (const child of field.fields) yield* timesIn(child, value.entries.get(child.name));
  } else if (field.type === 'list' && value?.type === 'list') {
    for (const item of value.items) yield* timesIn(field.item, item);
  } else if ((field.type === 'localTime' || field.type === 'instant') && value?.type === 'scalar') {
    yield value.text;
  }
}

/** The orders of day and month that a message's times show, as 13/03/2026 does. Takes wire names. */
export function dateOrdersIn({ name, fields }: Model, given: ValueMap): Set<DateOrder> {
  const times = [...timesIn({ type: 'group', name, help: '', fields }, given)];
  return new Set(times.flatMap((text) => dateOrderShownBy(text) ?? []));
}

/**
 * Turns what people typed into wire values, in wire order: code names become codes, times get
 * their wire form, defaults are filled in and empty fields left out. Takes wire names.
 */
export function normalise(
  model: Model,
  given: ValueMap,
  reading: Reading,
): { value: ValueMap; findings: Finding[] } {
  const normaliser = new Normaliser(reading);
  const value = normaliser.group(model.fields, given, '');
  if (!reading.dateOrder && normaliser.findings.some(({ code }) => code === 'input/date-order')) {
    const [dateOrder, other] = dateOrdersIn(model, given);
    if (dateOrder && !other) return normalise(model, given, { ...reading, dateOrder });
  }
  return { value, findings: normaliser.findings };
}
