import { setTimeout as sleep } from 'node:timers/promises';
import { orVerdict, UsageError } from './errors.js';
import {
  withoutMasked,
  type Attempt,
  type Channel,
  type Message,
  type Recorder,
} from './message.js';
import type { SendResult, Verdict } from './outcome.js';

/** One message's record in the journal. */
export interface JournalEntry extends Recorder {
  id: string;
  /** Resolves once the outcome is on disk. */
  close(result: SendResult): Promise<void>;
}

export interface DeliveryOptions {
  retries: number;
  /** Aborted on Ctrl-C: no further attempt starts. */
  signal?: AbortSignal;
  onRetry?: (verdict: Verdict, waitMs: number) => void;
}

const FIRST_WAIT_MS = 500;
const LONGEST_BACKOFF_MS = 8000;
/** A service that asks for a longer pause gets no retry: the caller decides when to come back. */
const LONGEST_RETRY_AFTER_MS = 30_000;

function waitBefore(retry: number, verdict: Verdict): number {
  const backoff = Math.min(FIRST_WAIT_MS * 2 ** retry, LONGEST_BACKOFF_MS);
  // Jitter keeps many scripts from coming back in step.
  return verdict.retryAfterMs ?? Math.round(backoff * (0.75 + Math.random() / 2));
}

/** A later failure says nothing about an attempt that may already have been stored. */
function keepUnknown(unknown: Verdict, last: Verdict): Verdict {
  if (last.outcome === 'accepted' || last.outcome === 'unknown') return last;
  const later = last.message ?? last.code ?? last.outcome;
  return { ...unknown, message: `${unknown.message}; a later attempt failed too: ${later}` };
}

/** Records, sends, interprets and records again, retrying where the channel says it may. */
export async function deliver(
  message: Message,
  channel: Pick<Channel, 'attempt'>,
  entry: JournalEntry,
  options: DeliveryOptions,
): Promise<SendResult> {
  const started = performance.now();
  let unknown: Verdict | undefined;
  let verdict: Verdict;
  let attempts = 0;
  let retries = 0;
  let afterRenewal = false;
  for (;;) {
    const attempt: Attempt = {
      number: ++attempts,
      afterUnknown: unknown !== undefined,
      afterRenewal,
      sending: (request) => entry.sending(request),
      answered: (reply) => entry.answered(reply),
    };
    try {
      verdict = await orVerdict(() => channel.attempt(message, attempt));
    } catch (thrown) {
      // A full disk now must not pass for "nothing was sent": the earlier attempt may be stored.
      if (!unknown || !(thrown instanceof UsageError)) throw thrown;
      verdict = { outcome: 'undelivered', message: thrown.message };
    }
    if (verdict.outcome === 'unknown') unknown = verdict;
    if (!verdict.retry || options.signal?.aborted) break;
    if (verdict.retry === 'now') {
      if (afterRenewal) break;
      afterRenewal = true;
      options.onRetry?.(verdict, 0);
      continue;
    }
    const waitMs = waitBefore(retries, verdict);
    if (retries++ >= options.retries || waitMs > LONGEST_RETRY_AFTER_MS) break;
    options.onRetry?.(verdict, waitMs);
    await sleep(waitMs, undefined, { signal: options.signal }).catch(() => undefined);
    if (options.signal?.aborted) break;
  }

  const final = unknown ? keepUnknown(unknown, verdict) : verdict;
  const result: SendResult = {
    service: message.service,
    operation: message.operation,
    outcome: final.outcome,
    id: message.id,
    code: final.code,
    message: withoutMasked(message, final.message),
    hint: final.hint,
    data: final.data,
    findings: [...message.findings, ...(final.findings ?? [])],
    journalId: entry.id,
    attempts,
    durationMs: Math.round(performance.now() - started),
  };
  await entry.close(result);
  return result;
}
