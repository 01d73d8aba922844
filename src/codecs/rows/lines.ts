import { isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import { InvalidInputError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import { MAX_MESSAGE_BYTES } from '../../core/limits.js';
import {
  decodeWindows1252,
  halfCharacter,
  holdsUtf8,
  mixedEncodings,
  sniffUtf16,
  type TextEncoding,
} from '../text.js';

export interface Line {
  /** From 1. */
  number: number;
  text: string;
  /** The line break after it; empty at the end of the file. */
  end: string;
}

/** How many bytes at the end of a piece may belong to a character that the next piece finishes. */
function unfinishedBytes(bytes: Buffer): number {
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes[bytes.length - count] ?? 0;
    if (byte >= 0xc0) return count;
    if (byte < 0x80) break;
  }
  return 0;
}

/** The encoding of a whole file. Its last byte can decide, so this reads all of it. */
export function encodingOf(pieces: Iterable<Buffer>): TextEncoding {
  let utf16: TextEncoding | undefined;
  let size = 0;
  let rest: Buffer = Buffer.alloc(0);
  let allUtf8 = true;
  let someUtf8 = false;
  const judge = (bytes: Buffer): void => {
    allUtf8 &&= isUtf8(bytes);
    someUtf8 ||= holdsUtf8(bytes);
  };
  for (const piece of pieces) {
    if (size === 0) utf16 = sniffUtf16(piece);
    size += piece.length;
    if (utf16) continue;
    const bytes = rest.length > 0 ? Buffer.concat([rest, piece]) : piece;
    const whole = bytes.length - unfinishedBytes(bytes);
    judge(bytes.subarray(0, whole));
    rest = Buffer.from(bytes.subarray(whole));
  }
  if (utf16 && size % 2 === 1) throw halfCharacter();
  judge(rest);
  if (!allUtf8 && someUtf8) throw mixedEncodings();
  return utf16 ?? (allUtf8 ? 'utf-8' : 'windows-1252');
}

function decoderOf(encoding: TextEncoding): (piece: Buffer) => string {
  if (encoding === 'windows-1252') return decodeWindows1252;
  const decoder = new StringDecoder(encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return (piece) => decoder.write(encoding === 'utf-16be' ? Buffer.from(piece).swap16() : piece);
}

export function rowTooLarge(
  line: number,
  limit = `${MAX_MESSAGE_BYTES / 1024 / 1024} MiB`,
): InvalidInputError {
  const message = `the row at line ${line} is larger than ${limit}`;
  const hint = 'check that it is the right file, and that each quote in it is closed';
  return new InvalidInputError({ ...error('input/too-large', message, { hint }), line });
}

/** The lines of a file, one at a time, whatever ends them. Pieces of UTF-16 have an even length. */
export function* linesOf(pieces: Iterable<Buffer>, encoding: TextEncoding): Generator<Line> {
  const decode = decoderOf(encoding);
  let number = 1;
  let begun = '';
  let held = '';
  // Files that were joined have a byte-order mark wherever one of them began.
  const line = (text: string, end: string): Line => ({
    number: number++,
    text: text.startsWith('\uFEFF') ? text.replace(/^\uFEFF+/, '') : text,
    end,
  });
  for (const piece of pieces) {
    const decoded = held + decode(piece);
    // The LF of a CR LF may be in the next piece.
    held = decoded.endsWith('\r') ? '\r' : '';
    const text = held ? decoded.slice(0, -1) : decoded;
    let start = 0;
    for (const { 0: end, index } of text.matchAll(/\r\n?|\n/g)) {
      yield line(begun + text.slice(start, index), end);
      begun = '';
      start = index + end.length;
    }
    begun += text.slice(start);
    if (begun.length > MAX_MESSAGE_BYTES) throw rowTooLarge(number);
  }
  // DOS programs end a file with Ctrl-Z.
  if (begun.endsWith('\x1A')) begun = begun.slice(0, -1);
  if (begun !== '' || held) yield line(begun, held);
}
