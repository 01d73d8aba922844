import { posix } from 'node:path';
import { errorMessage, UsageError } from '../../../core/errors.js';

export const MAX_ARCHIVE_BYTES = 512 * 1024 * 1024;
const MAX_SCHEMA_BYTES = 64 * 1024 * 1024;
/** A tar file has no directory: all of it is unpacked to find the schemas. */
const MAX_TAR_BYTES = 1024 * 1024 * 1024;
const MAX_ENTRIES = 50_000;
const PIECE_BYTES = 1024 * 1024;

/** Throws when an entry takes the archive beyond a limit. */
type Wanted = (path: string, size: number) => boolean;

class TooLarge extends Error {}

async function readZip(bytes: Buffer, wanted: Wanted): Promise<[string, Buffer][]> {
  const { zipEntries } = await import('../../../codecs/zip.js');
  const entries = [...zipEntries(bytes)].filter(({ path, size }) => wanted(path, size));
  return entries.map((entry) => [entry.path, entry.read()]);
}

async function readTar(bytes: Buffer, wanted: Wanted): Promise<[string, Buffer][]> {
  const [{ Parser }, { createGunzip }] = await Promise.all([import('tar'), import('node:zlib')]);
  const files: [string, Buffer][] = [];
  const unpacked = { stated: 0, seen: 0 };
  const count = (what: keyof typeof unpacked, size: number): void => {
    if ((unpacked[what] += size) > MAX_TAR_BYTES) throw new TooLarge('unpacks to more than 1 GiB');
  };
  const parser = new Parser({
    strict: true,
    // The parser would unpack these itself, all at once and without a limit.
    brotli: false,
    zstd: false,
    filter: (path, { size }) => (count('stated', size), wanted(path, size)),
    onReadEntry: (entry) => {
      const pieces: Buffer[] = [];
      entry.on('data', (piece) => pieces.push(piece));
      entry.on('end', () => files.push([entry.path, Buffer.concat(pieces)]));
    },
  });
  const isGzip = (start: Buffer): boolean => start[0] === 0x1f && start[1] === 0x8b;
  const pieces = isGzip(bytes) ? createGunzip({ chunkSize: PIECE_BYTES }).end(bytes) : [bytes];
  let problem: Error | undefined;
  parser.on('error', (thrown: Error) => (problem ??= thrown));
  for await (const piece of pieces as AsyncIterable<Buffer>) {
    if (unpacked.seen === 0 && isGzip(piece)) throw new Error('it is compressed twice');
    count('seen', piece.length);
    parser.write(piece);
    if (problem) throw problem;
  }
  parser.end();
  if (problem) throw problem;
  return files;
}

/** The wanted files of a zip or tar archive, in memory: no path in it ever reaches the disk. */
export async function readArchive(
  bytes: Buffer,
  name: string,
  isWanted: (path: string) => boolean,
): Promise<Map<string, Buffer>> {
  let [entries, unpacked] = [0, 0];
  const wanted: Wanted = (path, size) => {
    if (++entries > MAX_ENTRIES) throw new TooLarge(`holds more than ${MAX_ENTRIES} files`);
    if (!isWanted(path)) return false;
    if ((unpacked += size) <= MAX_SCHEMA_BYTES) return true;
    throw new TooLarge('holds schemas larger than 64 MiB');
  };
  const read = bytes.toString('latin1', 0, 2) === 'PK' ? readZip : readTar;
  const files = await read(bytes, wanted).catch((thrown: unknown) => {
    if (thrown instanceof TooLarge) {
      throw new UsageError(`${name} ${thrown.message}`, 'check the archive, or give its folder');
    }
    throw new UsageError(
      `${name} is not a whole zip or tar archive (${errorMessage(thrown)})`,
      'give a folder, a .zip, a .tar.gz, the URL of one, or a tag such as 3.4.1',
    );
  });
  return new Map(
    files.map(([path, content]) => [posix.normalize(path.replaceAll('\\', '/')), content]),
  );
}
