import { propertiesOf, propertyOf, type Shape } from '../../../codecs/edxl/shape.js';
import { error, warning, type Finding } from '../../../core/findings.js';
import type { Place } from '../../../core/source.js';
import { parseXsDateTime } from '../../../core/time.js';
import {
  joinPath,
  type PathStep,
  type Scalar,
  type Value,
  type ValueList,
  type ValueMap,
} from '../../../core/value.js';
import { didYouMean, listOf, nearest, plural, quote } from '../../../core/words.js';
import type { Format } from '../vocabulary.js';
import { explainPattern, regExpOf } from './patterns.js';

const STRICT_TIME = /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):\d\d:\d\d[+-]\d\d:\d\d$/;
/** Most times: those that are real in any month, so that no calendar is needed. */
const PLAINLY_REAL_TIME =
  /^2\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d[+-]0\d:[03]0$/;
const TIME_HINT = 'write it as 2026-03-01T14:05:00+01:00: whole seconds, and an offset, never Z';
const LONGEST_LIST_SHOWN = 12;
const XS_INT = 2 ** 31;

const WANTED = {
  object: 'an object',
  array: 'a list',
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
};

export function isStrictTime(text: string): boolean {
  return PLAINLY_REAL_TIME.test(text) || (STRICT_TIME.test(text) && !!parseXsDateTime(text));
}

export function describeValue(value: Value): string {
  if (value.type !== 'scalar') return value.type === 'map' ? 'an object' : 'a list';
  if (value.as === 'null') return 'null';
  return value.as === 'number' || value.as === 'boolean' ? value.text : quote(value.text);
}

function hasType(value: Value, type: NonNullable<Shape['type']>): boolean {
  if (value.type !== 'scalar') return type === (value.type === 'map' ? 'object' : 'array');
  if (type === 'integer') return value.as === 'number' && Number.isInteger(Number(value.text));
  return type === (value.as === 'untyped' ? 'string' : value.as);
}

function someOf(words: readonly string[], conjunction = 'or'): string {
  if (words.length <= LONGEST_LIST_SHOWN) return listOf(words, conjunction);
  const more = words.length - LONGEST_LIST_SHOWN;
  return `${words.slice(0, LONGEST_LIST_SHOWN).join(', ')} and ${more} more`;
}

/** The paths at which a model does have a field of this name. */
function pathsTo(name: string, shape: Shape, path: string): string[] {
  const object = shape.items ?? shape;
  const below = Object.entries(object.properties ?? {}).flatMap(([key, child]) =>
    pathsTo(name, child, joinPath(path, key)),
  );
  return propertyOf(object, name) ? [path, ...below] : below;
}

/** The absent field that an unknown key misspells, or holds with something added. */
export function meantBy(key: string, absent: readonly string[]): string | undefined {
  const held = (name: string): boolean =>
    name.length > 3 && (key.startsWith(name) || key.endsWith(name));
  return nearest(key, absent) ?? absent.find(held);
}

class Checker {
  readonly findings: Finding[] = [];
  /** Joined only for a finding: most messages have none. */
  private readonly steps: PathStep[] = [];

  constructor(
    private readonly root: Shape,
    private readonly rootPath: string,
    private readonly format: Format,
  ) {}

  private get path(): string {
    return this.steps.reduce<string>(joinPath, this.rootPath);
  }

  check(value: Value, shape: Shape): void {
    if (shape.type === undefined) return;
    if (!hasType(value, shape.type)) this.refuseType(value, shape.type);
    else if (value.type === 'map') this.checkMap(value, shape);
    else if (value.type === 'list') this.checkList(value, shape);
    else if (shape.type === 'string') this.checkText(value, shape);
    else if (value.as === 'number') this.checkNumber(value, shape);
  }

  private checkMap(map: ValueMap, shape: Shape): void {
    let missing = shape.required?.filter((key) => !map.entries.has(key)) ?? [];
    const properties = propertiesOf(shape);
    for (const [key, child] of map.entries) {
      const property = properties.get(key);
      this.steps.push(key);
      if (property) this.check(child, property);
      else if (shape.closed) {
        const absent = [...properties.keys()].filter((name) => !map.entries.has(name));
        const meant = meantBy(key, absent);
        // A misspelt key is one mistake, not an unknown key and a missing one.
        missing = missing.filter((name) => name !== meant);
        const hint = meant ? `did you mean ${meant}?` : this.hintForUnknown(key, shape);
        this.refuse('is not in the model', map.keyPlaces?.get(key) ?? child.place, hint);
      }
      this.steps.pop();
    }
    for (const key of missing) {
      const choices = propertyOf(shape, key)?.enum;
      this.steps.push(key);
      this.refuse('is missing', map.place, choices ? `add it: ${someOf(choices)}` : 'add it');
      this.steps.pop();
    }
  }

  private hintForUnknown(key: string, shape: Shape): string {
    const [home, another] = pathsTo(key, this.root, this.rootPath);
    if (home && !another) return `${key} belongs in ${home}`;
    return `remove it; the fields here are ${someOf(Object.keys(shape.properties ?? {}), 'and')}`;
  }

  private checkList(list: ValueList, { items, minItems = 0, maxItems = Infinity }: Shape): void {
    const has = `has ${plural(list.items.length, 'item')}`;
    if (list.items.length < minItems) this.refuse(has, list.place, `give at least ${minItems}`);
    if (list.items.length > maxItems) this.refuse(has, list.place, `give at most ${maxItems}`);
    if (!items) return;
    list.items.forEach((item, index) => {
      this.steps.push(index);
      this.check(item, items);
      this.steps.pop();
    });
  }

  private checkText(value: Scalar, shape: Shape): void {
    const { text, place } = value;
    const { pattern, minLength, maxLength } = shape;
    if (shape.enum && !shape.enum.includes(text)) {
      const hint = didYouMean(text, shape.enum) ?? `write ${someOf(shape.enum)}`;
      this.refuse(`cannot be ${quote(text)}`, place, hint);
    } else if (pattern !== undefined && !regExpOf(pattern).test(text)) {
      const known = explainPattern(pattern);
      const hint = known
        ? `write ${known.form}, as in ${known.example}`
        : `it must match ${pattern}`;
      this.refuse(`cannot be ${quote(text)}`, place, hint);
    } else if (shape.time) {
      this.checkTime(value, shape.time);
    } else if (minLength !== undefined || maxLength !== undefined) {
      const { length } = [...text];
      const has = `has ${plural(length, 'character')}`;
      if (length < (minLength ?? 0)) this.refuse(has, place, `write at least ${minLength}`);
      if (length > (maxLength ?? length)) this.refuse(has, place, `write at most ${maxLength}`);
    }
  }

  /** JSON is strict in the content and lenient in the envelope; XML is the other way round. */
  private checkTime({ text, place }: Scalar, form: 'strict' | 'zoned'): void {
    const anyXsDateTime = this.format === 'xml' && this.rootPath !== 'envelope';
    if (isStrictTime(text)) return;
    const time = parseXsDateTime(text);
    if (time && anyXsDateTime) {
      if (time.instant) return;
      const { path } = this;
      const message = `${path} has no offset, so its recipient has to guess the zone`;
      this.findings.push(warning('hub/time-zone', message, { path, place, hint: TIME_HINT }));
    } else if (!time?.instant || form === 'strict' || text.includes('T24')) {
      this.refuse(`cannot be ${quote(text)}`, place, TIME_HINT);
    }
  }

  private checkNumber({ text, place }: Scalar, shape: Shape): void {
    // The hub loads integers into 32 bits, whatever JSON Schema allows.
    const whole = shape.type === 'integer';
    const { minimum = whole ? -XS_INT : -Infinity, maximum = whole ? XS_INT - 1 : Infinity } =
      shape;
    if (Number(text) < minimum) this.refuse(`cannot be ${text}`, place, `the least is ${minimum}`);
    if (Number(text) > maximum) this.refuse(`cannot be ${text}`, place, `the most is ${maximum}`);
  }

  private refuseType(value: Value, type: NonNullable<Shape['type']>): void {
    if (this.format === 'xml' && value.type === 'list') {
      return this.refuse(`appears ${value.items.length} times`, value.place, 'keep one');
    }
    const as = value.type === 'scalar' ? value.as : undefined;
    let hint = `write ${WANTED[type]}`;
    if (this.format === 'json') {
      if (as === 'null') hint = 'leave the key out: null is valid nowhere';
      else if (type === 'array') hint = 'put it in [ ], even when there is only one';
      else if (type === 'string' && as) hint = 'put it in double quotes';
      else if (type !== 'object' && as === 'string') hint += ', without quotes';
    }
    this.refuse(`must be ${WANTED[type]}, not ${describeValue(value)}`, value.place, hint);
  }

  private refuse(problem: string, place: Place | undefined, hint: string): void {
    const { path } = this;
    this.findings.push(error('hub/schema', `${path} ${problem}`, { path, place, hint }));
  }
}

/** What the hub's schemas would refuse in a value, one finding for each mistake. */
export function checkShape(value: Value, shape: Shape, path: string, format: Format): Finding[] {
  const checker = new Checker(shape, path, format);
  checker.check(value, shape);
  return checker.findings;
}
