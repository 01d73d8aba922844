import type { X509Certificate } from 'node:crypto';
import type { Credential } from '../keystore.js';
import { writeEnvelopedData } from './enveloped-data.js';
import { writeSignedData } from './signed-data.js';

/** Signs, encrypts for each recipient's encryption certificate, and signs again. Gives DER. */
export function seal(
  plaintext: Buffer,
  sender: Credential,
  recipients: readonly X509Certificate[],
  now = new Date(),
): Buffer {
  // eHealth's library wants the chain in order, and finds the root among its own anchors.
  const issuers = sender.issuers.filter((issuer) => issuer.subject !== issuer.issuer);
  const inner = writeSignedData([plaintext], sender, [], now);
  const envelope = writeEnvelopedData(inner, recipients);
  return Buffer.concat(writeSignedData(envelope, sender, [sender.certificate, ...issuers], now));
}
