import { X509Certificate } from 'node:crypto';
import {
  contextTag,
  derChildren,
  derExplicit,
  derInteger,
  derOctets,
  derOid,
  derString,
  readDer,
  TAG,
  type DerNode,
} from '../codecs/der.js';
import { decodeText, looksBinary } from '../codecs/text.js';
import { UsageError } from '../core/errors.js';
import { DAY_MS, formatUtc } from '../core/time.js';
import { readUserFile } from '../store/files.js';

export type NamePart = readonly [type: string, value: string];

const NAME_TYPES: Record<string, string> = {
  '2.5.4.3': 'CN',
  '2.5.4.6': 'C',
  '2.5.4.7': 'L',
  '2.5.4.8': 'ST',
  '2.5.4.9': 'STREET',
  '2.5.4.10': 'O',
  '2.5.4.11': 'OU',
};

const KEY_USAGES = [
  'digitalSignature',
  'nonRepudiation',
  'keyEncipherment',
  'dataEncipherment',
  'keyAgreement',
  'keyCertSign',
  'cRLSign',
] as const;

export type KeyUsage = (typeof KEY_USAGES)[number];

const LONGEST_CHAIN = 8;

/** How long before a certificate expires its owner is warned. */
export const RENEWAL_NOTICE_MS = 30 * DAY_MS;

/** The parts of a certificate that Node does not hand out in their encoded form. */
export function certificateFields(certificate: X509Certificate): {
  serial: bigint;
  issuer: DerNode | undefined;
  subject: DerNode | undefined;
  extensions: DerNode | undefined;
} {
  const parts = derChildren(derChildren(readDer(certificate.raw))[0]);
  const [serial, , issuer, , subject] = parts[0]?.tag === contextTag(0) ? parts.slice(1) : parts;
  const extensions = parts.find(({ tag }) => tag === contextTag(3));
  return { serial: derInteger(serial), issuer, subject, extensions };
}

/** A distinguished name's parts, the most specific first. */
export function nameParts(name: DerNode | undefined): NamePart[] {
  return derChildren(name)
    .flatMap((relative) => derChildren(relative, TAG.set))
    .map((pair): NamePart => {
      const [type, value] = derChildren(pair);
      return [NAME_TYPES[derOid(type)] ?? `OID.${derOid(type)}`, derString(value)];
    })
    .reverse();
}

/** RFC 1779, as Java writes it. */
export function formatName(parts: readonly NamePart[]): string {
  const needsQuotes = /[,=+<>#;"\\\n]|^ | $| {2}/;
  const write = (value: string): string =>
    needsQuotes.test(value) ? `"${value.replace(/["\\]/g, '\\$&')}"` : value;
  return parts.map(([type, value]) => `${type}=${write(value)}`).join(', ');
}

export const subjectParts = (certificate: X509Certificate): NamePart[] =>
  nameParts(certificateFields(certificate).subject);

export const subjectName = (certificate: X509Certificate): string =>
  formatName(subjectParts(certificate));

export const issuerName = (certificate: X509Certificate): string =>
  formatName(nameParts(certificateFields(certificate).issuer));

export function commonName(certificate: X509Certificate): string {
  return subjectParts(certificate).find(([type]) => type === 'CN')?.[1] ?? subjectName(certificate);
}

/** What the key may be used for; undefined when the certificate does not restrict it. */
export function keyUsages(certificate: X509Certificate): KeyUsage[] | undefined {
  const { extensions } = certificateFields(certificate);
  const usage = (extensions ? derChildren(derExplicit(extensions, 3)) : [])
    .map((extension) => derChildren(extension))
    .find(([id]) => derOid(id) === '2.5.29.15');
  if (!usage) return undefined;
  const bits = readDer(derOctets(usage.at(-1))).content[1] ?? 0;
  return KEY_USAGES.filter((_, position) => bits & (0x80 >> position));
}

export function validityOf(certificate: X509Certificate): { from: Date; to: Date } {
  return { from: new Date(certificate.validFrom), to: new Date(certificate.validTo) };
}

/** "expired on ..." or "is not valid until ..."; undefined while it is valid. */
export function validityProblem(certificate: X509Certificate, at: Date): string | undefined {
  const { from, to } = validityOf(certificate);
  if (at > to) return `expired on ${formatUtc(to)}`;
  return at < from ? `is not valid until ${formatUtc(from)}` : undefined;
}

export function describeKey({ publicKey }: X509Certificate): string {
  const details = publicKey.asymmetricKeyDetails;
  const size = details?.modulusLength ?? details?.namedCurve ?? '';
  return `${publicKey.asymmetricKeyType?.toUpperCase()} ${size}`.trim();
}

function isIssuedBy(certificate: X509Certificate, issuer: X509Certificate): boolean {
  return issuer.ca && certificate.checkIssued(issuer) && certificate.verify(issuer.publicKey);
}

/** The leaf, then its issuers, as far as the pool has them. */
export function chainOf(
  leaf: X509Certificate,
  pool: readonly X509Certificate[],
): X509Certificate[] {
  const chain = [leaf];
  for (let last = leaf; chain.length < LONGEST_CHAIN;) {
    const issuer = pool.find(
      (each) => !chain.some(({ raw }) => raw.equals(each.raw)) && isIssuedBy(last, each),
    );
    if (!issuer) break;
    chain.push((last = issuer));
  }
  return chain;
}

/** Why a certificate cannot be trusted at an instant; undefined when it can. No revocation. */
export function trustProblem(
  leaf: X509Certificate,
  intermediates: readonly X509Certificate[],
  anchors: readonly X509Certificate[],
  at: Date,
): string | undefined {
  const chain = chainOf(leaf, [...anchors, ...intermediates]);
  for (const certificate of chain) {
    const problem = validityProblem(certificate, at);
    if (problem) return `the certificate of ${commonName(certificate)} ${problem}`;
    if (anchors.some(({ raw }) => raw.equals(certificate.raw))) return undefined;
  }
  const missing = issuerName(chain.at(-1) ?? leaf);
  return `the certificate of ${commonName(leaf)} leads to ${missing}, which is not trusted`;
}

/** A DER certificate; undefined when the bytes are something else. */
export function tryCertificate(bytes: Buffer | undefined): X509Certificate | undefined {
  try {
    const certificate = bytes && new X509Certificate(bytes);
    // Node reads the key and we read the names only on demand, and either can be damaged.
    return certificate?.publicKey && subjectName(certificate) + issuerName(certificate)
      ? certificate
      : undefined;
  } catch {
    return undefined;
  }
}

/** Every certificate in a PEM or DER file. */
function parseCertificates(bytes: Buffer): X509Certificate[] {
  if (looksBinary(bytes)) return [tryCertificate(bytes) ?? []].flat();
  const blocks = decodeText(bytes).text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END/g);
  return [...blocks].flatMap(
    ([, base64]) => tryCertificate(Buffer.from(base64 ?? '', 'base64')) ?? [],
  );
}

export function readCertificates(path: string, what: string): X509Certificate[] {
  const certificates = parseCertificates(readUserFile(path, what));
  if (certificates.length > 0) return certificates;
  const hint = 'it should be PEM, starting with -----BEGIN CERTIFICATE-----, or DER';
  throw new UsageError(`${what} ${path} holds no certificate`, hint);
}
