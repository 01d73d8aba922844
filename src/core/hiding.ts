import type { Verdict } from './outcome.js';

/** Any character as XML, HTML, JSON or a URL may write it, also escaped twice. */
const ESCAPED = String.raw`&(?:amp;|#38;|#x26;)?#?\w{1,8};|\\u\w{4}|\\.|(?:%\w\w){1,4}`;
const CUT = String.raw`(?=(?:&[#\w]{0,8})?\.\.\.)`;
const SHORTEST_START = 4;
const LONGEST_START = 120;

function patternOf(character: string): string {
  if (/[A-Za-z0-9]/.test(character)) return character;
  return `(?:${ESCAPED}|\\u{${character.codePointAt(0)?.toString(16)}})`;
}

/** Hides a secret in what a server says: as it is, escaped, or cut short by `...`. */
export function hiding(secret: string): (text: string) => string {
  if (secret === '') return (text) => text;
  const parts = [...secret].map(patternOf);
  const more = parts
    .slice(SHORTEST_START, LONGEST_START)
    .reduceRight((rest, part) => `(?:${part}${rest})?`, '');
  const start = new RegExp(parts.slice(0, SHORTEST_START).join('') + more + CUT, 'gu');
  // V8 refuses a pattern as long as some tokens are.
  const whole = parts.length > 1000 ? secret : new RegExp(parts.join(''), 'gu');
  return (text) => text.replaceAll(whole, '***').replace(start, '***');
}

/** A verdict with `hide` applied wherever it may quote the server. */
export function hiddenIn(verdict: Verdict, hide: (text: string) => string): Verdict {
  const { message, data, findings } = verdict;
  const within = (value: unknown): unknown =>
    typeof value === 'string' ? hide(value) : Array.isArray(value) ? value.map(within) : value;
  return {
    ...verdict,
    message: message && hide(message),
    data: data && Object.fromEntries(Object.entries(data).map(([key, it]) => [key, within(it)])),
    findings: findings?.map((each) => ({ ...each, message: hide(each.message) })),
  };
}
