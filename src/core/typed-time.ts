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
/** In English, French, Dutch, German and Romanian, without accents. Any clear beginning will do. */
const MONTHS = [
  'january janvier januari januar ianuarie',
  'february fevrier februari februar februarie',
  'march mars maart mrt marz mrz martie',
  'april avril aprilie',
  'may mai mei',
  'june juin juni iunie',
  'july juillet juli iulie',
  'august aout augustus',
  'september septembre septembrie',
  'october octobre oktober octombrie',
  'november novembre noiembrie',
  'december decembre dezember decembrie',
].map((names) => names.split(' '));
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const DAYS_FROM_TODAY = new Map([
  ['yesterday', -1],
  ['today', 0],
  ['tomorrow', 1],
]);
const CLOCK =
  /(?:^|t|_|,? +(?:(?:at|a|om|um|-) )?)(\d{1,2})[:hu](\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?)?$/;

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

/** The order that a date can only be in, as 13/03/2026 can; undefined for any other text. */
export function dateOrderShownBy(typed: string): DateOrder | undefined {
  const [, first, , second] = (YEAR_LAST.exec(tidy(typed)) ?? []).map(Number);
  if (!first || !second || first > 31 || second > 31) return undefined;
  return first > 12 === second > 12 ? undefined : first > 12 ? 'dmy' : 'mdy';
}

function monthNamed(word: string): number | undefined {
  const [month, other] = MONTHS.flatMap((names, index) =>
    names.some((name) => name.startsWith(word)) ? [index + 1] : [],
  );
  return other ? undefined : month;
}

/** Two digits are a year only when it is a recent one: 26/03/01 may well have its year first. */
function readYear(digits: string, text: string, now: Date): number | TimeProblem {
  if (digits.length === 4) return Number(digits);
  const year = 2000 + Number(digits);
  const age = now.getUTCFullYear() - year;
  if (age >= -1 && age <= 10) return year;
  return problem(`the year of ${quote(text)} is not clear`, 'write it with four digits');
}

function readDate(text: string, reading: TimeReading): CalendarDate | TimeProblem | undefined {
  const days = DAYS_FROM_TODAY.get(text);
  if (days !== undefined) {
    return utcMsToWall(wallToUtcMs(wallTimeIn(reading.zone, reading.now)) + days * DAY_MS);
  }
  const iso = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(20\d\d)(\d\d)(\d\d)$/.exec(text);
  if (iso) return { year: Number(iso[1]), month: Number(iso[2]), day: Number(iso[3]) };
  const [whole, first, separator, second, digits = ''] = YEAR_LAST.exec(text) ?? [];
  if (whole === text) {
    // With hyphens, 26-03-25 is as likely a shortened ISO date.
    const unsure = separator === '-' && digits.length === 2;
    const year = unsure
      ? problem(`the year of ${quote(text)} is not clear`, 'write it with four digits')
      : readYear(digits, text, reading.now);
    if (typeof year !== 'number') return year;
    return readDayAndMonth(text, [Number(first), Number(second), year], reading.dateOrder);
  }
  const words = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b(?: of)?/, '').replace(/[-/., ]+/g, ' ');
  const named = (
    /^(?<day>\d\d?) ?(?<month>[a-z]{3,}) ?(?<year>\d{4}|\d\d)$/.exec(words) ??
    /^(?<month>[a-z]{3,}) (?<day>\d\d?) (?<year>\d{4}|\d\d)$/.exec(words) ??
    /^(?<year>\d{4}) (?<month>[a-z]{3,}) (?<day>\d\d?)$/.exec(words)
  )?.groups;
  const month = named?.month && monthNamed(named.month);
  if (!month) return undefined;
  const year = readYear(named.year ?? '', text, reading.now);
  return typeof year === 'number' ? { year, month, day: Number(named.day) } : year;
}

/** Brings the rarer spellings to the usual: lower case, no weekday, the clock last and with colons. */
function tidy(typed: string): string {
  const text = typed.slice(0, 100).trim().toLowerCase();
  if (/^\d{4}-\d\d-\d\dt\d\d:[\d:.z+-]+$/.test(text)) return text;
  return text
    .normalize('NFD')
    .replace(/[\u0300-\u036F\u200E\u200F]/g, '')
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .replace(/\s+/g, ' ')
    .replace(WEEKDAY, '')
    .replace(/([ap])\. ?m\.?/, '$1m')
    .replace(/^(20\d{6})[t ]?(\d\d)(\d\d)(\d\d)?(?!\d)/, (_, date, ...clock: string[]) =>
      [`${date} ${clock[0]}`, clock[1], clock[2] ?? '00'].join(':'),
    )
    .replace(/(?<=\d) (\d\d?)\.(\d\d)(?:\.(\d\d))?$/, (_, h, m, s = '00') => ` ${h}:${m}:${s}`)
    .replace(/(?<=\d) (\d\d?) ?([ap]m)$/, ' $1:00 $2')
    .replace(/^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (.*\d{4})$/, '$2 $1');
}

function notATime(typed: string, text: string): TimeProblem {
  const message = `${quote(typed)} is not a date and time`;
  if (/^\d{5}([.,]\d+)?$/.test(text)) {
    return problem(message, "it is a spreadsheet's count of days: format the column as a date");
  }
  if (/:\d\d ?([ap]m )?[a-z]{1,3}t$/.test(text)) {
    return problem(message, "a zone's letters can mean several: write its offset, such as +01:00");
  }
  return problem(message);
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
  const text = tidy(typed);
  const relative = readRelative(text, reading.now);
  if (relative) return { kind: 'instant', instant: relative };

  const clock = CLOCK.exec(text);
  if (clock?.index === 0) return problem(`${quote(typed)} has no date`);
  const date = readDate(clock ? text.slice(0, clock.index) : text, reading);
  if (!date) return notATime(typed, text);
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
