import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Header } from 'tar';
import { der } from '../../src/codecs/der.js';
import { OID } from '../../src/security/password-ciphers.js';
import { PKCS12_OID } from '../../src/security/pkcs12.js';

export const MIB = 2 ** 20;

export const times = (count, piece) =>
  Array.from({ length: count }, (_, index) => piece(index)).join('');

/** Each level names the one before it nine times. */
export const laughs = () =>
  `a0: &a0 [x]\n${times(12, (n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]\n`)}`;

export function tarHeader(path, size, more = {}) {
  const block = Buffer.alloc(512);
  new Header({ path, size, type: 'File', mode: 0o644, ...more }).encode(block);
  return block;
}

/** A .tar.gz with one file of `mebibytes`, made of gzip members so that it is quick to make. */
export function tarBomb(path, mebibytes) {
  // Noisy enough to pass for an ordinary file by its ratio alone.
  const filling = Buffer.alloc(MIB);
  for (let at = 0; at < MIB; at += 2000) filling[at] = (at * 31) % 251;
  return Buffer.concat([
    gzipSync(tarHeader(path, mebibytes * MIB)),
    ...Array(mebibytes).fill(gzipSync(filling)),
    gzipSync(Buffer.alloc(1024)),
  ]);
}

/** A zip whose directory lists the same 16 MiB of zeros many times, and may lie about its size. */
export function zipBomb(copies, statedSize) {
  const zip = Buffer.from(zipSync({ '0000.xsd': new Uint8Array(16 * MIB) }, { level: 1 }));
  const end = Buffer.from(zip.subarray(-22));
  const start = end.readUInt32LE(16);
  const entries = Array.from({ length: copies }, (_, index) => {
    const entry = Buffer.from(zip.subarray(start, -22));
    entry.write(String(index).padStart(4, '0'), 46);
    if (statedSize !== undefined) entry.writeUInt32LE(statedSize, 24);
    return entry;
  });
  for (const offset of [8, 10]) end.writeUInt16LE(copies, offset);
  end.writeUInt32LE(entries[0].length * copies, 12);
  return Buffer.concat([zip.subarray(0, start), ...entries, end]);
}

const SALT = Buffer.alloc(16);
const dataInfo = (content) =>
  der.sequence(der.oid(PKCS12_OID.data), der.explicit(0, der.octets(content)));

const pbes2 = (rounds) =>
  der.sequence(
    der.oid(OID.pbes2),
    der.sequence(
      der.sequence(der.oid(OID.pbkdf2), der.sequence(der.octets(SALT), der.integer(rounds))),
      der.sequence(der.oid(OID.aes256Cbc), der.octets(SALT)),
    ),
  );

/** What claims to be an encrypted PKCS#8 key. */
export const encryptedKey = (rounds) => der.sequence(pbes2(rounds), der.octets(SALT));

export function keystoreOf({ keys = [], safes = 1, macRounds }) {
  const bags = keys.map((key) =>
    der.sequence(der.oid(PKCS12_OID.shroudedKeyBag), der.explicit(0, key)),
  );
  const content = der.sequence(...Array(safes).fill(dataInfo(der.sequence(...bags))));
  const digest = der.sequence(der.sequence(der.oid(OID.sha256), der.null()), der.octets(SALT));
  const mac = macRounds ? [der.sequence(digest, der.octets(SALT), der.integer(macRounds))] : [];
  return der.sequence(der.integer(3), dataInfo(content), ...mac);
}

export const pem = (label, bytes) =>
  `-----BEGIN ${label}-----\n${bytes.toString('base64').replace(/.{64}/g, '$&\n').trim()}\n-----END ${label}-----\n`;

/** A CMS signed message that starts well, and goes on with `rest`. */
export const cmsWith = (rest) =>
  Buffer.concat([
    Buffer.of(0x30, 0x80),
    der.oid('1.2.840.113549.1.7.2'),
    Buffer.of(0xa0, 0x80),
    rest,
  ]);

export function signedDataWith(certificates) {
  const content = der.sequence(der.oid(PKCS12_OID.data), der.explicit(0, der.octets(SALT)));
  const set = der.tagged(0xa0, ...Array(certificates).fill(der.sequence()));
  const algorithms = [OID.sha256, '1.2.840.113549.1.1.1'].map((oid) => der.sequence(der.oid(oid)));
  const signer = der.sequence(der.integer(1), der.sequence(), ...algorithms, der.octets(SALT));
  const signedData = der.sequence(der.integer(1), der.set(), content, set, der.set(signer));
  return cmsWith(Buffer.concat([signedData, Buffer.alloc(4)]));
}
