import type { KeyObject } from 'node:crypto';
import forge from 'node-forge';
import { DAY_MS } from '../../../core/time.js';
import type { NamePart } from '../../../security/certificates.js';
import { issueCertificate, toForgeName } from '../../../security/issue-certificate.js';

/** A PKCS#10 request for a certificate that can log in to the hub, as PEM. */
export function certificateRequest(subject: readonly NamePart[], key: KeyObject): string {
  const own = forge.pki.privateKeyFromPem(key.export({ type: 'pkcs1', format: 'pem' }).toString());
  const request = forge.pki.createCertificationRequest();
  request.publicKey = forge.pki.setRsaPublicKey(own.n, own.e);
  request.setSubject(toForgeName(subject));
  const extensions = [
    { name: 'keyUsage', digitalSignature: true, keyEncipherment: true },
    { name: 'extKeyUsage', clientAuth: true },
  ];
  request.setAttributes([{ name: 'extensionRequest', extensions }]);
  request.sign(own, forge.md.sha256.create());
  return forge.pki.certificationRequestToPem(request).replaceAll('\r\n', '\n');
}

export async function selfSigned(
  subject: readonly NamePart[],
  key: KeyObject,
  days: number,
): Promise<string> {
  const { certificate } = await issueCertificate({
    subject,
    key,
    usages: ['digitalSignature', 'keyEncipherment'],
    tls: 'client',
    validTo: new Date(Date.now() + days * DAY_MS),
  });
  return certificate.toString();
}
