import { isFree, propertyOf, type Shape } from '../../../codecs/edxl/shape.js';
import { normaliseLeaf, type Reading } from '../../../core/fields/normalise.js';
import { error, type Finding } from '../../../core/findings.js';
import { formatWithOffset } from '../../../core/time.js';
import { parseTypedTime, placeInZone } from '../../../core/typed-time.js';
import { joinPath, type Scalar, type Value, type ValueMap } from '../../../core/value.js';
import { quote } from '../../../core/words.js';
import { PARIS } from '../vocabulary.js';
import { isStrictTime } from './check.js';

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const LEAF_TYPES = { number: 'decimal', integer: 'integer', boolean: 'boolean' } as const;

/** A time as people type it, French unless `--timezone` says otherwise; or why it is none. */
export function readTime(
  text: string,
  reading: Reading,
): Date | { message: string; hint: string; ambiguous?: boolean } {
  const zone = reading.timezone ?? PARIS;
  const time = parseTypedTime(text, { ...reading, zone });
  if (time.kind !== 'wall') return time.kind === 'instant' ? time.instant : time;
  if (!time.dateOnly) return placeInZone(time.wall, zone);
  const hint = 'add the time, as in 2026-03-01T14:05:00';
  return { message: `${quote(text)} has no time of day`, hint };
}

/**
 * Gives typed values the types of their model: `01000` stays text where the field is text, `48,1`
 * becomes a number, one item becomes a list, and a time gets its wire form. What needs no change
 * is returned as it is; what cannot be improved is left for the check to judge.
 */
export class Coercer {
  readonly findings: Finding[] = [];

  /** Unless `forgiving`, only values from formats without types are touched. */
  constructor(
    private readonly reading: Reading,
    private readonly forgiving: boolean,
  ) {}

  coerce(value: Value, shape: Shape | undefined, path: string): Value {
    if (!shape || isFree(shape)) return value;
    if (value.type === 'list') {
      const items = value.items.map((item, index) =>
        this.coerce(item, shape.items, joinPath(path, index)),
      );
      return items.some((item, index) => item !== value.items[index]) ? { ...value, items } : value;
    }
    const touchable = this.forgiving || (value.type === 'scalar' && value.as === 'untyped');
    if (shape.type === 'array' && touchable) {
      return this.coerce({ type: 'list', items: [value], place: value.place }, shape, path);
    }
    if (value.type === 'map') return this.coerceMap(value, shape, path);
    return touchable && value.as !== 'null' ? this.coerceScalar(value, shape, path) : value;
  }

  coerceMap(map: ValueMap, shape: Shape, path: string): ValueMap {
    let result = map;
    for (const [key, child] of map.entries) {
      const property = propertyOf(shape, key);
      const absent = this.forgiving && child.type === 'scalar' && child.as === 'null';
      const plain = child.type === 'scalar' && child.as === 'string' && property?.type === 'string';
      if (plain && !property.time && !property.enum) continue;
      const coerced =
        absent && property ? undefined : this.coerce(child, property, `${path}.${key}`);
      if (coerced === child) continue;
      if (result === map) result = { ...map, entries: new Map(map.entries) };
      if (coerced) result.entries.set(key, coerced);
      else result.entries.delete(key);
    }
    return result;
  }

  private coerceScalar(value: Scalar, shape: Shape, path: string): Scalar {
    const { type } = shape;
    if (type === 'string') {
      const text = shape.time ? this.timeOf(value, path) : codeOf(value.text, shape);
      return text === value.text && value.as === 'string' ? value : { ...value, text, as: type };
    }
    if (type !== 'number' && type !== 'integer' && type !== 'boolean') return value;
    const as = type === 'boolean' ? type : 'number';
    if (value.as === as) return value;
    const field = { name: path, help: '', type: LEAF_TYPES[type] };
    const text = String(normaliseLeaf(field, value.text, this.reading)).replace(/^\+/, '');
    const fits = as === 'boolean' ? /^(true|false)$/.test(text) : JSON_NUMBER.test(text);
    return fits ? { ...value, text, as } : value;
  }

  private timeOf({ text, place }: Scalar, path: string): string {
    if (isStrictTime(text)) return text;
    const time = readTime(text, this.reading);
    if (time instanceof Date) return formatWithOffset(time, PARIS);
    const code = time.ambiguous ? 'input/date-order' : 'input/time';
    this.findings.push(error(code, `${path}: ${time.message}`, { path, place, hint: time.hint }));
    return text;
  }
}

/** A code in any case, when only one of the list is spelt that way. */
function codeOf(text: string, { enum: codes }: Shape): string {
  if (!codes || codes.includes(text)) return text;
  const wanted = text.trim().toLowerCase();
  const [only, second] = codes.filter((code) => code.toLowerCase() === wanted);
  return only !== undefined && second === undefined ? only : text;
}
