import { error, type Finding } from '../../core/findings.js';
import type { Outcome } from '../../core/outcome.js';
import { plural } from '../../core/words.js';
import type { CiReport } from '../ci-formats/case.js';
import type { Exchange } from './exchanges.js';

export type StepStatus = 'passed' | 'failed' | 'skipped';

export interface CheckResult {
  what: string;
  expected: string;
  actual: string;
  passed: boolean;
  line?: number;
  column?: number;
}

/** What reports know of a step. Every text in it has been masked. */
export interface StepResult {
  step: number;
  name: string;
  status: StepStatus;
  line?: number;
  /** Why it was skipped, or why its command could not run. */
  reason?: string;
  command?: string;
  startedAt?: string;
  durationMs?: number;
  outcome?: Outcome;
  code?: string;
  message?: string;
  hint?: string;
  checks: CheckResult[];
  exchanges: Exchange[];
}

export interface RunResult {
  scenario: string;
  description?: string;
  file: string;
  profile?: string;
  environment?: string;
  startedAt: string;
  durationMs: number;
  /** False too when it was interrupted. */
  passed: boolean;
  variables: Record<string, string>;
  steps: StepResult[];
}

export const describeCheck = ({ what, expected, actual }: CheckResult): string =>
  `${what}: expected ${expected}, got ${actual}`;

export const outcomeOf = ({ outcome, code }: StepResult): string =>
  [outcome, code].filter(Boolean).join(' ');

export function summaryOf({ steps }: RunResult): string {
  const counts = (['passed', 'failed', 'skipped'] as const).flatMap((status) => {
    const count = steps.filter((step) => step.status === status).length;
    return count > 0 ? [`${count} ${status}`] : [];
  });
  return `${plural(steps.length, 'step')}: ${counts.join(', ')}`;
}

/** What failed, each at its line of the scenario. */
function failuresOf(step: StepResult): Finding[] {
  if (step.status !== 'failed') return [];
  const { line, hint, reason, message } = step;
  if (reason) return [{ ...error('scenario/command', reason, { hint }), line }];
  return step.checks
    .filter(({ passed }) => !passed)
    .map((check) => {
      const said = check.what === 'outcome' && message ? `: ${message}` : '';
      const found = error('scenario/expectation', describeCheck(check) + said);
      return {
        ...found,
        hint: said ? hint : undefined,
        line: check.line ?? line,
        column: check.column,
      };
    });
}

export function toCiReport({ scenario, file, startedAt, steps }: RunResult): CiReport {
  return {
    title: scenario,
    startedAt,
    cases: steps.map((step) => ({
      name: `${step.step}. ${step.name}`,
      group: scenario,
      file,
      status: step.status,
      reason: step.status === 'skipped' ? step.reason : undefined,
      durationMs: step.durationMs,
      findings: failuresOf(step),
      output: step.command && `${step.command}\n${outcomeOf(step)}`,
    })),
  };
}
