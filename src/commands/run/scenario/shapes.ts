import { parseDuration } from '../../../core/duration.js';
import { error, type Finding } from '../../../core/findings.js';
import type { Place } from '../../../core/source.js';
import type { Scalar, Value } from '../../../core/value.js';
import { didYouMean, listOf, quote } from '../../../core/words.js';

const LONGEST_SPAN_MS = 24 * 3_600_000;

export interface Entry {
  key: string;
  value: Value;
  place?: Place;
}

export const isNull = (value: Value): boolean => value.type === 'scalar' && value.as === 'null';

/** Takes the parts of a scenario file, and notes each one that has the wrong shape. */
export class Shapes {
  readonly findings: Finding[] = [];

  wrong(message: string, place: Place | undefined, hint?: string): undefined {
    this.findings.push(error('scenario/schema', message, { place, hint }));
    return undefined;
  }

  entries(value: Value | undefined, what: string): Entry[] {
    if (!value || isNull(value)) return [];
    if (value.type !== 'map') {
      this.wrong(`${what} must hold names with values`, value.place, 'write name: value lines');
      return [];
    }
    return [...value.entries].map(([key, child]) => ({
      key,
      value: child,
      place: value.keyPlaces?.get(key) ?? child.place,
    }));
  }

  fields<Key extends string>(
    value: Value | undefined,
    what: string,
    keys: readonly Key[],
  ): Partial<Record<Key, Value>> {
    const known: Partial<Record<Key, Value>> = {};
    for (const { key, value: child, place } of this.entries(value, what)) {
      if (keys.includes(key as Key)) known[key as Key] = child;
      else {
        const hint = didYouMean(key, keys) ?? `it takes ${listOf(keys, 'and')}`;
        this.wrong(`${what} has no key ${quote(key)}`, place, hint);
      }
    }
    return known;
  }

  text(value: Value | undefined, what: string): Scalar | undefined {
    if (!value || (value.type === 'scalar' && value.text.trim() !== '')) return value;
    const hint = value.type === 'scalar' ? 'fill it in, or leave it out' : 'put it in quotes';
    return this.wrong(`${what} must be text`, value.place, hint);
  }

  /** One text, or a list of them. */
  texts(value: Value | undefined, what: string): Scalar[] {
    const items = value?.type === 'list' ? value.items : [value];
    if (items.length === 0) this.wrong(`${what} is empty`, value?.place, 'leave it out');
    return items.flatMap((item) => this.text(item, what) ?? []);
  }

  choice<Choice extends string>(
    value: Value | undefined,
    what: string,
    choices: readonly Choice[],
  ): Choice | undefined {
    const text = this.text(value, what)?.text;
    if (text === undefined || choices.includes(text as Choice)) return text as Choice | undefined;
    const hint = didYouMean(text, choices) ?? `write ${listOf(choices)}`;
    return this.wrong(`${what} cannot be ${quote(text)}`, value?.place, hint);
  }

  boolean(value: Value | undefined, what: string): boolean | undefined {
    const text = this.text(value, what)?.text;
    if (text === undefined) return undefined;
    if (/^(true|yes|false|no)$/i.test(text)) return /^[ty]/i.test(text);
    return this.wrong(`${what} cannot be ${quote(text)}`, value?.place, 'write true or false');
  }

  /** In milliseconds. */
  span(value: Value | undefined, what: string): number | undefined {
    const text = this.text(value, what)?.text;
    if (text === undefined) return undefined;
    const span = parseDuration(text);
    if (span && span <= LONGEST_SPAN_MS) return span;
    const hint = 'write a span such as 500ms, 30s or 5m, up to 24h';
    return this.wrong(`${what} cannot be ${quote(text)}`, value?.place, hint);
  }

  name(name: string, place: Place | undefined): string {
    if (!/^[A-Za-z]\w*$/.test(name)) {
      const hint = 'start with a letter, and go on with letters, digits and _';
      this.wrong(`${quote(name)} cannot be the name of a variable`, place, hint);
    }
    return name;
  }
}
