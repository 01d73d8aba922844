import { constants, createHash, sign, verify, type X509Certificate } from 'node:crypto';
import {
  contextTag,
  der,
  derChildren,
  DerError,
  derExplicit,
  derInteger,
  derOctets,
  derOid,
  derTime,
  TAG,
  type DerNode,
} from '../../codecs/der.js';
import { tryCertificate } from '../certificates.js';
import type { Credential } from '../keystore.js';
import {
  CMS_OID,
  HASHES,
  paddingHash,
  readAlgorithm,
  readCertificateId,
  readContentInfo,
  unsupported,
  wrap,
  writeCertificateId,
  writeContentInfo,
  type Algorithm,
  type CertificateId,
  type Pieces,
} from './structure.js';

export interface SignatureScheme {
  name: 'RSASSA-PSS' | 'RSA PKCS#1 v1.5' | 'ECDSA';
  hash: string;
  saltLength?: number;
}

export interface SignedData {
  content: Buffer;
  certificates: X509Certificate[];
  signerId: CertificateId;
  scheme: SignatureScheme;
  signingTime?: Date;
  /** Whether the content is what this certificate's key signed. */
  isSignedBy(certificate: X509Certificate): boolean;
}

export const PSS_SALT_BYTES = 32;
const DEFAULT_SALT_BYTES = 20;
const MAX_CERTIFICATES = 32;
const RSA_PKCS1 = /^1\.2\.840\.113549\.1\.1\.(1|11|12|13)$/;
const ECDSA = /^1\.2\.840\.10045\.(2\.1|4\.3\.[234])$/;

function schemeOf(digest: Algorithm, signature: Algorithm): SignatureScheme {
  const hash = HASHES[digest.oid];
  if (!hash || hash === 'sha1') throw unsupported(`the digest ${hash ?? digest.oid}`);
  if (RSA_PKCS1.test(signature.oid)) return { name: 'RSA PKCS#1 v1.5', hash };
  if (ECDSA.test(signature.oid)) return { name: 'ECDSA', hash };
  if (signature.oid !== CMS_OID.rsaPss) throw unsupported(`the signature ${signature.oid}`);
  if (paddingHash(signature) !== hash) throw unsupported('RSASSA-PSS with two different hashes');
  const salt = derChildren(signature.parameters).find(({ tag }) => tag === contextTag(2));
  const saltLength = salt ? Number(derInteger(derExplicit(salt, 2))) : DEFAULT_SALT_BYTES;
  // OpenSSL reads a negative length as "any".
  if (saltLength < 0 || saltLength > 1024) throw new DerError('a salt length is unreadable');
  return { name: 'RSASSA-PSS', hash, saltLength };
}

function verifies(
  { name, hash, saltLength }: SignatureScheme,
  signed: Buffer,
  signature: Buffer,
  { publicKey: key }: X509Certificate,
): boolean {
  if ((name === 'ECDSA') !== (key.asymmetricKeyType === 'ec')) return false;
  const padding = name === 'RSASSA-PSS' ? constants.RSA_PKCS1_PSS_PADDING : undefined;
  try {
    return verify(hash, signed, { key, padding, saltLength }, signature);
  } catch {
    return false;
  }
}

function readAttributes(node: DerNode): Map<string, DerNode | undefined> {
  const attributes = new Map<string, DerNode | undefined>();
  for (const attribute of derChildren(node, node.tag)) {
    const [oid, values] = derChildren(attribute);
    if (attributes.has(derOid(oid))) throw new DerError('a signed attribute appears twice');
    attributes.set(derOid(oid), derChildren(values, TAG.set)[0]);
  }
  return attributes;
}

/** The signed copy of the two algorithms, which keeps anyone from swapping them. */
function protects(protection: DerNode | undefined, ...used: Algorithm[]): boolean {
  if (!protection) return true;
  const named = derChildren(protection).map((each) => readAlgorithm(each).oid);
  return used.every(({ oid }, index) => named[index] === oid);
}

function readCertificateSet(node: DerNode | undefined): X509Certificate[] {
  const all = node ? derChildren(node, node.tag) : [];
  if (all.length > MAX_CERTIFICATES) throw new DerError('it carries too many certificates');
  return all.flatMap(({ encoded }) => tryCertificate(encoded) ?? []);
}

/** Reads signed content with one signer, and verifies nothing yet. Throws a DerError. */
export function readSignedData(bytes: Buffer): SignedData {
  const [, , encapsulated, ...rest] = readContentInfo(bytes, 'signedData');
  const [contentType, wrapped] = derChildren(encapsulated);
  if (!wrapped) throw new DerError('the signature is detached from its content');
  const content = derOctets(derExplicit(wrapped));
  const signers = derChildren(rest.at(-1), TAG.set);
  if (signers.length !== 1) throw new DerError(`it has ${signers.length} signers, not one`);

  const [, signerId, digestNode, ...tail] = derChildren(signers[0]);
  const attributesNode = tail[0]?.tag === contextTag(0) ? tail.shift() : undefined;
  const [digest, algorithm] = [readAlgorithm(digestNode), readAlgorithm(tail[0])];
  const signature = derOctets(tail[1]);
  const scheme = schemeOf(digest, algorithm);
  const attributes = attributesNode && readAttributes(attributesNode);
  const time = attributes?.get(CMS_OID.signingTime);
  const attributesAgree =
    !attributes ||
    (derOid(attributes.get(CMS_OID.contentType)) === derOid(contentType) &&
      protects(attributes.get(CMS_OID.algorithmProtection), digest, algorithm) &&
      derOctets(attributes.get(CMS_OID.messageDigest)).equals(
        createHash(scheme.hash).update(content).digest(),
      ));
  const signed = attributesNode ? der.tagged(TAG.set, attributesNode.content) : content;
  return {
    content,
    certificates: readCertificateSet(rest.find(({ tag }) => tag === contextTag(0))),
    signerId: readCertificateId(signerId),
    scheme,
    signingTime: time && derTime(time),
    isSignedBy: (certificate) =>
      verifies(scheme, signed, signature, certificate) && attributesAgree,
  };
}

const SHA256 = der.sequence(der.oid(CMS_OID.sha256), der.null());

const PSS = [
  der.oid(CMS_OID.rsaPss),
  der.sequence(
    der.explicit(0, SHA256),
    der.explicit(1, der.sequence(der.oid(CMS_OID.mgf1), SHA256)),
    der.explicit(2, der.integer(PSS_SALT_BYTES)),
  ),
];

/** Signs with SHA-256 and RSASSA-PSS, or ECDSA for an EC key. `carried` keeps its order. */
export function writeSignedData(
  content: Pieces,
  { key, certificate }: Credential,
  carried: readonly X509Certificate[],
  signingTime: Date,
): Pieces {
  const elliptic = key.asymmetricKeyType === 'ec';
  const algorithm = elliptic ? [der.oid(CMS_OID.ecdsaSha256)] : PSS;
  const digest = content.reduce((hash, piece) => hash.update(piece), createHash('sha256')).digest();
  const attribute = (oid: string, value: Buffer): Buffer =>
    der.sequence(der.oid(oid), der.set(value));
  const attributes = der.set(
    attribute(CMS_OID.contentType, der.oid(CMS_OID.data)),
    attribute(CMS_OID.signingTime, der.time(signingTime)),
    attribute(CMS_OID.messageDigest, der.octets(digest)),
    attribute(CMS_OID.algorithmProtection, der.sequence(SHA256, der.explicit(1, ...algorithm))),
  );
  const pss = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: PSS_SALT_BYTES };
  const signer = der.sequence(
    der.integer(1),
    writeCertificateId(certificate),
    SHA256,
    Buffer.concat([Buffer.of(contextTag(0)), attributes.subarray(1)]),
    der.sequence(...algorithm),
    der.octets(sign('sha256', attributes, { key, ...(!elliptic && pss) })),
  );
  return writeContentInfo(
    CMS_OID.signedData,
    der.integer(1),
    der.set(SHA256),
    wrap(TAG.sequence, der.oid(CMS_OID.data), wrap(contextTag(0), wrap(TAG.octetString, content))),
    carried.length > 0 ? der.tagged(contextTag(0), ...carried.map(({ raw }) => raw)) : [],
    der.set(signer),
  );
}
