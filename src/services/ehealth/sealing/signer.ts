import { formatUtc } from '../../../core/time.js';
import { commonName, subjectName } from '../../../security/certificates.js';
import type { Unsealed } from '../../../security/cms/unseal.js';

/** Who sealed a message, as `--json` gives it. */
export interface Signer {
  name: string;
  subject: string;
  /** Whether the chain leads to a trust anchor. */
  verified: boolean;
  signedAt?: string;
}

export function signerOf({
  signer,
  verified,
  signingTime,
}: Pick<Unsealed, 'signer' | 'verified' | 'signingTime'>): Signer {
  const signedAt = signingTime && formatUtc(signingTime);
  return { name: commonName(signer), subject: subjectName(signer), verified, signedAt };
}
