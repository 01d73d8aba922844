import type { Finding } from './findings.js';

export type Outcome =
  'accepted' | 'invalid' | 'refused' | 'unauthenticated' | 'undelivered' | 'unknown';

export const EXIT_CODES = {
  accepted: 0,
  invalid: 1,
  usage: 2,
  refused: 3,
  unauthenticated: 4,
  undelivered: 5,
  unknown: 6,
  bug: 70,
  interrupted: 130,
} as const;

export const OUTCOMES: readonly Outcome[] = [
  'accepted',
  'invalid',
  'refused',
  'unauthenticated',
  'undelivered',
  'unknown',
];

/** What one attempt to send came to. */
export interface Verdict {
  outcome: Outcome;
  /** The service's own code, or `area/rule` when the cause is on our side of the wire. */
  code?: string;
  message?: string;
  /** The next step for a person. */
  hint?: string;
  /** Goes to `--json`, never to the journal. */
  data?: Record<string, unknown>;
  findings?: Finding[];
  /**
   * Set when another attempt is harmless and may help. `backoff` waits first and counts against
   * `--retries`; `now` does neither, and is for the one repeat after a renewed token.
   */
  retry?: 'backoff' | 'now';
  retryAfterMs?: number;
}

/** The verdict on a step before the message, such as a login: it stores nothing, so nothing is in doubt. */
export function beyondDoubt(verdict: Verdict): Verdict {
  return verdict.outcome === 'unknown'
    ? { ...verdict, outcome: 'undelivered', retry: 'backoff' }
    : verdict;
}

/** What a send came to, after any retries. */
export interface SendResult extends Omit<Verdict, 'retry' | 'retryAfterMs'> {
  service: string;
  operation: string;
  id: string;
  findings: Finding[];
  journalId?: string;
  attempts?: number;
  durationMs?: number;
}
