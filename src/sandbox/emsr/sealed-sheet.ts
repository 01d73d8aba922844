import type { X509Certificate } from 'node:crypto';
import { kmehr } from '../../codecs/kmehr/message.js';
import { writeXml } from '../../codecs/xml/write.js';
import { InvalidInputError } from '../../core/errors.js';
import { formatWall, wallTimeIn } from '../../core/time.js';
import { checkEtk, readEtk } from '../../security/cms/etk.js';
import { seal } from '../../security/cms/seal.js';
import type { Credential } from '../../security/keystore.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { BELGIAN_TIME } from '../../services/emsr/protocol.js';
import type { XmlObject } from '../reply.js';

/** The certificate to seal for, or why the request's token cannot be used. */
export function recipientIn(
  token: Buffer,
  anchors: readonly X509Certificate[],
): X509Certificate | string {
  try {
    const etk = readEtk(token);
    const findings = checkEtk(etk, { anchors, now: new Date() });
    return findings.find(({ severity }) => severity === 'error')?.message ?? etk.certificate;
  } catch (thrown) {
    if (thrown instanceof InvalidInputError) return thrown.message;
    throw thrown;
  }
}

const coded = (scheme: string, version: string, value: string): XmlObject => ({
  '@S': scheme,
  '@SV': version,
  '#': value,
});

/** The reply's Kmehr element: the header in clear, and the folder sealed. */
export function sealedSheet(
  folder: XmlElement,
  registry: Credential,
  recipient: X509Certificate,
  callerNumber: string,
): XmlObject {
  const now = new Date();
  const [date, time] = formatWall(wallTimeIn(BELGIAN_TIME, now)).split('T');
  const sealed = seal(Buffer.from(writeXml(folder)), registry, [recipient]);
  const application = {
    'ns5:cd': coded('CD-HCPARTY', '1.15', 'application'),
    'ns5:name': 'EMSR stand-in',
  };
  const caller = {
    'ns5:id': coded('ID-HCPARTY', '1.0', callerNumber),
    'ns5:cd': coded('CD-HCPARTY', '1.15', 'org'),
  };
  return {
    'ns8:Kmehrmessage': {
      '@xmlns:ns5': kmehr.uri,
      'ns5:header': {
        'ns5:standard': { 'ns5:cd': coded('CD-STANDARD', '1.32', '20200901') },
        'ns5:id': coded('ID-KMEHR', '1.0', `sandbox.${now.getTime()}`),
        'ns5:date': date,
        'ns5:time': time,
        'ns5:sender': { 'ns5:hcparty': application },
        'ns5:recipient': { 'ns5:hcparty': caller },
      },
      'ns5:Base64EncryptedData': {
        'ns5:cd': coded('CD-ENCRYPTION-METHOD', '1.0', 'CMS'),
        'ns5:Base64EncryptedValue': sealed.toString('base64'),
      },
    },
  };
}
