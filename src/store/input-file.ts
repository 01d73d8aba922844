import { closeSync, fstatSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileProblem, UsageError } from '../core/errors.js';
import { MAX_MESSAGE_BYTES } from '../core/limits.js';
import { tooLarge } from './files.js';

export const PIECE_BYTES = 65_536;
const KEPT_IN_MEMORY = 1024 * 1024;

function cannotRead(name: string, thrown: unknown): UsageError {
  return new UsageError(`cannot read ${name}: ${fileProblem(thrown)}`, 'check the path');
}

function* piecesOfPipe(name: string, descriptor: number): Generator<Buffer> {
  for (;;) {
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    let count: number;
    try {
      count = readSync(descriptor, piece);
    } catch (thrown) {
      throw cannotRead(name, thrown);
    }
    if (count === 0) return;
    yield Buffer.from(piece.subarray(0, count));
  }
}

/** A file that only this process can reach: it has no name, so even a kill leaves nothing. */
async function openSpool(): Promise<number> {
  const [{ tmpdir }, { randomUUID }] = [await import('node:os'), await import('node:crypto')];
  const path = join(tmpdir(), `emsctl-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  rmSync(path);
  return descriptor;
}

/** A user's file, or what came down a pipe, to be read any number of times without holding it. */
export class InputFile {
  private constructor(
    readonly name: string,
    readonly size: number,
    private readonly content: Buffer | number,
    private readonly modified?: number,
  ) {}

  /** `mayBeLong` is asked, with the first bytes, about a pipe that outgrows one message. */
  static async open(path: string, mayBeLong: (start: Buffer) => boolean): Promise<InputFile> {
    let descriptor: number;
    try {
      descriptor = openSync(path, 'r');
    } catch (thrown) {
      throw cannotRead(path, thrown);
    }
    const stats = fstatSync(descriptor);
    if (stats.isFile() && stats.size > 0) {
      return new InputFile(path, stats.size, descriptor, stats.mtimeMs);
    }
    try {
      return await InputFile.spool(path, piecesOfPipe(path, descriptor), mayBeLong);
    } finally {
      closeSync(descriptor);
    }
  }

  static async spool(
    name: string,
    pieces: Iterable<Buffer> | AsyncIterable<Buffer>,
    mayBeLong: (start: Buffer) => boolean,
  ): Promise<InputFile> {
    const held: Buffer[] = [];
    let size = 0;
    let spool: number | undefined;
    try {
      for await (const piece of pieces) {
        const outgrows = size <= MAX_MESSAGE_BYTES && size + piece.length > MAX_MESSAGE_BYTES;
        size += piece.length;
        held.push(piece);
        if (size <= KEPT_IN_MEMORY) continue;
        try {
          spool ??= await openSpool();
          for (const each of held.splice(0)) writeFileSync(spool, each);
        } catch (thrown) {
          const message = `cannot keep ${name} in a temporary file: ${fileProblem(thrown)}`;
          throw new UsageError(message, 'save it as a file, and give its path');
        }
        if (outgrows && !mayBeLong(new InputFile(name, size, spool).read(0, size))) {
          throw tooLarge(name);
        }
      }
    } catch (thrown) {
      if (spool !== undefined) closeSync(spool);
      throw thrown;
    }
    return new InputFile(name, size, spool ?? Buffer.concat(held));
  }

  read(start: number, length: number): Buffer {
    const { content } = this;
    if (typeof content !== 'number') return content.subarray(start, start + length);
    const bytes = Buffer.allocUnsafe(Math.min(length, this.size - start));
    let filled = 0;
    try {
      for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
        count = readSync(content, bytes, filled, bytes.length - filled, start + filled);
      }
    } catch (thrown) {
      throw cannotRead(this.name, thrown);
    }
    return bytes.subarray(0, filled);
  }

  /** All of it, as one message. */
  whole(): Buffer {
    if (this.size > MAX_MESSAGE_BYTES) throw tooLarge(this.name);
    return this.read(0, this.size);
  }

  /** Refuses to go on in a file that has changed: what is sent must be what was checked. */
  *pieces(): Generator<Buffer> {
    for (let start = 0; start < this.size; start += PIECE_BYTES) {
      const piece = this.read(start, PIECE_BYTES);
      if (this.hasChanged()) {
        const hint = 'run the command again once it is written, with --resume if rows were sent';
        throw new UsageError(`${this.name} changed while it was being read`, hint);
      }
      yield piece;
    }
  }

  close(): void {
    if (typeof this.content === 'number') closeSync(this.content);
  }

  private hasChanged(): boolean {
    if (typeof this.content !== 'number' || this.modified === undefined) return false;
    const { size, mtimeMs } = fstatSync(this.content);
    return size !== this.size || mtimeMs !== this.modified;
  }
}
