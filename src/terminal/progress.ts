import { formatDuration } from '../core/duration.js';
import { plural } from '../core/words.js';
import type { Io, Output } from './output.js';

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1B[K';

/** A line at the foot of a terminal that says how far a batch is. Elsewhere it writes nothing. */
export class Progress {
  private readonly started = performance.now();
  private active: boolean;
  private visible = false;
  private drawnAt = this.started;

  /** Without a total, it only counts. */
  constructor(
    private readonly out: Output,
    private readonly io: Io,
    private readonly label: string,
    private readonly total?: number,
  ) {
    this.active = !!io.stderr.isTTY && io.env.TERM !== 'dumb' && !out.quiet && !out.verbose;
    if (this.active) out.beforeWrite = (stream) => stream.isTTY && this.erase();
  }

  show(done: number): void {
    if (!this.active) return;
    const now = performance.now();
    const erased = !this.visible && this.total !== undefined;
    if (!erased && now - this.drawnAt < REDRAW_MS) return;
    const line = this.describe(done, now - this.started);
    // A line that wraps could not be erased.
    this.io.stderr.write(ERASE_LINE + line.slice(0, (this.io.stderr.columns || 80) - 1));
    this.visible = true;
    this.drawnAt = now;
  }

  end(): void {
    this.erase();
    if (this.active) this.out.beforeWrite = undefined;
    this.active = false;
  }

  private describe(done: number, elapsedMs: number): string {
    const { label, total } = this;
    if (total === undefined) return `${label} ${plural(done, 'row')}`;
    const bar = '#'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '-');
    const leftMs = (elapsedMs / done) * (total - done);
    const left = elapsedMs > 1000 && leftMs >= 1000 ? `, ${formatDuration(leftMs)} left` : '';
    return `${label} [${bar}] ${done} of ${total}${left}`;
  }

  private erase(): void {
    if (this.visible) this.io.stderr.write(ERASE_LINE);
    this.visible = false;
  }
}
