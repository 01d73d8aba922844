import type { X509Certificate } from 'node:crypto';
import { DerError } from '../../codecs/der.js';
import { InvalidInputError } from '../../core/errors.js';
import { error, warning, type Finding } from '../../core/findings.js';
import { DAY_MS, formatUtc } from '../../core/time.js';
import {
  commonName,
  describeKey,
  keyUsages,
  subjectName,
  trustProblem,
  tryCertificate,
  validityOf,
  validityProblem,
} from '../certificates.js';
import type { Credential } from '../keystore.js';
import { readSignedData, writeSignedData } from './signed-data.js';
import { identifies } from './structure.js';
import type { Trust } from './unseal.js';

/** An encryption token: someone's encryption certificate, signed by the platform. */
export interface Etk {
  bytes: Buffer;
  /** What messages are encrypted for. */
  certificate: X509Certificate;
  /** The owner's authentication certificate, when the token carries the one that issued it. */
  owner?: X509Certificate;
  /** The platform's registration authority, when its signature verifies. */
  authority?: X509Certificate;
  carried: X509Certificate[];
}

const EXPIRY_NOTICE_MS = 30 * DAY_MS;

/** Throws an InvalidInputError when the bytes are no ETK. */
export function readEtk(bytes: Buffer): Etk {
  try {
    const signed = readSignedData(bytes);
    const certificate = tryCertificate(signed.content);
    if (!certificate) throw new DerError('what it signs is not a certificate');
    const carried = signed.certificates;
    // Its issuer is no authority and has its own name, so ordinary path building cannot find it.
    const owner = carried.find(
      (each) =>
        subjectName(each) === subjectName(certificate) && certificate.verify(each.publicKey),
    );
    const authority = carried.find(
      (each) => identifies(signed.signerId, each) && signed.isSignedBy(each),
    );
    // Extensions are read on demand: a damaged one should show here.
    [certificate, ...carried].forEach(keyUsages);
    return { bytes, certificate, owner, authority, carried };
  } catch (thrown) {
    if (!(thrown instanceof DerError)) throw thrown;
    const hint = 'an ETK comes from the depot: emsctl ehealth etk --out my.etk';
    throw new InvalidInputError(error('etk/structure', `not an ETK: ${thrown.message}`, { hint }));
  }
}

/** What stands in the way of encrypting for a token. Revocation is not looked up. */
export function checkEtk(etk: Etk, { anchors, now }: Trust): Finding[] {
  const { certificate, owner, authority, carried } = etk;
  const subject = `the ETK of ${commonName(certificate)}`;
  const findings: Finding[] = [];
  const refuse = (rule: string, problem: string, hint: string): void => {
    findings.push(error(`etk/${rule}`, `${subject} ${problem}`, { hint }));
  };
  const again = 'get the current one: emsctl ehealth etk --refresh';

  const invalid = validityProblem(certificate, now) ?? (owner && validityProblem(owner, now));
  const { to } = validityOf(certificate);
  if (invalid) refuse('validity', invalid, again);
  else if (to.getTime() - now.getTime() < EXPIRY_NOTICE_MS) {
    const hint = 'its owner should renew the eHealth certificate, and keep the old keystore';
    findings.push(warning('etk/expiring', `${subject} expires on ${formatUtc(to)}`, { hint }));
  }
  const usages = keyUsages(certificate);
  if (!usages?.includes('keyEncipherment') || !usages.includes('dataEncipherment')) {
    refuse('key', 'holds a certificate that is not for encryption', again);
  } else if ((certificate.publicKey.asymmetricKeyDetails?.modulusLength ?? 0) < 2048) {
    const hint = 'only RSA keys of 2048 bits or more can be sealed for';
    refuse('key', `holds the key ${describeKey(certificate)}`, hint);
  }
  if (!owner) refuse('owner', "is not signed by its owner's authentication key", again);
  const untrusted =
    owner && !invalid && anchors.length > 0 && trustProblem(owner, carried, anchors, now);
  if (untrusted) {
    refuse('untrusted', `is not trusted: ${untrusted}`, "give --trust with its authority's root");
  }
  if (!authority) {
    const message = `the platform's signature on ${subject} does not verify`;
    findings.push(warning('etk/authority', message, { hint: again }));
  }
  return findings;
}

/** Makes a token as the platform's registration authority does. */
export function writeEtk(
  encryption: X509Certificate,
  owner: Pick<Credential, 'certificate' | 'issuers'>,
  authority: Credential,
): Buffer {
  const carried = [authority.certificate, owner.certificate, ...owner.issuers].filter(
    (each, index, all) => all.findIndex(({ raw }) => raw.equals(each.raw)) === index,
  );
  return Buffer.concat(writeSignedData([encryption.raw], authority, carried, new Date()));
}
