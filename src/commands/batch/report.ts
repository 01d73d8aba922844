import { formatDuration } from '../../core/duration.js';
import type { Finding } from '../../core/findings.js';
import { MAX_FINDINGS_PRINTED } from '../../core/limits.js';
import { EXIT_CODES, OUTCOMES, type SendResult } from '../../core/outcome.js';
import { plural } from '../../core/words.js';
import { safeLine } from '../../terminal/safe-text.js';
import type { Context } from '../context.js';
import { resultToJson } from '../send/result.js';

/** How often the same finding about the same field is shown with its code frame. */
const REPEATS_SHOWN = { error: 20, warning: 3 };
const ROWS_LISTED = 10;
const EARLIER = 'accepted earlier';
const NOT_SENT = 'not sent';

/** Some row numbers, as in `3, 7-9 and 40 more`, in bounded memory. */
class RowList {
  count = 0;
  private unlisted = 0;
  private readonly spans: [number, number][] = [];

  /** `follows` when no other row lies between this one and the last that was added. */
  add(row: number, follows: boolean): void {
    this.count++;
    const last = this.spans.at(-1);
    if (last && (follows || last[1] === row) && this.unlisted === 0) last[1] = row;
    else if (this.spans.length < ROWS_LISTED) this.spans.push([row, row]);
    else this.unlisted++;
  }

  toString(): string {
    const spans = this.spans.map(([from, to]) => (from === to ? `${from}` : `${from}-${to}`));
    const more = this.unlisted > 0 ? ` and ${this.unlisted} more` : '';
    const listed = spans.join(', ') + more;
    return `${/^\d+$/.test(listed) ? 'row' : 'rows'} ${listed}`;
  }
}

/** Prints the findings, one result a row, and the summary. */
export class BatchReport {
  private readonly tally = new Map<string, RowList>();
  private readonly repeats = new Map<string, number>();
  private readonly shown = { error: 0, warning: 0 };
  private readonly hidden = new Map<string, number>();
  private readonly started = performance.now();
  private lastHeading?: string;
  private lastHint?: string;

  constructor(private readonly context: Context) {}

  /** For a person. What a thousand rows have in common is shown for the first few. */
  findings(findings: readonly Finding[]): void {
    if (findings.length === 0 || this.context.out.asJson) return;
    const wanted = findings.filter(({ severity, code, path }) => {
      const full = this.shown[severity] >= MAX_FINDINGS_PRINTED;
      const key = `${severity} ${code} ${path}`;
      const repeats = this.repeats.get(key) ?? 0;
      if (full || repeats >= REPEATS_SHOWN[severity]) {
        const label = `${severity}[${code}]`;
        this.hidden.set(label, (this.hidden.get(label) ?? 0) + 1);
        return false;
      }
      this.repeats.set(key, repeats + 1);
      return ++this.shown[severity];
    });
    this.context.out.findings(wanted);
  }

  /** Says how many findings were not shown since it was last asked. */
  endFindings(): void {
    for (const [label, count] of this.hidden) {
      this.context.out.note(`... and ${count} more of ${label}: --json lists them all`);
    }
    this.hidden.clear();
  }

  /** Counts a row's result, and prints it under `--json` only. */
  record(row: number, result: SendResult, skipped?: true): void {
    const { context } = this;
    const { outcome, code } = result;
    const earlier = skipped && outcome === 'accepted';
    const heading = earlier ? EARLIER : code === 'batch/not-sent' ? NOT_SENT : outcome;
    const rows = this.tally.get(heading) ?? new RowList();
    rows.add(row, heading === this.lastHeading);
    this.tally.set(heading, rows);
    this.lastHeading = heading;
    context.exitWith(EXIT_CODES[outcome]);
    if (context.out.asJson) context.out.json({ ...resultToJson(result), row, skipped });
  }

  /** Keeps a row without a result from being listed between its neighbours. */
  pass(): void {
    this.lastHeading = undefined;
  }

  /** Counts a row's result and prints it: acceptance on stdout, a failure on stderr. */
  show(row: number, result: SendResult, summary?: string, skipped?: true): void {
    const { out } = this.context;
    const { outcome, id, code, message, hint } = result;
    this.record(row, result, skipped);
    if (out.asJson || (outcome === 'accepted' && (skipped || out.quiet))) return;
    const what = `row ${row} ${id}`.trimEnd();
    if (outcome === 'accepted') {
      const about = [summary, message].filter(Boolean).join('; ');
      out.styled([
        `${out.style.green.bold(outcome)} ${safeLine(about ? `${what}: ${about}` : what)}`,
      ]);
      return;
    }
    const label = code ? `${outcome}[${code}]` : outcome;
    const fresh = hint === this.lastHint ? undefined : hint;
    out.error(`${what}: ${message ?? summary ?? outcome}`, { hint: fresh }, label);
    this.lastHint = hint;
  }

  count(heading: string): number {
    return this.tally.get(heading)?.count ?? 0;
  }

  rowsOf(heading: string): string {
    return String(this.tally.get(heading));
  }

  /** On stderr, so that stdout stays one line a row. Under `-q` only when something failed. */
  summarise(rows: number, advice?: string): void {
    const { out } = this.context;
    this.endFindings();
    const headings = [EARLIER, ...OUTCOMES, NOT_SENT].filter((each) => this.tally.has(each));
    const failed = headings.filter((each) => each !== EARLIER && each !== 'accepted');
    if (out.quiet && failed.length === 0) return;
    const counts = headings.map((heading) => `${this.count(heading)} ${heading}`).join(', ');
    const time = formatDuration(Math.max(1, performance.now() - this.started));
    out.alert([
      out.noteStyle.bold(`${plural(rows, 'row')} in ${time}: ${counts}`),
      ...failed.map((heading) => `  ${heading}: ${this.rowsOf(heading)}`),
      ...(advice ? [`  = hint: ${advice}`] : []),
    ]);
  }
}
