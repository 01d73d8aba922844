import { writeEtk } from '../../src/security/cms/etk.js';
import { generateRsaKey, issueCertificate } from '../../src/security/issue-certificate.js';

// Keys are slow to make and their identity matters to few tests, so certificates share them.
const keys = await Promise.all([1, 2, 3, 4, 5].map(() => generateRsaKey()));

const YEARS = { validFrom: new Date('2020-01-01'), validTo: new Date('2060-01-01') };

export const authority = (name, issuer, key = keys[0]) =>
  issueCertificate({
    subject: [['CN', name]],
    usages: ['keyCertSign'],
    authority: true,
    issuer,
    key,
    ...YEARS,
  });

export const root = await authority('Test root');
export const issuing = await authority('Test issuing CA', root, keys[1]);

export const signer = (name, more = {}) =>
  issueCertificate({
    subject: [
      ['CN', name],
      ['OU', name],
    ],
    usages: ['digitalSignature', 'nonRepudiation', 'keyEncipherment'],
    issuer: issuing,
    key: keys[2],
    ...YEARS,
    ...more,
  });

export const encryptionKey = (owner, more = {}) =>
  signer(/CN=(.*)/.exec(owner.certificate.subject)![1].replaceAll('\\', ''), {
    usages: ['keyEncipherment', 'dataEncipherment'],
    issuer: owner,
    key: keys[3],
    ...more,
  });

export const otherKey = keys[4];
export const sender = await signer('EHP=1990999135');
export const hospital = await signer('NIHII-HOSPITAL=71999140');
export const hospitalKey = await encryptionKey(hospital);
export const hospitalEtk = writeEtk(hospitalKey.certificate, hospital, sender);

export const entry = (credential) => ({
  certificate: credential.certificate,
  open: async () => credential,
});

export const trust = (anchors = [root.certificate]) => ({ anchors, now: new Date() });
