import { formatDuration } from '../../core/duration.js';
import { formatAside } from '../../terminal/code-frame.js';
import { wrap } from '../../terminal/layout.js';
import type { Output } from '../../terminal/output.js';
import { safeLine } from '../../terminal/safe-text.js';
import { describeCheck, outcomeOf, summaryOf, type RunResult, type StepResult } from './results.js';
import type { Run } from './run.js';

const WIDTH = 80;
const MARGIN = ' '.repeat(11);
const COLOURS = { passed: 'green', failed: 'red', skipped: 'yellow' } as const;

type Style = Output['style'];

const indented = (text: string): string[] =>
  wrap(safeLine(text), WIDTH - MARGIN.length).map((line) => MARGIN + line);

function failureLines(step: StepResult, file: string): string[] {
  const failed = step.checks.filter(({ passed }) => !passed);
  const entry = step.exchanges.at(-1)?.journalId;
  const wrongOutcome = failed[0]?.what === 'outcome';
  const asides = {
    said: wrongOutcome ? step.message : undefined,
    hint: wrongOutcome || step.reason ? step.hint : undefined,
    ran: step.command,
    more: entry && `emsctl log show ${entry}`,
  };
  return [
    ...(step.reason ? [step.reason] : failed.map(describeCheck)).flatMap(indented),
    `${MARGIN}--> ${safeLine(file)}:${failed[0]?.line ?? step.line}`,
    ...Object.entries(asides).flatMap(([label, text]) =>
      text ? formatAside(label, text, WIDTH, MARGIN) : [],
    ),
  ];
}

function stepLines(step: StepResult, file: string, style: Style): string[] {
  const { status, durationMs, reason } = step;
  const took = durationMs === undefined ? '' : formatDuration(durationMs);
  const aside = status === 'skipped' ? reason : [outcomeOf(step), took].filter(Boolean).join(', ');
  const label = style[COLOURS[status]](status.padEnd(7)) + String(step.step).padStart(3);
  const names = indented(step.name);
  const detail = aside ? safeLine(`(${aside})`) : '';
  const fits = `${names.at(-1)} ${detail}`.length <= WIDTH;
  const lines = fits
    ? names.with(-1, `${names.at(-1)} ${style.dim(detail)}`.trimEnd())
    : [...names, ...indented(detail).map((line) => style.dim(line))];
  return [
    `${label} ${lines[0]?.trimStart()}`,
    ...lines.slice(1),
    ...(status === 'failed' ? failureLines(step, file) : []),
  ];
}

function stepToJson(scenario: string, { exchanges, ...step }: StepResult): object {
  return { scenario, ...step, journalIds: [...new Set(exchanges.map((each) => each.journalId))] };
}

/** Tells a person, or a reader of `--json`, how a run goes. */
export class Progress {
  private readonly out: Output;
  private readonly style: Style;

  constructor(private readonly run: Run) {
    this.out = run.context.out;
    this.style = run.flags.format ? this.out.noteStyle : this.out.style;
  }

  begin(): void {
    const { scenario, profile } = this.run;
    const title = safeLine(profile ? `${scenario.name}, with profile ${profile}` : scenario.name);
    this.write([...wrap(title, WIDTH).map((line) => this.style.bold(line)), '']);
  }

  step(step: StepResult): void {
    const { scenario } = this.run;
    if (this.out.asJson) this.out.json(stepToJson(scenario.name, step));
    else this.write(stepLines(step, scenario.file, this.style), step.status === 'failed');
  }

  end(result: RunResult): void {
    const colour = this.style[COLOURS[result.passed ? 'passed' : 'failed']];
    this.write(['', `${colour.bold(summaryOf(result))} in ${formatDuration(result.durationMs)}`]);
  }

  private write(lines: readonly string[], evenIfQuiet = false): void {
    const { out } = this;
    const { format } = this.run.flags;
    // GitHub reads commands from stderr too, and that format has a line for each step.
    if (out.asJson || format === 'github' || (out.quiet && !evenIfQuiet)) return;
    if (format || out.quiet) out.alert(lines);
    else out.styled(lines);
  }
}
