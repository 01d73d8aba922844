import { createHmac, createPrivateKey, type KeyObject, type X509Certificate } from 'node:crypto';
import {
  derChildren,
  DerError,
  derExplicit,
  derOctets,
  derOid,
  derString,
  readDer,
  TAG,
  type DerNode,
} from '../codecs/der.js';
import { MAX_KEYSTORE_ROUNDS } from '../core/limits.js';
import { tryCertificate } from './certificates.js';
import {
  bmpPassword,
  decryptWithPassword,
  derivePkcs12Key,
  DIGESTS,
  PURPOSE,
  roundsAskedBy,
  roundsOf,
  supported,
  UnsupportedKeystoreError,
} from './password-ciphers.js';

export const PKCS12_OID = {
  data: '1.2.840.113549.1.7.1',
  encryptedData: '1.2.840.113549.1.7.6',
  keyBag: '1.2.840.113549.1.12.10.1.1',
  shroudedKeyBag: '1.2.840.113549.1.12.10.1.2',
  certificateBag: '1.2.840.113549.1.12.10.1.3',
  x509Certificate: '1.2.840.113549.1.9.22.1',
  friendlyName: '1.2.840.113549.1.9.20',
  localKeyId: '1.2.840.113549.1.9.21',
} as const;

const MAX_SAFES = 8;
const MAX_BAGS = 256;

export class WrongPasswordError extends Error {}

interface BagLabels {
  alias?: string;
  localKeyId?: string;
}

export interface KeyBag extends BagLabels {
  /** Decrypts on demand: each key costs as much time as the rest of the file. */
  open(): Promise<KeyObject>;
}

export interface CertificateBag extends BagLabels {
  certificate: X509Certificate;
}

export interface Pkcs12Contents {
  keys: KeyBag[];
  certificates: CertificateBag[];
}

export function looksLikePkcs12(bytes: Buffer): boolean {
  return /^30(80|8[1-4].{2,8}|[0-7].)02010330/.test(bytes.toString('hex', 0, 12));
}

function checkMac(mac: DerNode, content: Buffer, password: string): void {
  const [digestInfo, salt, rounds] = derChildren(mac);
  const [algorithm, expected] = derChildren(digestInfo);
  const digest = supported(DIGESTS, derOid(derChildren(algorithm)[0]));
  const from = { digest, salt: derOctets(salt), rounds: roundsOf(rounds) };
  // Writers disagree on whether an empty password has its final zero.
  const forms = password === '' ? [bmpPassword(''), Buffer.alloc(0)] : [bmpPassword(password)];
  const matches = forms.some((form) => {
    const key = derivePkcs12Key({ ...from, password: form }, PURPOSE.mac, digest.size);
    return createHmac(digest.name, key).update(content).digest().equals(derOctets(expected));
  });
  if (!matches) throw new WrongPasswordError();
}

async function decrypt(
  algorithm: DerNode | undefined,
  data: DerNode | undefined,
  password: string,
): Promise<Buffer> {
  try {
    return await decryptWithPassword(algorithm, derOctets(data), password);
  } catch (thrown) {
    if (thrown instanceof UnsupportedKeystoreError || thrown instanceof DerError) throw thrown;
    throw new WrongPasswordError();
  }
}

/** Counts the rounds that a keystore asks for in all, before they are done. */
function roundsBudget(): (algorithm: DerNode | undefined) => void {
  let left = MAX_KEYSTORE_ROUNDS;
  return (algorithm) => {
    if ((left -= roundsAskedBy(algorithm)) >= 0) return;
    throw new UnsupportedKeystoreError(
      `it asks for more than ${MAX_KEYSTORE_ROUNDS} key-derivation rounds in all`,
    );
  };
}

function readSafe(safe: DerNode): { algorithm?: DerNode; data: DerNode | undefined } {
  const [type, content] = derChildren(safe);
  if (derOid(type) === PKCS12_OID.data) return { data: derExplicit(content) };
  supported({ [PKCS12_OID.encryptedData]: true }, derOid(type));
  const [, algorithm, data] = derChildren(derChildren(derExplicit(content))[1]);
  return { algorithm, data };
}

function labelsOf(attributes: DerNode | undefined): BagLabels {
  const labels: BagLabels = {};
  for (const each of attributes ? derChildren(attributes, TAG.set) : []) {
    const [id, values] = derChildren(each);
    const [value] = derChildren(values, TAG.set);
    if (derOid(id) === PKCS12_OID.friendlyName) labels.alias = derString(value);
    if (derOid(id) === PKCS12_OID.localKeyId) labels.localKeyId = derOctets(value).toString('hex');
  }
  return labels;
}

function keyBag(value: DerNode, labels: BagLabels, password: string | undefined): KeyBag {
  const open = async (): Promise<KeyObject> => {
    const [algorithm, data] = derChildren(value);
    const key = password === undefined ? value.encoded : await decrypt(algorithm, data, password);
    try {
      return createPrivateKey({ key, format: 'der', type: 'pkcs8' });
    } catch {
      throw new DerError('a private key is unreadable');
    }
  };
  let opened: Promise<KeyObject> | undefined;
  return { ...labels, open: () => (opened ??= open()) };
}

/** Checks a PKCS#12 file's integrity and lists what it holds. */
export async function readPkcs12(bytes: Buffer, password: string): Promise<Pkcs12Contents> {
  const [, authenticated, mac] = derChildren(readDer(bytes));
  const content = derOctets(derExplicit(derChildren(authenticated)[1]));
  if (mac) checkMac(mac, content, password);
  const safes = derChildren(readDer(content));
  if (safes.length > MAX_SAFES) {
    throw new UnsupportedKeystoreError(`it has more than ${MAX_SAFES} parts`);
  }
  const spend = roundsBudget();
  const parts = safes.map(readSafe);
  for (const { algorithm } of parts) if (algorithm) spend(algorithm);
  const contents: Pkcs12Contents = { keys: [], certificates: [] };
  let bags = 0;
  for (const { algorithm, data } of parts) {
    const plain = algorithm ? await decrypt(algorithm, data, password) : derOctets(data);
    for (const bag of derChildren(readDer(plain))) {
      if (++bags > MAX_BAGS) {
        throw new UnsupportedKeystoreError(`it has more than ${MAX_BAGS} keys and certificates`);
      }
      const [id, wrapped, attributes] = derChildren(bag);
      const type = derOid(id);
      const value = derExplicit(wrapped);
      const labels = labelsOf(attributes);
      if (type === PKCS12_OID.shroudedKeyBag) {
        spend(derChildren(value)[0]);
        contents.keys.push(keyBag(value, labels, password));
      }
      if (type === PKCS12_OID.keyBag) contents.keys.push(keyBag(value, labels, undefined));
      if (type !== PKCS12_OID.certificateBag) continue;
      const certificate = tryCertificate(derOctets(derExplicit(derChildren(value)[1])));
      if (!certificate) throw new DerError('a certificate is unreadable');
      contents.certificates.push({ ...labels, certificate });
    }
  }
  return contents;
}
