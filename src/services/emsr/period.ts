import type { Reading } from '../../core/fields/normalise.js';
import { error, type Finding } from '../../core/findings.js';
import {
  formatWall,
  formatWithOffset,
  instantsOf,
  parseXsDateTime,
  wallTimeIn,
  wallToUtcMs,
} from '../../core/time.js';
import { parseTypedTime, placeInZone, type TimeProblem } from '../../core/typed-time.js';
import { scalar, type ValueMap } from '../../core/value.js';
import { BELGIAN_TIME } from './protocol.js';

const END_OF_DAY = { hour: 23, minute: 59, second: 59, millisecond: 999 };

/** `offset` says which instant is meant; `local` is Belgian time without a zone. */
export type TimeForm = 'offset' | 'local';

export function writeTime(instant: Date, form: TimeForm = 'offset'): string {
  const wall = wallTimeIn(BELGIAN_TIME, instant);
  const fraction = wall.millisecond ? `.${String(wall.millisecond).padStart(3, '0')}` : '';
  const zone = form === 'offset' ? formatWithOffset(instant, BELGIAN_TIME).slice(-6) : '';
  return formatWall(wall) + fraction + zone;
}

/** A wire time as an instant. One without a zone is Belgian. */
export function readTime(text: string | undefined): Date | undefined {
  const time = parseXsDateTime(text?.trim() ?? '');
  if (!time || time.instant) return time?.instant;
  // In the hour that the clocks skip, winter time is the nearest reading.
  return instantsOf(time.wall, BELGIAN_TIME)[0] ?? new Date(wallToUtcMs(time.wall) - 3_600_000);
}

/** Whether one wire time is after another. Asks for no time zone data unless it must. */
export function isAfter(first: string, second: string): boolean {
  const [a, b] = [first, second].map((text) => parseXsDateTime(text.trim()));
  if (a && b && !a.instant && !b.instant) return wallToUtcMs(a.wall) > wallToUtcMs(b.wall);
  return Number(readTime(first)) > Number(readTime(second));
}

function readBound(typed: string, isEnd: boolean, reading: Reading): Date | TimeProblem {
  const zone = reading.timezone ?? BELGIAN_TIME;
  const dateOrder = reading.dateOrder ?? 'dmy';
  const time = parseTypedTime(typed, { now: reading.now, zone, dateOrder });
  if (time.kind === 'problem') {
    const hint = `write 2026-03-01, 2026-03-01T14:05, yesterday or -7d; --date-order is ${dateOrder}`;
    return { ...time, hint };
  }
  if (time.kind === 'instant') return time.instant;
  return placeInZone(isEnd && time.dateOnly ? { ...time.wall, ...END_OF_DAY } : time.wall, zone);
}

/** Puts a search's typed dates in their wire form. A period without an end ends now. */
export function resolvePeriod(search: ValueMap, reading: Reading, form: TimeForm): Finding[] {
  const { entries } = search;
  if (entries.has('startDate') && !entries.has('endDate')) entries.set('endDate', scalar('now'));
  return ['startDate', 'endDate'].flatMap((path) => {
    const typed = entries.get(path);
    if (typed?.type !== 'scalar') return [];
    const bound = readBound(typed.text, path === 'endDate', reading);
    if (!(bound instanceof Date)) {
      const details = { path, place: typed.place, hint: bound.hint };
      return [error('input/time', `${path}: ${bound.message}`, details)];
    }
    entries.set(path, scalar(writeTime(bound, form), typed.place));
    return [];
  });
}
