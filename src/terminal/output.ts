import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { Chalk, type ChalkInstance } from 'chalk';
import { errorCode, fileProblem } from '../core/errors.js';
import { inFileOrder, type Finding } from '../core/findings.js';
import { MAX_FINDINGS_PRINTED } from '../core/limits.js';
import type { Report, ReportTable } from '../core/report.js';
import { plural } from '../core/words.js';
import { formatAside, formatFinding } from './code-frame.js';
import { formatReport, formatTable } from './layout.js';
import { safeJson, safeLine, safeText } from './safe-text.js';

export interface OutputStream extends EventEmitter {
  write(content: string | Buffer, done?: () => void): void;
  isTTY?: boolean;
  columns?: number;
}

/** What a command reads and writes: the process, or a stand-in when one command runs another. */
export interface Io {
  readonly stdin: Readable & { isTTY?: boolean };
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  readonly env: Readonly<Record<string, string | undefined>>;
}

function styleFor(stream: OutputStream, env: Io['env']): ChalkInstance {
  const forced = !!env.FORCE_COLOR && !/^(0|false)$/.test(env.FORCE_COLOR);
  const wanted = forced || (stream.isTTY && env.TERM !== 'dumb');
  return new Chalk({ level: wanted && !env.NO_COLOR ? 1 : 0 });
}

const widthOf = (stream: OutputStream): number =>
  Math.max(40, (stream.isTTY && stream.columns) || 80);

const rank = ({ severity }: Finding): number => (severity === 'error' ? 0 : 1);

/** Data goes to stdout; progress, warnings and advice go to stderr. */
export class Output {
  asJson = false;
  quiet = false;
  verbose = false;
  /** Whether stdout takes no more, as after `| head`. */
  closed = false;
  /** Why it does not, unless its reader simply left. */
  writeProblem?: string;
  /** Called before anything is written, so that a progress bar can get out of the way. */
  beforeWrite?: (stream: OutputStream) => void;
  readonly style: ChalkInstance;
  private errorStyle?: ChalkInstance;

  constructor(private readonly io: Io) {
    this.style = styleFor(io.stdout, io.env);
    io.stdout.on('error', (thrown) => {
      this.closed = true;
      if (errorCode(thrown) !== 'EPIPE') this.writeProblem ??= fileProblem(thrown);
    });
  }

  /** Colours for stderr. */
  get noteStyle(): ChalkInstance {
    if (!this.errorStyle) this.io.stderr.on('error', () => undefined);
    return (this.errorStyle ??= styleFor(this.io.stderr, this.io.env));
  }

  /** What was asked for, exactly, even under `-q`. Only a terminal gets its controls spelt out. */
  data(content: string | Buffer): void {
    if (this.closed) return;
    this.beforeWrite?.(this.io.stdout);
    this.io.stdout.write(this.io.stdout.isTTY ? safeText(content.toString()) : content);
  }

  /** One line of JSON Lines. */
  json(value: unknown): void {
    this.data(`${safeJson(value)}\n`);
  }

  /** Resolves once all that was written has left this process, or never can. */
  flushed(): Promise<void> {
    return new Promise((resolve) => {
      if (this.closed) resolve();
      else this.io.stdout.write('', () => setImmediate(resolve));
    });
  }

  /** A result for a person, on stdout. The caller has made its text safe. */
  styled(lines: readonly string[]): void {
    if (this.quiet || this.closed) return;
    this.beforeWrite?.(this.io.stdout);
    this.io.stdout.write(`${lines.join('\n')}\n`);
  }

  line(text: string): void {
    this.styled([safeLine(text)]);
  }

  table(table: ReportTable): void {
    this.styled(formatTable(table, widthOf(this.io.stdout), this.style));
  }

  report(report: Pick<Report, 'title' | 'sections'>): void {
    this.styled(formatReport(report, widthOf(this.io.stdout), this.style));
  }

  /** Progress or advice, on stderr. */
  note(text: string): void {
    if (!this.quiet) this.alert([this.noteStyle.dim(safeLine(text))]);
  }

  /** Under `-v` only. */
  trace(text: string): void {
    if (this.verbose) this.alert([this.noteStyle.dim(safeText(text))]);
  }

  /** On stderr, even under `-q`. The caller has made its text safe. */
  alert(lines: readonly string[]): void {
    void this.noteStyle;
    this.beforeWrite?.(this.io.stderr);
    this.io.stderr.write(`${lines.join('\n')}\n`);
  }

  /** A failure and its next steps, by their labels. */
  error(message: string, asides: Record<string, string | undefined> = {}, label = 'error'): void {
    const { red, bold } = this.noteStyle;
    const below = Object.entries(asides).flatMap(([name, text]) =>
      text ? formatAside(name, text, widthOf(this.io.stderr)) : [],
    );
    this.alert([red.bold(safeLine(label)) + bold(`: ${safeLine(message)}`), ...below]);
  }

  /** Findings with their code frames: on stderr, unless they are the command's own result. */
  findings(
    findings: readonly Finding[],
    { source, asResult = false }: { source?: string; asResult?: boolean } = {},
  ): void {
    const wanted = findings.filter(({ severity }) => severity === 'error' || !this.quiet);
    if (wanted.length === 0) return;
    const width = widthOf(asResult ? this.io.stdout : this.io.stderr);
    const style = asResult ? this.style : this.noteStyle;
    const errorsFirst = wanted.toSorted((a, b) => rank(a) - rank(b));
    const lines = inFileOrder(errorsFirst.slice(0, MAX_FINDINGS_PRINTED)).flatMap((finding) => [
      ...formatFinding(finding, source, width, style),
      '',
    ]);
    const hidden = wanted.length - MAX_FINDINGS_PRINTED;
    if (hidden > 0) lines.push(`... and ${plural(hidden, 'more finding')}: --json lists them all`);
    if (asResult) this.styled(lines);
    else this.alert(lines);
  }
}
