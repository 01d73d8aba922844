import { setTimeout as sleep } from 'node:timers/promises';
import { VerdictError } from '../core/errors.js';
import type { Verdict } from '../core/outcome.js';
import { AmqpSession, type AmqpTarget } from './amqp.js';

export interface Reconnecting {
  /** Aborted when the work is over. */
  signal: AbortSignal;
  /** How often the first connection is tried again. Later ones are tried until they open. */
  retries: number;
  longestWaitMs?: number;
  onWait?: (reason: Verdict, waitMs: number) => void;
  /** Sets up a new session; its consumers then run by themselves. */
  start(session: AmqpSession): Promise<void>;
  /** Finishes what is under way, before the session is closed. */
  finish?(session: AmqpSession): Promise<void>;
}

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 15_000;
/** A broker that is starting refuses logins and vhosts for a moment; one that means it goes on. */
const REFUSALS_TOLERATED = 5;
const STEADY_MS = 5000;

function untilEnded(session: AmqpSession, signal: AbortSignal): Promise<Verdict | undefined> {
  return new Promise((resolve) => {
    const stop = (): void => resolve(undefined);
    if (signal.aborted) return stop();
    signal.addEventListener('abort', stop, { once: true });
    void session.ended.then((reason) => {
      signal.removeEventListener('abort', stop);
      resolve(reason);
    });
  });
}

/** Keeps a session open until the signal, with back-off. Throws when the broker keeps refusing. */
export async function stayConnected(target: AmqpTarget, work: Reconnecting): Promise<void> {
  const { signal } = work;
  let everStarted = false;
  let failures = 0;
  let refusals = 0;
  while (!signal.aborted) {
    let session: AmqpSession | undefined;
    let reason: Verdict | undefined;
    try {
      session = await AmqpSession.open(target, signal);
      await work.start(session);
      everStarted = true;
      const since = Date.now();
      reason = await untilEnded(session, signal);
      if (Date.now() - since > STEADY_MS) failures = refusals = 0;
      await work.finish?.(session);
    } catch (thrown) {
      if (!(thrown instanceof VerdictError)) throw thrown;
      reason = thrown.verdict;
    } finally {
      await session?.close();
    }
    if (signal.aborted || !reason) return;
    refusals = reason.retry ? 0 : refusals + 1;
    const hopeless = everStarted
      ? refusals > REFUSALS_TOLERATED
      : !reason.retry || failures >= work.retries;
    if (hopeless) throw new VerdictError(reason);
    const backoff = Math.min(
      FIRST_WAIT_MS * 2 ** failures++,
      work.longestWaitMs ?? LONGEST_WAIT_MS,
    );
    const waitMs = Math.round(backoff * (0.75 + Math.random() / 2));
    work.onWait?.(reason, waitMs);
    await sleep(waitMs, undefined, { signal }).catch(() => undefined);
  }
}
