import { crc32, inflateRawSync } from 'node:zlib';

// Written here because fflate inflates an entry to its end, whatever size the entry states.

export interface ZipEntry {
  path: string;
  size: number;
  /** Never gives, or works on, more than `size` bytes. */
  read(): Buffer;
}

const DIRECTORY_END = Buffer.from('PK\x05\x06', 'latin1');
const DIRECTORY_ENTRY = 0x02014b50;
const STORED = 0;

function contentOf(zip: Buffer, entry: Buffer, path: string, size: number): Buffer {
  const local = entry.readUInt32LE(42);
  const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
  // Deflate adds a few bytes at worst. More would be empty blocks, which only cost time.
  const packed = zip.subarray(start, start + Math.min(entry.readUInt32LE(20), 2 * size + 64));
  const content =
    entry.readUInt16LE(10) === STORED
      ? packed
      : inflateRawSync(packed, { maxOutputLength: size + 1 });
  if (content.length === size && crc32(content) === entry.readUInt32LE(16)) return content;
  throw new Error(`${path} is damaged`);
}

/** The entries of a zip archive below 4 GiB, from its directory. Throws when it is damaged. */
export function* zipEntries(zip: Buffer): Generator<ZipEntry> {
  const end = zip.lastIndexOf(DIRECTORY_END);
  if (end < 0) throw new Error('its end is missing');
  let rest = zip.subarray(zip.readUInt32LE(end + 16), end);
  for (let left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const entry = rest;
    if (entry.length < 46 || entry.readUInt32LE(0) !== DIRECTORY_ENTRY) {
      throw new Error('its directory is damaged, or is in the Zip64 form');
    }
    const pathEnd = 46 + entry.readUInt16LE(28);
    const [path, size] = [entry.toString('utf8', 46, pathEnd), entry.readUInt32LE(24)];
    yield { path, size, read: () => contentOf(zip, entry, path, size) };
    rest = entry.subarray(pathEnd + entry.readUInt16LE(30) + entry.readUInt16LE(32));
  }
}
