/** What a clock on the wall shows: a date and time without a zone. */
export interface WallTime {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
}

export const DAY_MS = 86_400_000;

const pad = (value: number, width = 2): string => String(value).padStart(width, '0');

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function isRealWallTime({ year, month, day, hour, minute, second }: WallTime): boolean {
  const days = [31, isLeapYear(year) ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
  return year > 0 && day >= 1 && day <= (days ?? 0) && hour < 24 && minute < 60 && second < 60;
}

/** The wall time read as if it were UTC, which is what calendar arithmetic needs. */
export function wallToUtcMs(wall: WallTime): number {
  const { year, month, day, hour, minute, second, millisecond } = wall;
  // Date.UTC is the quicker, but takes the years below 100 for 19xx.
  if (year >= 100) return Date.UTC(year, month - 1, day, hour, minute, second, millisecond);
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.setUTCHours(hour, minute, second, millisecond);
}

export function utcMsToWall(milliseconds: number): WallTime {
  const date = new Date(milliseconds);
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    millisecond: date.getUTCMilliseconds(),
  };
}

const offsetFormats = new Map<string, Intl.DateTimeFormat>();
const recentOffsets = new Map<string, number>();

function offsetFormat(timeZone: string): Intl.DateTimeFormat {
  let format = offsetFormats.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    offsetFormats.set(timeZone, format);
  }
  return format;
}

export function isKnownZone(zone: string): boolean {
  try {
    offsetFormat(zone);
    return true;
  } catch {
    return false;
  }
}

/** Minutes that an IANA zone is ahead of UTC at an instant. */
function offsetMinutes(zone: string, instant: Date): number {
  if (zone === 'UTC') return 0;
  // Clocks change on a quarter of an hour, and asking Intl costs more than the rest of a message.
  const key = `${zone} ${Math.floor(instant.getTime() / 900_000)}`;
  let offset = recentOffsets.get(key);
  if (offset === undefined) {
    const [, sign, hours, minutes] =
      /GMT([+-])(\d\d):(\d\d)/.exec(offsetFormat(zone).format(instant)) ?? [];
    offset = sign ? (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) : 0;
    if (recentOffsets.size > 4096) recentOffsets.clear();
    recentOffsets.set(key, offset);
  }
  return offset;
}

export function wallTimeIn(zone: string, instant: Date): WallTime {
  return utcMsToWall(instant.getTime() + offsetMinutes(zone, instant) * 60_000);
}

/** The instants, earliest first, at which a zone's clocks show `wall`: none, one or two. */
export function instantsOf(wall: WallTime, zone: string): Date[] {
  const asUtc = wallToUtcMs(wall);
  const nearby = [asUtc - DAY_MS, asUtc + DAY_MS].map((ms) => offsetMinutes(zone, new Date(ms)));
  return [...new Set(nearby)]
    .map((offset) => ({ offset, instant: new Date(asUtc - offset * 60_000) }))
    .filter(({ offset, instant }) => offsetMinutes(zone, instant) === offset)
    .map(({ instant }) => instant);
}

export function formatDate(wall: WallTime): string {
  return `${pad(wall.year, 4)}-${pad(wall.month)}-${pad(wall.day)}`;
}

/** `2026-03-01T14:05:00` */
export function formatWall(wall: WallTime): string {
  return `${formatDate(wall)}T${pad(wall.hour)}:${pad(wall.minute)}:${pad(wall.second)}`;
}

/** `2026-03-01T14:05:00+01:00`: whole seconds and a numeric offset, never `Z`. */
export function formatWithOffset(instant: Date, zone: string): string {
  const offset = offsetMinutes(zone, instant);
  const size = Math.abs(offset);
  const suffix = `${offset < 0 ? '-' : '+'}${pad(Math.floor(size / 60))}:${pad(size % 60)}`;
  return formatWall(wallTimeIn(zone, instant)) + suffix;
}

/** `2026-03-01T13:05:00Z` */
export function formatUtc(instant: Date): string {
  return `${formatWall(utcMsToWall(instant.getTime()))}Z`;
}

export interface XsDateTime {
  wall: WallTime;
  /** Absent when the text has no zone. */
  instant?: Date;
}

/** Several times quicker than Number() of a slice. */
function digitsAt(text: string, start: number, count = 2): number {
  let value = 0;
  for (let at = start; at < start + count; at++) value = value * 10 + text.charCodeAt(at) - 0x30;
  return value;
}

const XS_DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:[0-5]\d)?$/;

/** Reads an XML Schema dateTime strictly. */
export function parseXsDateTime(text: string): XsDateTime | undefined {
  const match = XS_DATE_TIME.exec(text);
  if (!match) return undefined;
  const endOfDay = text.startsWith('24:00:00', 11) && Number(match[1] ?? 0) === 0;
  let wall: WallTime = {
    year: digitsAt(text, 0, 4),
    month: digitsAt(text, 5),
    day: digitsAt(text, 8),
    hour: endOfDay ? 0 : digitsAt(text, 11),
    minute: digitsAt(text, 14),
    second: digitsAt(text, 17),
    millisecond: match[1] ? digitsAt(match[1].padEnd(4, '0'), 1, 3) : 0,
  };
  if (!isRealWallTime(wall)) return undefined;
  if (endOfDay) wall = utcMsToWall(wallToUtcMs(wall) + DAY_MS);
  const zone = match[2];
  if (zone === undefined) return { wall };
  const size = zone === 'Z' ? 0 : digitsAt(zone, 1) * 60 + digitsAt(zone, 4);
  if (size > 14 * 60) return undefined;
  const offset = zone.startsWith('-') ? -size : size;
  return { wall, instant: new Date(wallToUtcMs(wall) - offset * 60_000) };
}
