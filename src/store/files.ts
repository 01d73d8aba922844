import {
  closeSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { errorCode, fileProblem, InvalidInputError, UsageError } from '../core/errors.js';
import { error } from '../core/findings.js';
import { MAX_MESSAGE_BYTES } from '../core/limits.js';

export function tooLarge(name: string, limit = MAX_MESSAGE_BYTES): InvalidInputError {
  const message = `${name} is larger than ${limit / 1024 / 1024} MiB`;
  const hint = 'no service takes a message of this size; check that it is the right file';
  return new InvalidInputError(error('input/too-large', message, { hint }));
}

function readUpTo(descriptor: number, path: string, limit: number): Buffer {
  const stats = fstatSync(descriptor);
  if (stats.size > limit) throw tooLarge(path, limit);
  if (stats.isFile() && stats.size > 0) return readFileSync(descriptor);
  // A pipe or a device has no size to ask for, and may never end.
  const pieces: Buffer[] = [];
  for (let total = 0; total <= limit;) {
    const piece = Buffer.allocUnsafe(65_536);
    const count = readSync(descriptor, piece);
    if (count === 0) return Buffer.concat(pieces);
    pieces.push(piece.subarray(0, count));
    total += count;
  }
  throw tooLarge(path, limit);
}

/** Reads a file that the user named; `what` says what it is for, as in "the keystore". */
export function readUserFile(path: string, what = '', limit = MAX_MESSAGE_BYTES): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return readUpTo(descriptor, path, limit);
  } catch (thrown) {
    if (thrown instanceof InvalidInputError) throw thrown;
    const name = what ? `${what} ${path}` : path;
    throw new UsageError(`cannot read ${name}: ${fileProblem(thrown)}`, 'check the path');
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function makePrivateFolder(path: string): void {
  mkdirSync(path, { recursive: true, mode: 0o700 });
}

/** Writes a file that only its owner can read. Readers see the old content or the new, whole. */
export function writePrivateFile(path: string, content: string | Buffer): void {
  const temporary = `${path}.${process.pid}.tmp`;
  let descriptor: number | undefined;
  try {
    makePrivateFolder(dirname(path));
    rmSync(temporary, { force: true });
    descriptor = openSync(temporary, 'wx', 0o600);
    writeFileSync(descriptor, content);
    fsyncSync(descriptor);
    closeSync(descriptor);
    renameSync(temporary, path);
  } catch (thrown) {
    if (descriptor !== undefined) rmSync(temporary, { force: true });
    throw new UsageError(`cannot write ${path}: ${fileProblem(thrown)}`);
  }
}

/** Writes a file that the user named with `--out`: private, unless it is a device or a pipe. */
export function writeUserFile(path: string, content: string | Buffer): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing || existing.isFile()) {
    return writePrivateFile(existing ? realpathSync(path) : path, content);
  }
  try {
    writeFileSync(path, content);
  } catch (thrown) {
    throw new UsageError(`cannot write ${path}: ${fileProblem(thrown)}`);
  }
}

/** The names in a folder, sorted; none when it does not exist. */
export function listFolder(path: string): string[] {
  try {
    return readdirSync(path).sort();
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOENT') return [];
    throw new UsageError(`cannot read ${path}: ${fileProblem(thrown)}`);
  }
}

/** Reads one of our stored JSON files; undefined when it does not exist. */
export function readStored<T extends { version: number }>(
  path: string,
  version: T['version'],
): T | undefined {
  let stored: Partial<T> | null;
  try {
    stored = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')) as Partial<T> | null;
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOENT') return undefined;
    const problem = thrown instanceof SyntaxError ? 'it is not valid JSON' : fileProblem(thrown);
    throw new UsageError(`cannot read ${path}: ${problem}`, 'repair the file, or remove it');
  }
  if (typeof stored?.version !== 'number') {
    throw new UsageError(`${path} has no format version`, 'repair the file, or remove it');
  }
  if (stored.version > version) {
    throw new UsageError(`${path} was written by a newer emsctl`, 'upgrade emsctl to read it');
  }
  return stored as T;
}

export function writeStored(path: string, content: { version: number }): void {
  writePrivateFile(path, `${JSON.stringify(content, null, 2)}\n`);
}

export function isProcessAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return !hasEndedUnreaped(pid);
  } catch (thrown) {
    return errorCode(thrown) === 'EPERM';
  }
}

/** In a container without an init, an orphan that has ended keeps its id for ever. */
function hasEndedUnreaped(pid: number): boolean {
  return (
    process.platform === 'linux' && /\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'latin1'))
  );
}
