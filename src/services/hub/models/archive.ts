import { posix } from 'node:path';
import { errorMessage, UsageError } from '../../../core/errors.js';

export const MAX_ARCHIVE_BYTES = 512 * 1024 * 1024;
const MAX_UNPACKED_BYTES = 64 * 1024 * 1024;

type Wanted = (path: string, size: number) => boolean;

async function readZip(bytes: Buffer, wanted: Wanted): Promise<[string, Buffer][]> {
  const { unzipSync } = await import('fflate');
  const files = unzipSync(bytes, { filter: (file) => wanted(file.name, file.originalSize) });
  return Object.entries(files).map(([path, content]) => [path, Buffer.from(content)]);
}

async function readTar(bytes: Buffer, wanted: Wanted): Promise<[string, Buffer][]> {
  const { Parser } = await import('tar');
  const files: [string, Buffer][] = [];
  await new Promise((resolve, reject) => {
    const parser = new Parser({
      strict: true,
      filter: (path, entry) => wanted(path, entry.size),
      onReadEntry: (entry) => {
        const pieces: Buffer[] = [];
        entry.on('data', (piece) => pieces.push(piece));
        entry.on('end', () => files.push([entry.path, Buffer.concat(pieces)]));
      },
    });
    parser.on('error', reject).on('end', resolve);
    parser.end(bytes);
  });
  return files;
}

/** The wanted files of a zip or tar archive, in memory: no path in it ever reaches the disk. */
export async function readArchive(
  bytes: Buffer,
  name: string,
  isWanted: (path: string) => boolean,
): Promise<Map<string, Buffer>> {
  let unpacked = 0;
  const wanted: Wanted = (path, size) => isWanted(path) && (unpacked += size) <= MAX_UNPACKED_BYTES;
  const read = bytes.toString('latin1', 0, 2) === 'PK' ? readZip : readTar;
  const files = await read(bytes, wanted).catch((thrown: unknown) => {
    throw new UsageError(
      `${name} is not a whole zip or tar archive (${errorMessage(thrown)})`,
      'give a folder, a .zip, a .tar.gz, the URL of one, or a tag such as 3.4.1',
    );
  });
  if (unpacked > MAX_UNPACKED_BYTES) {
    throw new UsageError(`the schemas in ${name} are larger than 64 MiB`, 'check the archive');
  }
  return new Map(
    files.map(([path, content]) => [posix.normalize(path.replaceAll('\\', '/')), content]),
  );
}
