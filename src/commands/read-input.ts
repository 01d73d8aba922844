import { readDocument, type Document } from '../codecs/document.js';
import { MAX_MESSAGE_BYTES } from '../core/limits.js';
import { readUserFile, tooLarge } from '../store/files.js';
import type { Context } from './context.js';

export const inputName = (path: string): string => (path === '-' ? 'stdin' : path);

/** The bytes of a file, or of stdin for `-`. */
export async function readInputBytes(
  context: Context,
  path: string,
  limit = MAX_MESSAGE_BYTES,
): Promise<Buffer> {
  if (path !== '-') return readUserFile(path, '', limit);
  if (context.io.stdin.isTTY) context.out.note('Reading from the terminal: end with Ctrl-D.');
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of context.io.stdin as AsyncIterable<Buffer>) {
    size += piece.length;
    if (size > limit) throw tooLarge('stdin', limit);
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

export async function readInput(context: Context, path: string): Promise<Document> {
  return readDocument(inputName(path), await readInputBytes(context, path));
}
