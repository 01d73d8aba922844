import { setTimeout as sleep } from 'node:timers/promises';
import { InvalidInputError } from '../../core/errors.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { positionOf } from '../../core/source.js';
import { shellWord } from '../../terminal/safe-text.js';
import { runInside } from '../run-inside.js';
import { commandLineOf } from './command-line.js';
import { exchangesOf } from './exchanges.js';
import { execute } from './execute.js';
import { fitsWhere, Judge } from './judge.js';
import type { RunResult, StepResult } from './results.js';
import type { Run } from './run.js';
import type { Step } from './scenario/format.js';
import { textsOf } from './scenario/references.js';
import { MASK, textOf } from './variables.js';

/** The commands whose output is decrypted patient data. */
const DECRYPTING = ['emsr sheet', 'ehealth unseal'];

/** Words of ours, and the ids and times by which an entry is found again. */
const NEVER_SECRET = ['status', 'outcome', 'journalId', 'at', 'startedAt'];

type Performed = Pick<StepResult, 'status'> & Partial<StepResult>;

function masked<T>(data: T, mask: (text: string) => string): T {
  return JSON.parse(JSON.stringify(data), (key, value: unknown) =>
    typeof value === 'string' && !NEVER_SECRET.includes(key) ? mask(value) : value,
  ) as T;
}

class Performance {
  readonly results: StepResult[] = [];
  private readonly passedIds = new Set<string | undefined>();
  /** Why no further step runs, apart from those that always do. */
  private halted?: string;

  constructor(private readonly run: Run) {}

  async next(step: Step): Promise<StepResult> {
    const { scenario, context, variables } = this.run;
    const reason = this.reasonToSkip(step);
    const performed: Performed = reason ? { status: 'skipped', reason } : await this.attempt(step);
    const { status } = performed;
    const line = step.place && positionOf(step.place).line;
    const about = { step: step.number, name: step.name, status, line };
    const result = { ...about, ...performed, checks: performed.checks ?? [] };
    this.results.push({ ...result, exchanges: performed.exchanges ?? [] });
    if (status === 'passed') this.passedIds.add(step.id);
    if (status === 'failed') {
      context.exitWith(EXIT_CODES.invalid);
      // Going on with refused credentials could get the account locked.
      const hopeless = performed.reason !== undefined || performed.outcome === 'unauthenticated';
      const goesOn = (scenario.keepGoing || this.run.flags.keepGoing) && !hopeless;
      if (!goesOn) this.halted ??= `step ${step.number} failed`;
    }
    return masked(this.results.at(-1) as StepResult, variables.mask);
  }

  private reasonToSkip(step: Step): string | undefined {
    const { context, variables, scenario } = this.run;
    if (context.signal.aborted) return 'the run was interrupted';
    if (step.if && !variables.isTrue(step.if.text)) {
      const name = step.if.text;
      return name === 'sandbox' ? 'it is for the sandbox only' : `${name} is not set`;
    }
    if (this.halted && !step.always) return this.halted;
    const needed = scenario.steps.find(
      ({ id }) => step.needs.some(({ text }) => text === id) && !this.passedIds.has(id),
    );
    if (needed) return `it needs step ${needed.number}`;
    const [missing] = variables.missingIn(textsOf(step));
    return missing && `${missing} was not captured`;
  }

  private async attempt(step: Step): Promise<Performed> {
    const [startedAt, start] = [new Date().toISOString(), performance.now()];
    const elapsed = (): number => Math.round(performance.now() - start);
    try {
      return { startedAt, ...(await this.perform(step, elapsed)), durationMs: elapsed() };
    } catch (thrown) {
      // A captured value can make a command line that its command refuses.
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      return { status: 'failed', reason: thrown.message, hint: thrown.findings[0]?.hint };
    }
  }

  private async perform(step: Step, elapsed: () => number): Promise<Performed> {
    const { run } = this;
    const { context, variables } = run;
    if (step.kind === 'sleep') {
      const slept = await sleep(step.sleepMs, true, { signal: context.signal }).catch(() => false);
      return slept ? { status: 'passed' } : { status: 'skipped', reason: 'it was interrupted' };
    }
    const line = await commandLineOf(run, step, variables);
    if (line.contacts) context.hasSent = true;
    const execution = await execute(run, line, {
      wants: step.kind === 'wait' ? (row) => fitsWhere(step, row, variables) : undefined,
    });
    const { outcome, code, message, hint, exitCode, records } = execution;
    const command = ['emsctl', ...line.shown.map(variables.mask)].map(shellWord).join(' ');
    const facts = { command, outcome, code, message, hint, exchanges: exchangesOf(records) };
    if (!outcome) {
      context.exitWith(exitCode);
      return { ...facts, status: 'failed', reason: message ?? `the command exited ${exitCode}` };
    }
    if (step.kind === 'fault' && exitCode === 0) return { status: 'passed', command };
    const judge = new Judge(step, execution, variables, DECRYPTING.includes(line.name));
    const checks = judge
      .checks(elapsed())
      .map(({ place, ...check }) => ({ ...check, ...(place && positionOf(place)) }));
    return { ...facts, status: checks.every(({ passed }) => passed) ? 'passed' : 'failed', checks };
  }
}

/** A fault that no step used up would hit whoever uses the sandbox next. */
async function clearFaults({ scenario, env }: Run, results: readonly StepResult[]): Promise<void> {
  const injected = scenario.steps.some(
    ({ kind }, index) => kind === 'fault' && results[index]?.status === 'passed',
  );
  if (!injected) return;
  await runInside(['sandbox', 'fault', '--clear'], { env, signal: new AbortController().signal });
}

export function shownVariables({ scenario, variables }: Run): Record<string, string> {
  return Object.fromEntries(
    scenario.variables.flatMap(({ name }) => {
      const value = variables.get(name);
      return value ? [[name, variables.isSecret(name) ? MASK : variables.mask(textOf(value))]] : [];
    }),
  );
}

/** Runs the steps in order, one at a time, and tells `onStep` of each as it ends. */
export async function performAll(run: Run, onStep: (step: StepResult) => void): Promise<RunResult> {
  const { scenario, context, profile, environment, variables } = run;
  const [startedAt, start] = [new Date().toISOString(), performance.now()];
  const performing = new Performance(run);
  try {
    for (const step of scenario.steps) onStep(await performing.next(step));
  } finally {
    await clearFaults(run, performing.results);
  }
  // Masked once more: a later step may have captured a secret that an earlier answer holds.
  const steps = masked(performing.results, variables.mask);
  return {
    scenario: scenario.name,
    description: scenario.description,
    file: scenario.file,
    profile,
    environment,
    startedAt,
    durationMs: Math.round(performance.now() - start),
    passed: !context.signal.aborted && steps.every(({ status }) => status !== 'failed'),
    variables: shownVariables(run),
    steps,
  };
}
