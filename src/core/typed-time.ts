import { parseDuration } from './duration.js';
import {
  DAY_MS,
  formatWall,
  instantsOf,
  isRealWallTime,
  utcMsToWall,
  wallTimeIn,
  wallToUtcMs,
  type WallTime,
} from './time.js';
import { quote } from './words.js';

export type DateOrder = 'dmy' | 'mdy';

export interface TimeReading {
  now: Date;
  /** The zone in which `today` and times without a zone are meant. */
  zone: string;
  dateOrder?: DateOrder;
}

export interface TimeProblem {
  kind: 'problem';
  message: string;
  hint: string;
  /** True when only `--date-order` is missing. */
  ambiguous?: boolean;
}

export type TypedTime =
  | { kind: 'instant'; instant: Date }
  | { kind: 'wall'; wall: WallTime; dateOnly: boolean }
  | TimeProblem;

type CalendarDate = Pick<WallTime, 'year' | 'month' | 'day'>;

const FORMS = 'write it as 2026-03-01T14:05:00, with Z or +01:00 if it has a zone; or now, or -10m';
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);
const CLOCK =
  /(?:^|t|,? +)(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?)?$/;

function problem(message: string, hint = FORMS): TimeProblem {
  return { kind: 'problem', message, hint };
}

function readDayAndMonth(
  text: string,
  [first, second, year]: [number, number, number],
  dateOrder: DateOrder | undefined,
): CalendarDate | TimeProblem {
  if (!dateOrder && first <= 12 && second <= 12 && first !== second) {
    return {
      ...problem(
        `${quote(text)} can be read day first or month first`,
        'say which with --date-order dmy or --date-order mdy, or write the year first',
      ),
      ambiguous: true,
    };
  }
  const monthFirst = dateOrder ? dateOrder === 'mdy' : second > 12;
  return monthFirst ? { year, month: first, day: second } : { year, month: second, day: first };
}

function readDate(text: string, reading: TimeReading): CalendarDate | TimeProblem | undefined {
  const days = DAYS_FROM_TODAY.get(text);
  if (days !== undefined) {
    return utcMsToWall(wallToUtcMs(wallTimeIn(reading.zone, reading.now)) + days * DAY_MS);
  }
  let match = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text);
  if (match) return { year: Number(match[1]), month: Number(match[2]), day: Number(match[3]) };
  match = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4})$/.exec(text);
  if (match) {
    const numbers = match.slice(1).map(Number) as [number, number, number];
    return readDayAndMonth(text, numbers, reading.dateOrder);
  }
  const named =
    /^(?<day>\d\d?)[- ](?<month>[a-z]{3})[a-z]*\.?[- ](?<year>\d{4})$/.exec(text)?.groups ??
    /^(?<month>[a-z]{3})[a-z]*\.? (?<day>\d\d?),? (?<year>\d{4})$/.exec(text)?.groups;
  const month = MONTHS.indexOf(named?.month ?? '') + 1;
  return month > 0 ? { year: Number(named?.year), month, day: Number(named?.day) } : undefined;
}

function readRelative(text: string, now: Date): Date | undefined {
  if (text === 'now') return now;
  const [, sign, span] = /^(?:now ?)?([+-]) ?(.*[a-z])$/.exec(text) ?? [];
  const milliseconds = span === undefined ? undefined : parseDuration(span);
  if (milliseconds === undefined || milliseconds > 36_500 * DAY_MS) return undefined;
  return new Date(now.getTime() + (sign === '-' ? -milliseconds : milliseconds));
}

/** Reads a time as people type it, and refuses what has two readings. */
export function parseTypedTime(typed: string, reading: TimeReading): TypedTime {
  const text = typed.slice(0, 100).trim().toLowerCase().replace(/\s+/g, ' ');
  const relative = readRelative(text, reading.now);
  if (relative) return { kind: 'instant', instant: relative };

  const clock = CLOCK.exec(text);
  if (clock?.index === 0) return problem(`${quote(typed)} has no date`);
  const date = readDate(clock ? text.slice(0, clock.index) : text, reading);
  if (!date) return problem(`${quote(typed)} is not a date and time`);
  if ('kind' in date) return date;

  const [, hours = '0', minutes = '0', seconds = '0', fraction = '', half, zone] = clock ?? [];
  const wall: WallTime = {
    ...date,
    hour: half ? (Number(hours) % 12) + (half === 'pm' ? 12 : 0) : Number(hours),
    minute: Number(minutes),
    second: Number(seconds),
    millisecond: Number(fraction.slice(0, 3).padEnd(3, '0')),
  };
  if (!isRealWallTime(wall) || (half && Number(hours) > 12)) {
    return problem(
      `${quote(typed)} is not on the calendar or the clock`,
      'check each of its parts',
    );
  }
  if (!zone) return { kind: 'wall', wall, dateOnly: !clock };
  const [, sign, zoneHours = '0', zoneMinutes = '0'] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  if (Number(zoneHours) > 14 || Number(zoneMinutes) > 59) {
    return problem(`${quote(typed)} has an offset that no zone has`);
  }
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return { kind: 'instant', instant: new Date(wallToUtcMs(wall) - offset * 60_000) };
}

/** The one instant a wall time names in a zone, or why it names none or two. */
export function placeInZone(wall: WallTime, zone: string): Date | TimeProblem {
  const [instant, second] = instantsOf(wall, zone);
  if (instant && !second) return instant;
  const why = instant ? 'happens twice' : 'does not exist';
  return problem(
    `${formatWall(wall)} ${why} in ${zone}, because the clocks change that night`,
    'add its offset, such as +01:00 or +02:00',
  );
}

/** Reads a typed time as an instant; a date alone is that day's start. */
export function parseInstant(typed: string, reading: TimeReading): Date | TimeProblem {
  const time = parseTypedTime(typed, reading);
  if (time.kind === 'problem') return time;
  return time.kind === 'instant' ? time.instant : placeInZone(time.wall, reading.zone);
}
