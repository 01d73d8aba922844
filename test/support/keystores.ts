import { issueCertificate } from '../../src/security/issue-certificate.js';
import { writePkcs12 } from '../../src/security/pkcs12-write.js';
import { temporaryFile } from './temporary.js';

/** A self-signed keystore in the eHealth layout, with the password `test`. */
export async function makeKeystore(id = 'EHP=1990999036', more = {}) {
  const subject = [
    ['CN', id],
    ['OU', 'EXAMPLE'],
    ['OU', id],
    ['C', 'BE'],
  ];
  const authentication = await issueCertificate({ subject, usages: ['digitalSignature'], ...more });
  return temporaryFile('own.p12', writePkcs12({ authentication }, 'test'));
}
