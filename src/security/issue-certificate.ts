import {
  createPublicKey,
  generateKeyPair,
  randomBytes,
  sign,
  X509Certificate,
  type KeyObject,
} from 'node:crypto';
import { isIP } from 'node:net';
import { promisify } from 'node:util';
import forge from 'node-forge';
import { der, derChildren, readDer } from '../codecs/der.js';
import { DAY_MS } from '../core/time.js';
import { subjectParts, type KeyUsage, type NamePart } from './certificates.js';
import type { Credential } from './keystore.js';

export interface CertificateRequest {
  /** The most specific part first. */
  subject: readonly NamePart[];
  usages: readonly KeyUsage[];
  /** Absent: self-signed. */
  issuer?: Credential | Promise<Credential>;
  authority?: boolean;
  tls?: 'server' | 'client';
  /** Host names and addresses, for a server. */
  hosts?: readonly string[];
  validFrom?: Date;
  validTo?: Date;
  /** Absent: a new RSA 2048 key. */
  key?: KeyObject;
}

const SHA256_WITH_RSA = '1.2.840.113549.1.1.11';

export async function generateRsaKey(modulusLength = 2048): Promise<KeyObject> {
  return (await promisify(generateKeyPair)('rsa', { modulusLength })).privateKey;
}

export function toForgeName(parts: readonly NamePart[]): forge.pki.CertificateField[] {
  return parts.toReversed().map(([shortName, value]) => ({
    shortName,
    value,
    // The declarations name the wrong enumeration for this property.
    valueTagClass: (shortName === 'C'
      ? forge.asn1.Type.PRINTABLESTRING
      : forge.asn1.Type.UTF8) as number,
  }));
}

function extensionsFor({ usages, authority, tls, hosts }: CertificateRequest): object[] {
  const altNames = hosts?.map((host) =>
    isIP(host) ? { type: 7, ip: host } : { type: 2, value: host },
  );
  return [
    { name: 'basicConstraints', cA: authority === true, critical: true },
    { name: 'keyUsage', critical: true, ...Object.fromEntries(usages.map((use) => [use, true])) },
    { name: 'subjectKeyIdentifier' },
    ...(tls ? [{ name: 'extKeyUsage', [`${tls}Auth`]: true }] : []),
    ...(altNames ? [{ name: 'subjectAltName', altNames }] : []),
  ];
}

function forgePublicKey(key: KeyObject): forge.pki.rsa.PublicKey {
  return forge.pki.publicKeyFromPem(
    createPublicKey(key).export({ type: 'spki', format: 'pem' }).toString(),
  );
}

/** Makes an RSA key and its certificate, valid by default from a day ago for a year. */
export async function issueCertificate(request: CertificateRequest): Promise<Credential> {
  const [key, issuer] = await Promise.all([request.key ?? generateRsaKey(), request.issuer]);
  const draft = forge.pki.createCertificate();
  const issuerKey = forgePublicKey(issuer?.key ?? key);
  const keyIdentifier = forge.pki.getPublicKeyFingerprint(issuerKey, { encoding: 'binary' });
  draft.publicKey = forgePublicKey(key);
  draft.serialNumber = `4${randomBytes(16).toString('hex').slice(1)}`;
  draft.validity.notBefore = request.validFrom ?? new Date(Date.now() - DAY_MS);
  draft.validity.notAfter = request.validTo ?? new Date(Date.now() + 365 * DAY_MS);
  draft.setSubject(toForgeName(request.subject));
  draft.setIssuer(toForgeName(issuer ? subjectParts(issuer.certificate) : request.subject));
  draft.setExtensions([
    ...extensionsFor(request),
    { name: 'authorityKeyIdentifier', keyIdentifier },
  ]);
  draft.signatureOid = draft.siginfo.algorithmOid = SHA256_WITH_RSA;
  draft.signature = '';

  // node-forge lays it out; Node signs it, fifty times faster.
  const unsigned = forge.asn1.toDer(forge.pki.certificateToAsn1(draft)).getBytes();
  const [body, algorithm] = derChildren(readDer(Buffer.from(unsigned, 'binary')));
  if (!body || !algorithm) throw new Error('node-forge made no certificate');
  const signature = sign('sha256', body.encoded, issuer?.key ?? key);
  const bits = der.tagged(0x03, Buffer.of(0), signature);
  return {
    key,
    certificate: new X509Certificate(der.sequence(body.encoded, algorithm.encoded, bits)),
    issuers: issuer ? [issuer.certificate, ...issuer.issuers] : [],
  };
}
