// C0 and C1 controls act on a terminal; the bidirectional overrides reorder what a person reads.
const ACTIVE = /[\x00-\x08\x0B-\x1F\x7F-\x9F\u2028\u2029\u202A-\u202E\u2066-\u2069]/g;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

const unicodeEscape = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

const visible = (character: string): string => NAMED[character] ?? unicodeEscape(character);

/** Text that may span lines, with every other control character spelt out. */
export function safeText(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(ACTIVE, visible);
}

/** Text for one line, so that a value cannot pose as another line of output. */
export function safeLine(text: string): string {
  return text.replace(ACTIVE, visible).replace(/[\n\t]/g, visible);
}

/** JSON that parses to the same value and holds no raw control character. */
export function safeJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(ACTIVE, unicodeEscape);
}

/** One argument as a shell needs it typed. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
