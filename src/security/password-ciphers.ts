import { createDecipheriv, hash, pbkdf2Sync } from 'node:crypto';
import { derChildren, derInteger, derOctets, derOid, TAG, type DerNode } from '../codecs/der.js';
import { MAX_KEY_DERIVATION_ROUNDS } from '../core/limits.js';

/** A keystore that is whole, but that we cannot or will not open. */
export class UnsupportedKeystoreError extends Error {}

export interface Digest {
  name: string;
  size: number;
  block: number;
}

const SHA1: Digest = { name: 'sha1', size: 20, block: 64 };
export const SHA256: Digest = { name: 'sha256', size: 32, block: 64 };

export const OID = {
  sha256: '2.16.840.1.101.3.4.2.1',
  pbes2: '1.2.840.113549.1.5.13',
  pbkdf2: '1.2.840.113549.1.5.12',
  hmacSha256: '1.2.840.113549.2.9',
  aes256Cbc: '2.16.840.1.101.3.4.1.42',
} as const;

export const DIGESTS: Record<string, Digest> = {
  '1.3.14.3.2.26': SHA1,
  '2.16.840.1.101.3.4.2.4': { name: 'sha224', size: 28, block: 64 },
  [OID.sha256]: SHA256,
  '2.16.840.1.101.3.4.2.2': { name: 'sha384', size: 48, block: 128 },
  '2.16.840.1.101.3.4.2.3': { name: 'sha512', size: 64, block: 128 },
};

const HMACS: Record<string, string> = {
  '1.2.840.113549.2.7': 'sha1',
  '1.2.840.113549.2.8': 'sha224',
  [OID.hmacSha256]: 'sha256',
  '1.2.840.113549.2.10': 'sha384',
  '1.2.840.113549.2.11': 'sha512',
};

type Cipher = readonly [name: string, keyBytes: number];

const PBES2_CIPHERS: Record<string, Cipher> = {
  '2.16.840.1.101.3.4.1.2': ['aes-128-cbc', 16],
  '2.16.840.1.101.3.4.1.22': ['aes-192-cbc', 24],
  [OID.aes256Cbc]: ['aes-256-cbc', 32],
  '1.2.840.113549.3.7': ['des-ede3-cbc', 24],
};

const LEGACY_CIPHERS: Record<string, Cipher> = {
  '1.2.840.113549.1.12.1.3': ['des-ede3-cbc', 24],
  '1.2.840.113549.1.12.1.4': ['des-ede-cbc', 16],
  '1.2.840.113549.1.12.1.5': ['rc2', 16],
  '1.2.840.113549.1.12.1.6': ['rc2', 5],
};

export const PURPOSE = { key: 1, iv: 2, mac: 3 } as const;

export function supported<T>(table: Record<string, T>, oid: string): T {
  const found = table[oid];
  if (found === undefined)
    throw new UnsupportedKeystoreError(`it uses the unknown algorithm ${oid}`);
  return found;
}

export function roundsOf(node: DerNode | undefined): number {
  const rounds = node ? Number(derInteger(node)) : 1;
  if (rounds >= 1 && rounds <= MAX_KEY_DERIVATION_ROUNDS) return rounds;
  throw new UnsupportedKeystoreError(
    `it asks for ${rounds} key-derivation rounds, and the limit is ${MAX_KEY_DERIVATION_ROUNDS}`,
  );
}

/** The rounds that an encryption algorithm asks for, found without doing any of them. */
export function roundsAskedBy(algorithm: DerNode | undefined): number {
  const [id, parameters] = derChildren(algorithm);
  const [first, second] = derChildren(parameters);
  return roundsOf(derOid(id) === OID.pbes2 ? derChildren(derChildren(first)[1])[1] : second);
}

/** A password as PKCS#12's own derivation takes it: UTF-16BE with a final zero. */
export function bmpPassword(password: string): Buffer {
  return Buffer.from(`${password}\0`, 'utf16le').swap16();
}

function repeatedHash(digest: Digest, input: Buffer, rounds: number): Buffer {
  const block = hash(digest.name, input, 'buffer');
  // Asking for a string is three times faster than having a Buffer allocated in each round.
  for (let round = 1; round < rounds; round++) {
    block.write(hash(digest.name, block, 'binary'), 'binary');
  }
  return block;
}

/** The key derivation of RFC 7292, appendix B. */
export function derivePkcs12Key(
  {
    digest,
    password,
    salt,
    rounds,
  }: { digest: Digest; password: Buffer; salt: Buffer; rounds: number },
  purpose: number,
  length: number,
): Buffer {
  const { block } = digest;
  const stretch = (bytes: Buffer): Buffer =>
    bytes.length === 0 ? bytes : Buffer.alloc(block * Math.ceil(bytes.length / block), bytes);
  const input = Buffer.concat([Buffer.alloc(block, purpose), stretch(salt), stretch(password)]);
  let output = Buffer.alloc(0);
  while (output.length < length) {
    const piece = repeatedHash(digest, input, rounds);
    output = Buffer.concat([output, piece]);
    for (let start = block; start < input.length; start += block) {
      for (let index = block - 1, carry = 1; index >= 0; index--) {
        carry += (input[start + index] ?? 0) + (piece[index % piece.length] ?? 0);
        input[start + index] = carry & 0xff;
        carry >>= 8;
      }
    }
  }
  return output.subarray(0, length);
}

async function decryptCbc(name: string, key: Buffer, iv: Buffer, data: Buffer): Promise<Buffer> {
  if (name !== 'rc2') {
    const decipher = createDecipheriv(name, key, iv);
    return Buffer.concat([decipher.update(data), decipher.final()]);
  }
  // Node's OpenSSL no longer has RC2, which Java long used for a keystore's certificates.
  const { default: rc2 } = await import('node-forge/lib/rc2.js');
  const { default: util } = await import('node-forge/lib/util.js');
  const decipher = rc2.createDecryptionCipher(key.toString('binary'), key.length * 8);
  decipher.start(iv.toString('binary'));
  decipher.update(util.createBuffer(data.toString('binary')));
  if (!decipher.finish()) throw new Error('bad decrypt');
  return Buffer.from(decipher.output.getBytes(), 'binary');
}

function decryptPbes2(
  parameters: DerNode | undefined,
  data: Buffer,
  password: string,
): Promise<Buffer> {
  const [derivation, encryption] = derChildren(parameters);
  const [derivationId, derivationParameters] = derChildren(derivation);
  supported({ [OID.pbkdf2]: true }, derOid(derivationId));
  const [salt, rounds, ...optional] = derChildren(derivationParameters);
  const hmac = optional.find(({ tag }) => tag === TAG.sequence);
  const digest = hmac ? supported(HMACS, derOid(derChildren(hmac)[0])) : 'sha1';
  const [cipherId, iv] = derChildren(encryption);
  const [name, keyBytes] = supported(PBES2_CIPHERS, derOid(cipherId));
  const key = pbkdf2Sync(password, derOctets(salt), roundsOf(rounds), keyBytes, digest);
  return decryptCbc(name, key, derOctets(iv), data);
}

/** Decrypts one part of a keystore under PBES2 or one of PKCS#12's own schemes. */
export function decryptWithPassword(
  algorithm: DerNode | undefined,
  data: Buffer,
  password: string,
): Promise<Buffer> {
  const [id, parameters] = derChildren(algorithm);
  if (derOid(id) === OID.pbes2) return decryptPbes2(parameters, data, password);
  const [name, keyBytes] = supported(LEGACY_CIPHERS, derOid(id));
  const [salt, rounds] = derChildren(parameters);
  const from = {
    digest: SHA1,
    password: bmpPassword(password),
    salt: derOctets(salt),
    rounds: roundsOf(rounds),
  };
  const key = derivePkcs12Key(from, PURPOSE.key, keyBytes);
  return decryptCbc(name, key, derivePkcs12Key(from, PURPOSE.iv, 8), data);
}
