import { setTimeout as sleep } from 'node:timers/promises';
import type { Output } from '../../terminal/output.js';

/** Spaces starts evenly. A slow answer is not made up for with a burst. */
export class Pace {
  private due = 0;

  constructor(private readonly perSecond: number | undefined) {}

  async wait(signal: AbortSignal): Promise<void> {
    if (this.perSecond === undefined) return;
    const start = Math.max(this.due, performance.now());
    this.due = start + 1000 / this.perSecond;
    while (performance.now() < start && !signal.aborted) {
      const waitMs = Math.min(Math.ceil(start - performance.now()), 3_600_000);
      await sleep(waitMs, undefined, { signal }).catch(() => undefined);
    }
  }
}

/** For a loop that never waits: now and then lets Ctrl-C in, and a slow reader catch up. */
export function breather(out: Output): () => Promise<void> | undefined {
  let turns = 0;
  return () => (++turns % 256 === 0 ? out.flushed() : undefined);
}

/** Work that is under way, and is reported in the order in which it was started. */
export class InOrder {
  private readonly waiting: Promise<void>[] = [];
  /** The first thing that any of it threw. */
  failure?: { thrown: unknown };

  add<T>(work: Promise<T> | T, report: (result: T) => void): void {
    const before = this.waiting.at(-1);
    const settled = Promise.resolve(work).then(
      (result) => ({ result }),
      (thrown: unknown) => void (this.failure ??= { thrown }),
    );
    const reported = Promise.all([settled, before])
      .then(([done]) => done && report(done.result))
      .catch((thrown: unknown) => void (this.failure ??= { thrown }));
    this.waiting.push(reported);
  }

  /** Runs after the report of what was added last, unless something failed. */
  afterLast(action: () => void): void {
    void this.waiting.at(-1)?.then(() => this.failure ?? action());
  }

  /** Resolves once at most `count` are still to be reported. */
  async atMost(count: number): Promise<void> {
    while (this.waiting.length > count) await this.waiting.shift();
  }
}
