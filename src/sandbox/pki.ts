import { join } from 'node:path';
import { lazy } from '../core/lazy.js';
import { issueCertificate, type CertificateRequest } from '../security/issue-certificate.js';
import type { Credential } from '../security/keystore.js';
import { writePkcs12 } from '../security/pkcs12-write.js';
import { writePrivateFile } from '../store/files.js';
import { quickRsaKey } from './quick-key.js';

/** Its keys protect nothing, and other tools must be able to open its keystores. */
const SANDBOX_KEYSTORE_PASSWORD = 'test';

/** A throw-away authority, and the files of what it issues. */
export class Pki {
  readonly authority: Promise<Credential>;
  /** For TLS on loopback. */
  readonly server: Promise<Credential>;
  readonly caFile: string;
  readonly passwordFile = lazy(() =>
    this.writeFile('keystore-password.txt', SANDBOX_KEYSTORE_PASSWORD),
  );

  constructor(private readonly folder: string) {
    this.caFile = join(folder, 'ca.pem');
    this.authority = this.issue({
      subject: [['CN', 'emsctl sandbox CA']],
      usages: ['keyCertSign', 'cRLSign'],
      authority: true,
    }).then((credential) => {
      writePrivateFile(this.caFile, String(credential.certificate));
      return credential;
    });
    this.server = this.issue({
      subject: [['CN', 'emsctl sandbox']],
      usages: ['digitalSignature', 'keyEncipherment'],
      tls: 'server',
      hosts: ['127.0.0.1', 'localhost'],
    });
  }

  /** A new key and its certificate, from the authority unless the request has another issuer. */
  async issue(request: CertificateRequest): Promise<Credential> {
    const key = await quickRsaKey();
    return issueCertificate({
      issuer: request.authority ? undefined : this.authority,
      ...request,
      key,
    });
  }

  /** Writes a private file in the sandbox's folder, and gives its path. */
  writeFile(name: string, content: string | Buffer): string {
    const path = join(this.folder, name);
    writePrivateFile(path, content);
    return path;
  }

  writeKeystore(name: string, entries: Record<string, Credential>): string {
    return this.writeFile(name, writePkcs12(entries, SANDBOX_KEYSTORE_PASSWORD));
  }
}
