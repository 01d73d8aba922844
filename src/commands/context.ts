import { UsageError } from '../core/errors.js';
import { EXIT_CODES } from '../core/outcome.js';
import { findHome, type Home } from '../store/home.js';
import { Output, type Io } from '../terminal/output.js';
import type { Prompter } from '../terminal/prompter.js';
import type { Overseer } from './overseer.js';

/** A command's options as commander gives them, in camel case. */
export type Flags = Readonly<Record<string, unknown>>;

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** What a command gets in place of globals. */
export class Context {
  readonly out: Output;
  readonly home: Home;
  /** Set once a message may have left: from then on the exit code is that of its outcome. */
  hasSent = false;
  private exitCode = 0;
  private stopping?: AbortController;

  constructor(
    readonly argv: readonly string[],
    readonly io: Io,
    private readonly outerSignal?: AbortSignal,
    readonly overseer?: Overseer,
  ) {
    this.out = new Output(io);
    this.home = findHome(io.env);
  }

  /** A command ends with the highest code that it was given. */
  exitWith(code: number): void {
    this.exitCode = Math.max(this.exitCode, code);
  }

  /** Aborted by Ctrl-C. Asking for it takes on the duty to stop; a second Ctrl-C ends at once. */
  get signal(): AbortSignal {
    if (this.outerSignal) return this.outerSignal;
    if (!this.stopping) {
      this.stopping = new AbortController();
      for (const name of STOP_SIGNALS) process.on(name, this.stop);
    }
    return this.stopping.signal;
  }

  get hasTerminal(): boolean {
    return !!this.io.stderr.isTTY && !!this.io.stdin.isTTY;
  }

  async prompter(): Promise<Prompter> {
    if (!this.hasTerminal) {
      throw new UsageError(
        'there is no terminal to ask at',
        'give the values as flags or in a file',
      );
    }
    return new (await import('../terminal/prompter.js')).Prompter(this.io);
  }

  async finish(): Promise<number> {
    await this.out.flushed();
    for (const name of STOP_SIGNALS) if (this.stopping) process.off(name, this.stop);
    if (this.out.writeProblem) {
      this.out.error(`cannot write to stdout: ${this.out.writeProblem}`);
      if (!this.hasSent) this.exitWith(EXIT_CODES.usage);
    }
    if (this.stopping?.signal.aborted) this.exitWith(EXIT_CODES.interrupted);
    return this.exitCode;
  }

  private readonly stop = (): void => {
    if (this.stopping?.signal.aborted) process.exit(EXIT_CODES.interrupted);
    this.stopping?.abort();
  };
}
