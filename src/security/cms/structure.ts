import type { X509Certificate } from 'node:crypto';
import {
  contextTag,
  der,
  derChildren,
  DerError,
  derExplicit,
  derInteger,
  derOctets,
  derOid,
  readDer,
  TAG,
  type DerNode,
} from '../../codecs/der.js';
import { InvalidInputError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import { certificateFields, formatName, nameParts } from '../certificates.js';

export const CMS_OID = {
  data: '1.2.840.113549.1.7.1',
  signedData: '1.2.840.113549.1.7.2',
  envelopedData: '1.2.840.113549.1.7.3',
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  signingTime: '1.2.840.113549.1.9.5',
  algorithmProtection: '1.2.840.113549.1.9.52',
  rsa: '1.2.840.113549.1.1.1',
  rsaOaep: '1.2.840.113549.1.1.7',
  mgf1: '1.2.840.113549.1.1.8',
  rsaPss: '1.2.840.113549.1.1.10',
  ecdsaSha256: '1.2.840.10045.4.3.2',
  sha1: '1.3.14.3.2.26',
  sha256: '2.16.840.1.101.3.4.2.1',
  aes128Cbc: '2.16.840.1.101.3.4.1.2',
  subjectKeyIdentifier: '2.5.29.14',
} as const;

export const HASHES: Readonly<Record<string, string>> = {
  [CMS_OID.sha1]: 'sha1',
  [CMS_OID.sha256]: 'sha256',
  '2.16.840.1.101.3.4.2.2': 'sha384',
  '2.16.840.1.101.3.4.2.3': 'sha512',
};

export function cmsFailure(rule: string, message: string, hint: string): InvalidInputError {
  return new InvalidInputError(error(`cms/${rule}`, message, { hint }));
}

export function unsupported(what: string): InvalidInputError {
  const hint = 'eHealth seals with SHA-256, RSASSA-PSS, RSA key transport and AES-128-CBC';
  return cmsFailure('algorithm', `${what} is not supported`, hint);
}

/** An encoding in pieces, so that wrapping a large content in layer after layer copies nothing. */
export type Pieces = readonly Buffer[];

export function wrap(tag: number, ...parts: (Buffer | Pieces)[]): Pieces {
  const pieces = parts.flat();
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const size: number[] = [];
  for (let rest = length; rest > 0; rest = Math.floor(rest / 256)) size.unshift(rest % 256);
  const header = length < 0x80 ? [tag, length] : [tag, 0x80 | size.length, ...size];
  return [Buffer.from(header), ...pieces];
}

export function writeContentInfo(type: string, ...parts: (Buffer | Pieces)[]): Pieces {
  return wrap(TAG.sequence, der.oid(type), wrap(contextTag(0), wrap(TAG.sequence, ...parts)));
}

/** The parts of the SignedData or EnvelopedData that the bytes must be. */
export function readContentInfo(bytes: Buffer, type: 'signedData' | 'envelopedData'): DerNode[] {
  const [found, content] = derChildren(readDer(bytes));
  if (derOid(found) !== CMS_OID[type]) {
    throw new DerError(`it is not ${type === 'signedData' ? 'signed' : 'encrypted'} CMS data`);
  }
  return derChildren(derExplicit(content));
}

export interface Algorithm {
  oid: string;
  parameters?: DerNode;
}

export function readAlgorithm(node: DerNode | undefined): Algorithm {
  const [oid, parameters] = derChildren(node, node?.tag);
  return { oid: derOid(oid), parameters };
}

/** The hash of PSS or OAEP parameters; undefined unless it is known and the mask uses it too. */
export function paddingHash({ parameters }: Algorithm): string | undefined {
  const fields = derChildren(parameters);
  const [hash, mask] = [0, 1].map((number) => {
    const field = fields.find(({ tag }) => tag === contextTag(number));
    return field && readAlgorithm(derExplicit(field, number));
  });
  const hashOid = hash?.oid ?? CMS_OID.sha1;
  const maskOid = mask ? readAlgorithm(mask.parameters).oid : CMS_OID.sha1;
  return hashOid === maskOid ? HASHES[hashOid] : undefined;
}

/** How CMS names a signer or a recipient. */
export type CertificateId = { issuer: string; serial: bigint } | { keyIdentifier: string };

export function readCertificateId(node: DerNode | undefined): CertificateId {
  if (node?.tag !== TAG.sequence) return { keyIdentifier: derOctets(node).toString('hex') };
  const [issuer, serial] = derChildren(node);
  return { issuer: formatName(nameParts(issuer)), serial: derInteger(serial) };
}

export function writeCertificateId(certificate: X509Certificate): Buffer {
  const parts = derChildren(derChildren(readDer(certificate.raw))[0]);
  const [serial, , issuer] = parts[0]?.tag === contextTag(0) ? parts.slice(1) : parts;
  return der.sequence(...[issuer, serial].flatMap((part) => part?.encoded ?? []));
}

export function identifies(id: CertificateId, certificate: X509Certificate): boolean {
  const { serial, issuer, extensions } = certificateFields(certificate);
  if ('serial' in id) return id.serial === serial && id.issuer === formatName(nameParts(issuer));
  const extension = (extensions ? derChildren(derExplicit(extensions, 3)) : [])
    .map((each) => derChildren(each))
    .find(([oid]) => derOid(oid) === CMS_OID.subjectKeyIdentifier);
  const own = extension && readDer(derOctets(extension.at(-1))).content.toString('hex');
  return own === id.keyIdentifier;
}

export function describeCertificateId(id: CertificateId): string {
  if ('keyIdentifier' in id) return `key identifier ${id.keyIdentifier}`;
  const name = /^CN=(?:"([^"]*)"|([^,]*))/.exec(id.issuer);
  return `key ${id.serial} of ${name?.[1] ?? name?.[2] ?? id.issuer}`;
}
