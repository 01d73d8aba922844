import {
  constants,
  createCipheriv,
  createDecipheriv,
  privateDecrypt,
  publicEncrypt,
  randomBytes,
  type KeyObject,
  type X509Certificate,
} from 'node:crypto';
import {
  contextTag,
  der,
  derChildren,
  DerError,
  derOctets,
  TAG,
  type DerNode,
} from '../../codecs/der.js';
import {
  CMS_OID,
  paddingHash,
  readAlgorithm,
  readCertificateId,
  readContentInfo,
  unsupported,
  wrap,
  writeCertificateId,
  writeContentInfo,
  type CertificateId,
  type Pieces,
} from './structure.js';

export interface Recipient {
  id: CertificateId;
  /** Absent: PKCS#1 v1.5. */
  oaepHash?: string;
  encryptedKey: Buffer;
}

export interface EnvelopedData {
  recipients: Recipient[];
  /** The recipients whose key is not carried by RSA, each by the name of its method. */
  otherRecipients: string[];
  keyBytes: number;
  iv: Buffer;
  ciphertext: Buffer;
}

const BLOCK_BYTES = 16;
const MAX_RECIPIENTS = 1000;
const PRIMITIVE_0 = 0x80;

const AES_CBC_KEY_BYTES: Readonly<Record<string, number>> = {
  [CMS_OID.aes128Cbc]: 16,
  '2.16.840.1.101.3.4.1.22': 24,
  '2.16.840.1.101.3.4.1.42': 32,
};

const OTHER_METHODS: Readonly<Record<number, string>> = {
  [contextTag(1)]: 'key agreement (an EC key)',
  [contextTag(2)]: 'a shared key (an unknown recipient)',
  [contextTag(3)]: 'a password',
};

function readRecipient(node: DerNode): Recipient | string {
  if (node.tag !== TAG.sequence) return OTHER_METHODS[node.tag] ?? 'an unknown method';
  const [, id, algorithmNode, key] = derChildren(node);
  const algorithm = readAlgorithm(algorithmNode);
  const oaepHash = algorithm.oid === CMS_OID.rsaOaep ? paddingHash(algorithm) : undefined;
  if (algorithm.oid !== CMS_OID.rsa && !oaepHash) return `the key transport ${algorithm.oid}`;
  return { id: readCertificateId(id), oaepHash, encryptedKey: derOctets(key) };
}

/** Throws a DerError when the bytes are something else. */
export function readEnvelopedData(bytes: Buffer): EnvelopedData {
  const [, ...parts] = readContentInfo(bytes, 'envelopedData');
  const [recipientSet, encrypted] = parts[0]?.tag === contextTag(0) ? parts.slice(1) : parts;
  const recipientNodes = derChildren(recipientSet, TAG.set);
  if (recipientNodes.length > MAX_RECIPIENTS) throw new DerError('it has too many recipients');
  const recipients = recipientNodes.map(readRecipient);
  const [, algorithmNode, content] = derChildren(encrypted);
  const algorithm = readAlgorithm(algorithmNode);
  const keyBytes = AES_CBC_KEY_BYTES[algorithm.oid];
  if (!keyBytes) throw unsupported(`the cipher ${algorithm.oid}`);
  const [iv, ciphertext] = [derOctets(algorithm.parameters), derOctets(content)];
  if (iv.length !== BLOCK_BYTES || ciphertext.length === 0 || ciphertext.length % BLOCK_BYTES) {
    throw new DerError('the encrypted content is not made of whole blocks');
  }
  return {
    recipients: recipients.filter((each) => typeof each !== 'string'),
    otherRecipients: recipients.filter((each) => typeof each === 'string'),
    keyBytes,
    iv,
    ciphertext,
  };
}

/** 1 for a zero byte and 0 for any other, without a branch. */
const isZero = (byte = 0): number => (byte - 1) >>> 31;

/** The key at the end of a PKCS#1 v1.5 block, or the decoy; the work is the same either way. */
function keyOrDecoy(block: Buffer, decoy: Buffer): Buffer {
  const start = block.length - decoy.length;
  let wrong = (block[0] ?? 1) | ((block[1] ?? 0) ^ 2) | (block[start - 1] ?? 1);
  for (let index = 2; index < start - 1; index++) wrong |= isZero(block[index]);
  const keep = -isZero(wrong);
  return Buffer.from(decoy.map((byte, at) => ((block[start + at] ?? 0) & keep) | (byte & ~keep)));
}

/** Bad RSA padding gives a random key, so that it fails later, as any other damage does. */
function contentKey({ oaepHash, encryptedKey }: Recipient, key: KeyObject, bytes: number): Buffer {
  const decoy = randomBytes(bytes);
  try {
    // Node refuses to remove PKCS#1 v1.5 padding itself.
    const padding = oaepHash ? constants.RSA_PKCS1_OAEP_PADDING : constants.RSA_NO_PADDING;
    const block = privateDecrypt({ key, padding, oaepHash }, encryptedKey);
    if (!oaepHash) return keyOrDecoy(block, decoy);
    return block.length === bytes ? block : decoy;
  } catch {
    return decoy;
  }
}

/**
 * Never fails: the content comes back with its padding still on it. The caller must treat
 * `wellPadded` exactly as it treats a bad signature, or its errors would reveal the content.
 */
export function decrypt(
  { keyBytes, iv, ciphertext }: EnvelopedData,
  recipient: Recipient,
  key: KeyObject,
): { padded: Buffer; wellPadded: boolean } {
  const secret = contentKey(recipient, key, keyBytes);
  const decipher = createDecipheriv(`aes-${keyBytes * 8}-cbc`, secret, iv).setAutoPadding(false);
  const padded = decipher.update(ciphertext);
  const count = padded.at(-1) ?? 0;
  let wrong = isZero(count) | ((BLOCK_BYTES - count) >>> 31);
  for (let back = 1; back <= BLOCK_BYTES; back++) {
    wrong |= ((padded.at(-back) ?? 0) ^ count) & ((back - count - 1) >> 31);
  }
  return { padded, wellPadded: wrong === 0 };
}

/** Encrypts with AES-128-CBC, the key carried to each recipient by RSA PKCS#1 v1.5. */
export function writeEnvelopedData(content: Pieces, to: readonly X509Certificate[]): Pieces {
  const [secret, iv] = [randomBytes(16), randomBytes(BLOCK_BYTES)];
  const cipher = createCipheriv('aes-128-cbc', secret, iv);
  const ciphertext = [...content.map((piece) => cipher.update(piece)), cipher.final()];
  const padding = constants.RSA_PKCS1_PADDING;
  const recipients = to.map((certificate) =>
    der.sequence(
      der.integer(0),
      writeCertificateId(certificate),
      der.sequence(der.oid(CMS_OID.rsa), der.null()),
      der.octets(publicEncrypt({ key: certificate.publicKey, padding }, secret)),
    ),
  );
  return writeContentInfo(
    CMS_OID.envelopedData,
    der.integer(0),
    der.set(...recipients),
    wrap(
      TAG.sequence,
      der.oid(CMS_OID.data),
      der.sequence(der.oid(CMS_OID.aes128Cbc), der.octets(iv)),
      wrap(PRIMITIVE_0, ciphertext),
    ),
  );
}
