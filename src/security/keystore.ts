import type { KeyObject, X509Certificate } from 'node:crypto';
import { DerError } from '../codecs/der.js';
import { UsageError } from '../core/errors.js';
import { listOf } from '../core/words.js';
import { chainOf, keyUsages } from './certificates.js';
import { UnsupportedKeystoreError } from './password-ciphers.js';
import { looksLikePkcs12, readPkcs12, WrongPasswordError } from './pkcs12.js';

/** A private key with its certificate. */
export interface Credential {
  key: KeyObject;
  certificate: X509Certificate;
  /** From the certificate's issuer upwards, as far as they are known. */
  issuers: X509Certificate[];
}

export interface KeystoreEntry {
  alias?: string;
  certificate: X509Certificate;
  purpose: 'authentication' | 'encryption';
  open(): Promise<Credential>;
}

const JAVA_KEYSTORE = /^(feedfeed|cececece)/;

function explain(thrown: unknown, name: string): never {
  if (thrown instanceof WrongPasswordError) {
    throw new UsageError(
      `the password does not open the keystore ${name}`,
      'check EMSCTL_KEYSTORE_PASSWORD, or the file named by --keystore-password-file',
    );
  }
  if (thrown instanceof UnsupportedKeystoreError) {
    const hint = 'export it again with AES-256 and the usual number of rounds';
    throw new UsageError(`cannot open the keystore ${name}: ${thrown.message}`, hint);
  }
  if (thrown instanceof DerError) {
    const hint = 'copy it again, in binary mode';
    throw new UsageError(`the keystore ${name} is damaged: ${thrown.message}`, hint);
  }
  throw thrown;
}

/** Refuses what is no PKCS#12 file, before anyone is asked for its password. */
export function requirePkcs12(bytes: Buffer, name: string): void {
  if (looksLikePkcs12(bytes)) return;
  const hint = JAVA_KEYSTORE.test(bytes.toString('hex', 0, 4))
    ? 'it is a Java keystore: convert it with keytool -importkeystore -deststoretype pkcs12'
    : 'give the .p12 or .pfx file; from PEM, make one with openssl pkcs12 -export';
  throw new UsageError(`${name} is not a PKCS#12 keystore`, hint);
}

/** Both eHealth certificates allow keyEncipherment, so that alone does not tell them apart. */
function purposeOf(certificate: X509Certificate): KeystoreEntry['purpose'] {
  const usages = keyUsages(certificate);
  const encrypts = usages?.includes('keyEncipherment') && usages.includes('dataEncipherment');
  return encrypts ? 'encryption' : 'authentication';
}

export class Keystore {
  private constructor(
    readonly name: string,
    readonly entries: readonly KeystoreEntry[],
    readonly certificates: readonly X509Certificate[],
  ) {}

  static async open(bytes: Buffer, password: string, name: string): Promise<Keystore> {
    requirePkcs12(bytes, name);
    const fail = (thrown: unknown): never => explain(thrown, name);
    const contents = await readPkcs12(bytes, password).catch(fail);
    const pool = contents.certificates.map(({ certificate }) => certificate);
    const entries: KeystoreEntry[] = [];
    for (const bag of contents.keys) {
      const labelled = contents.certificates.filter(
        ({ localKeyId }) => localKeyId !== undefined && localKeyId === bag.localKeyId,
      );
      const key = labelled.length === 1 ? undefined : await bag.open().catch(fail);
      const certificate = key
        ? pool.find((each) => each.checkPrivateKey(key))
        : labelled[0]?.certificate;
      if (!certificate) continue;
      const open = async (): Promise<Credential> => {
        const opened = await bag.open().catch(fail);
        if (!certificate.checkPrivateKey(opened)) {
          fail(new DerError('a key does not belong to its certificate'));
        }
        return { key: opened, certificate, issuers: chainOf(certificate, pool).slice(1) };
      };
      entries.push({ alias: bag.alias, certificate, purpose: purposeOf(certificate), open });
    }
    return new Keystore(name, entries, pool);
  }

  /** The entry that signs: the one named, eHealth's `authentication`, or the only candidate. */
  signingEntry(alias?: string): KeystoreEntry {
    const named = (wanted: string): KeystoreEntry | undefined =>
      this.entries.find((entry) => entry.alias?.toLowerCase() === wanted.toLowerCase());
    const signers = this.entries.filter(
      ({ certificate }) => keyUsages(certificate)?.includes('digitalSignature') ?? true,
    );
    const only = signers.length === 1 ? signers[0] : undefined;
    const entry = alias === undefined ? (named('authentication') ?? only) : named(alias);
    if (entry) return entry;
    if (this.entries.length === 0) {
      const hint = 'give the keystore that was made with your certificate request';
      throw new UsageError(`the keystore ${this.name} holds no private key`, hint);
    }
    const aliases = listOf(this.entries.map((each) => each.alias ?? '(unnamed)'));
    const problem = alias === undefined ? 'no obvious signing key' : `no key named ${alias}`;
    throw new UsageError(`the keystore ${this.name} has ${problem}`, `give --key-alias ${aliases}`);
  }

  encryptionEntries(): KeystoreEntry[] {
    return this.entries.filter(({ purpose }) => purpose === 'encryption');
  }
}

/** A credential as TLS takes it. PEM, because Node's own `pfx` option fails on older stores. */
export function toPem({ key, certificate, issuers }: Credential): { key: string; cert: string } {
  return {
    key: key.export({ type: 'pkcs8', format: 'pem' }).toString(),
    cert: [certificate, ...issuers].map(String).join(''),
  };
}
