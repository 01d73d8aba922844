import type { X509Certificate } from 'node:crypto';
import { formatDuration } from '../../core/duration.js';
import { VerdictError } from '../../core/errors.js';
import { formatUtc } from '../../core/time.js';
import {
  commonName,
  RENEWAL_NOTICE_MS,
  validityOf,
  validityProblem,
} from '../../security/certificates.js';
import type { Observation } from './check.js';

/** Fails when a certificate is out of date, and warns a month ahead. */
export function checkDates(certificate: X509Certificate, howToRenew: string): Observation {
  const [name, { to }, now] = [commonName(certificate), validityOf(certificate), new Date()];
  const problem = validityProblem(certificate, now);
  if (problem) {
    const message = `the certificate of ${name} ${problem}`;
    throw new VerdictError({
      outcome: 'unauthenticated',
      message,
      hint: `check this machine's clock, then ${howToRenew}`,
    });
  }
  const left = to.getTime() - now.getTime();
  if (left > RENEWAL_NOTICE_MS) return { message: `${name}, valid until ${formatUtc(to)}` };
  return {
    status: 'warning',
    message: `${name} expires in ${formatDuration(left)}`,
    hint: howToRenew,
  };
}
