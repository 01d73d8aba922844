import { isUtf8 } from 'node:buffer';
import { InvalidInputError } from '../core/errors.js';
import { error } from '../core/findings.js';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

export interface DecodedText {
  text: string;
  encoding: TextEncoding;
}

// Node 20's TextDecoder reads these 32 bytes as Latin-1, so the table is ours.
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

export function decodeWindows1252(bytes: Buffer): string {
  const latin1 = bytes.toString('latin1');
  if (!/[\x80-\x9F]/.test(latin1)) return latin1;
  const wide = Buffer.from(latin1, 'utf16le');
  for (let index = 0; index < bytes.length; index++) {
    const high = (bytes[index] ?? 0) - 0x80;
    if (high >= 0 && high < 32) wide.writeUInt16LE(WINDOWS_1252_HIGH.charCodeAt(high), 2 * index);
  }
  return wide.toString('utf16le');
}

/** Whether a global pattern matches more than `most` times. It keeps no match. */
export function holdsMoreThan(text: string, most: number, pattern: RegExp): boolean {
  if (text.length <= most) return false;
  let count = 0;
  while (count <= most && pattern.test(text)) count++;
  return count > most;
}

/** UTF-16 by its byte-order mark, or by the zero bytes that Latin text has in it. */
export function sniffUtf16(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

function unreadable(message: string): InvalidInputError {
  return new InvalidInputError(error('input/encoding', message, { hint: 'save it as UTF-8' }));
}

export const halfCharacter = (): InvalidInputError =>
  unreadable('the text is UTF-16 and ends in half a character');

export const mixedEncodings = (): InvalidInputError =>
  unreadable('the text mixes UTF-8 with another encoding, or is cut inside a character');

/** Whether bytes hold what is an accent or a mark in UTF-8, and nonsense in Windows-1252. */
export function holdsUtf8(bytes: Buffer): boolean {
  return /\xC3[\x80-\xBF]|\xE2\x80[\x80-\xBF]|^\xEF\xBB\xBF/.test(bytes.toString('latin1'));
}

function decodeUtf16(bytes: Buffer, encoding: 'utf-16le' | 'utf-16be'): string {
  if (bytes.length % 2 === 1) throw halfCharacter();
  return (encoding === 'utf-16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
}

/** The encoding that an XML declaration names, in lower case. */
export function declaredEncoding(start: string): string | undefined {
  return /^\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/.exec(start)?.[1]?.toLowerCase();
}

function decodeLegacy(bytes: Buffer): string {
  const declared = declaredEncoding(bytes.toString('latin1', 0, 200));
  if (declared && !/^(utf-?(8|16)|iso-8859-1|latin-?1|windows-1252|(us-)?ascii)$/.test(declared)) {
    try {
      return new TextDecoder(declared).decode(bytes);
    } catch {
      throw unreadable(`the encoding ${declared} is not supported`);
    }
  }
  // Reading damaged UTF-8 as Windows-1252 would garble every accent without a word.
  if (holdsUtf8(bytes)) throw mixedEncodings();
  return decodeWindows1252(bytes);
}

/** Reads text as editors and spreadsheets save it: UTF-8, UTF-16 or Windows-1252, any mark. */
export function decodeText(bytes: Buffer): DecodedText {
  const utf16 = sniffUtf16(bytes);
  if (!isUnicode(bytes)) return { text: decodeLegacy(bytes), encoding: 'windows-1252' };
  const text = utf16 ? decodeUtf16(bytes, utf16) : bytes.toString('utf8');
  return { text: text.replace(/^\uFEFF+/, ''), encoding: utf16 ?? 'utf-8' };
}

/** For a person, since no file says that it is Windows-1252 rather than another code page. */
export const guessedEncoding = (name: string): string =>
  `${name} is not UTF-8: read as Windows-1252.`;

export const isUnicode = (bytes: Buffer): boolean => !!sniffUtf16(bytes) || isUtf8(bytes);

export function looksBinary(bytes: Buffer): boolean {
  if (sniffUtf16(bytes)) return false;
  const start = bytes.toString('latin1', 0, 512);
  const controls = start.match(/[\x00-\x08\x0E-\x1A\x1C-\x1F]/g)?.length ?? 0;
  return controls > start.length / 50 && !/^(\xEF\xBB\xBF)?\s*(<[\w?!]|\{\s*")/.test(start);
}

/** Strict base64, with any white space; undefined when the text is something else. */
export function decodeBase64(text: string): Buffer | undefined {
  const compact = text.replace(/\s+/g, '');
  const body = compact.replace(/={1,2}$/, '');
  const valid = compact.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(body);
  return valid ? Buffer.from(compact, 'base64') : undefined;
}
