import type { X509Certificate } from 'node:crypto';
import { DerError } from '../../codecs/der.js';
import { InvalidInputError } from '../../core/errors.js';
import { warning, type Finding } from '../../core/findings.js';
import { formatUtc } from '../../core/time.js';
import { listOf } from '../../core/words.js';
import {
  commonName,
  describeKey,
  keyUsages,
  subjectName,
  trustProblem,
  validityProblem,
} from '../certificates.js';
import type { KeystoreEntry } from '../keystore.js';
import { decrypt, readEnvelopedData, type EnvelopedData } from './enveloped-data.js';
import { PSS_SALT_BYTES, readSignedData, type SignedData } from './signed-data.js';
import { cmsFailure, describeCertificateId, identifies, unsupported } from './structure.js';

export interface Trust {
  /** None: the signatures are checked, but not whose they are. */
  anchors: readonly X509Certificate[];
  now: Date;
}

/** What can be known of a sealed message without a key. */
export interface OuterLayer {
  signed: SignedData;
  signer: X509Certificate;
  envelope: EnvelopedData;
  /** Warnings only. */
  findings: Finding[];
}

export interface Unsealed {
  plaintext: Buffer;
  signer: X509Certificate;
  signingTime?: Date;
  /** Whether the signer's chain was followed to a trust anchor. */
  verified: boolean;
  /** Warnings only. */
  findings: Finding[];
}

const SMALLEST_RSA_BITS = 2048;
const CLOCK_SKEW_MS = 5 * 60_000;
const FRESH_MS = 5 * 60_000 + CLOCK_SKEW_MS;

function readLayer<T>(what: string, read: () => T): T {
  try {
    return read();
  } catch (thrown) {
    if (!(thrown instanceof DerError)) throw thrown;
    const hint = 'a sealed message is signed, encrypted and signed again; copy it in binary mode';
    throw cmsFailure('structure', `${what}: ${thrown.message}`, hint);
  }
}

function checkSigner(
  signer: X509Certificate,
  pool: readonly X509Certificate[],
  signedAt: Date,
  { anchors }: Trust,
): void {
  const refuse = (problem: string): InvalidInputError =>
    cmsFailure(
      'signer',
      `the certificate of ${commonName(signer)} ${problem}`,
      'the sender must seal with a valid eHealth authentication key',
    );
  const usages = keyUsages(signer) ?? ['digitalSignature'];
  if (!usages.includes('digitalSignature') && !usages.includes('nonRepudiation')) {
    throw refuse('may not be used for signing');
  }
  if ((signer.publicKey.asymmetricKeyDetails?.modulusLength ?? Infinity) < SMALLEST_RSA_BITS) {
    throw refuse(`has a key that is too short: ${describeKey(signer)}`);
  }
  const invalid = validityProblem(signer, signedAt);
  if (invalid) throw refuse(`${invalid}, and signed on ${formatUtc(signedAt)}`);
  const untrusted = anchors.length > 0 && trustProblem(signer, pool, anchors, signedAt);
  if (untrusted) {
    const hint = "if you trust this sender, give its authority's certificate with --trust";
    throw cmsFailure('untrusted', untrusted, hint);
  }
}

/** What opens here, but not in eHealth's own library. */
function departuresFromProfile(
  { scheme, signerId }: SignedData,
  envelope: EnvelopedData,
): string[] {
  const salt = scheme.saltLength ?? PSS_SALT_BYTES;
  return [
    scheme.name === 'ECDSA' && 'ECDSA',
    salt > PSS_SALT_BYTES && `a PSS salt of ${salt} bytes`,
    'keyIdentifier' in signerId && 'a signer named by key identifier',
    envelope.keyBytes !== 16 && `AES-${envelope.keyBytes * 8}`,
    envelope.recipients.some(({ oaepHash }) => oaepHash) && 'RSA-OAEP',
  ].filter((each) => each !== false);
}

/** Verifies the outer signature and its signer. Throws an InvalidInputError. */
export function openOuterLayer(bytes: Buffer, trust: Trust): OuterLayer {
  const signed = readLayer('this is no sealed message', () => readSignedData(bytes));
  const signer = readLayer('a certificate is damaged', () =>
    [...signed.certificates, ...trust.anchors].find((each) => identifies(signed.signerId, each)),
  );
  if (!signer) {
    const hint = 'the sender must put its certificate in the outer layer';
    throw cmsFailure('signer', "the message does not carry its signer's certificate", hint);
  }
  if (!signed.isSignedBy(signer)) {
    const hint = 'the message was changed after it was sealed: get it again from its sender';
    throw cmsFailure('outer-signature', 'the outer signature does not verify', hint);
  }
  readLayer('a certificate is damaged', () =>
    checkSigner(signer, signed.certificates, signed.signingTime ?? trust.now, trust),
  );
  const envelope = readLayer('it is signed, but not sealed', () =>
    readEnvelopedData(signed.content),
  );
  const departures = departuresFromProfile(signed, envelope);
  const findings: Finding[] = [];
  if (departures.length > 0) {
    const message = `it uses ${listOf(departures, 'and')}, which eHealth's library refuses`;
    const hint = 'seal with RSASSA-PSS (salt 32), RSA PKCS#1 v1.5 key transport and AES-128-CBC';
    findings.push(warning('cms/profile', message, { hint }));
  }
  return { signed, signer, envelope, findings };
}

function noMatchingKey({ recipients, otherRecipients }: EnvelopedData): InvalidInputError {
  if (recipients.length === 0 && otherRecipients[0]) {
    return unsupported(`a recipient reached by ${otherRecipients[0]}`);
  }
  const names = [
    ...recipients.map(({ id }) => describeCertificateId(id)),
    ...otherRecipients.map((method) => `a recipient reached by ${method}, which is not supported`),
  ];
  return cmsFailure(
    'no-matching-key',
    `no matching key: it is sealed for ${listOf(names.slice(0, 5), 'and') || 'nobody'}`,
    'give the keystore that holds that encryption key; emsctl inspect KEYSTORE lists its keys',
  );
}

/** One error for bad padding, a wrong key and a bad signature: telling them apart leaks content. */
function innerFailure(): InvalidInputError {
  return cmsFailure(
    'inner-layer',
    'the content cannot be decrypted, or its inner signature does not verify',
    'ask the sender to seal it again, for your current ETK',
  );
}

function readInnerLayer(padded: Buffer): SignedData {
  try {
    return readSignedData(padded);
  } catch (thrown) {
    throw thrown instanceof DerError || thrown instanceof InvalidInputError
      ? innerFailure()
      : thrown;
  }
}

function timeFindings(signingTime: Date | undefined, now: Date): Finding[] {
  const about = (message: string, hint: string): Finding[] => [
    warning('cms/signing-time', message, { hint }),
  ];
  if (!signingTime) {
    return about('it does not say when it was sealed', 'its certificates were checked for today');
  }
  const age = now.getTime() - signingTime.getTime();
  const sealed = `it was sealed on ${formatUtc(signingTime)}`;
  if (age < -CLOCK_SKEW_MS) return about(`${sealed}, in the future`, 'check both clocks');
  return age > FRESH_MS ? about(sealed, 'that is normal for a saved file, not for a reply') : [];
}

function unverifiedSigner(signer: X509Certificate): Finding {
  const message = `the signer is unverified: anyone could have made a certificate named ${commonName(signer)}`;
  const hint = "give --trust with the certificate of the signer's authority";
  return warning('cms/unverified-signer', message, { hint });
}

/** Opens all three layers, or throws an InvalidInputError and gives nothing. */
export async function unseal(
  bytes: Buffer,
  keys: readonly Pick<KeystoreEntry, 'certificate' | 'open'>[],
  trust: Trust,
): Promise<Unsealed> {
  const { signed, signer, envelope, findings } = openOuterLayer(bytes, trust);
  const [match] = envelope.recipients.flatMap((recipient) =>
    keys
      .filter(({ certificate }) => identifies(recipient.id, certificate))
      .map((entry) => ({ recipient, entry })),
  );
  if (!match) throw noMatchingKey(envelope);

  const { padded, wellPadded } = decrypt(envelope, match.recipient, (await match.entry.open()).key);
  const inner = readInnerLayer(padded);
  const pool = [signer, ...inner.certificates, ...signed.certificates];
  const author = readLayer('a certificate is damaged', () =>
    pool.find((each) => identifies(inner.signerId, each)),
  );
  if (!author || subjectName(author) !== subjectName(signer)) {
    throw cmsFailure(
      'signers-differ',
      `${commonName(signer)} signed the outer layer, and someone else the content`,
      'someone may have passed on a message as their own: get it from its author',
    );
  }
  if (!inner.isSignedBy(author) || !wellPadded) throw innerFailure();
  const signingTime = inner.signingTime ?? signed.signingTime;
  readLayer('a certificate is damaged', () =>
    checkSigner(author, pool, signingTime ?? trust.now, trust),
  );

  const verified = trust.anchors.length > 0;
  if (!verified) findings.push(unverifiedSigner(signer));
  findings.push(...timeFindings(signingTime, trust.now));
  return { plaintext: inner.content, signer, signingTime, verified, findings };
}
