import { InvalidInputError, UsageError, VerdictError } from '../../core/errors.js';
import { lazy } from '../../core/lazy.js';
import { EXIT_CODES } from '../../core/outcome.js';
import type { Service, Surroundings } from '../../services/service.js';
import type { Context, Flags } from '../context.js';
import { clientOf } from '../send/sender.js';
import { openServiceRun } from '../send/service-run.js';
import type { Check, Observation, Patient } from './check.js';
import { ehealthChecks } from './ehealth-checks.js';
import { hubChecks } from './hub-checks.js';
import { localChecks } from './local-checks.js';
import { ecallChecks, emresourceChecks } from './password-checks.js';

export interface Diagnosis extends Omit<Observation, 'status'> {
  service: string;
  check: string;
  status: NonNullable<Observation['status']> | 'failed';
}

const CHECKS: Readonly<Record<string, (patient: Patient) => AsyncGenerator<Check>>> = {
  smureg: ehealthChecks,
  emsr: ehealthChecks,
  ecall: ecallChecks,
  hub: hubChecks,
  emresource: emresourceChecks,
};

function failureOf(thrown: unknown): Observation & { exitCode: number } {
  if (thrown instanceof VerdictError) {
    const { outcome, code, hint } = thrown.verdict;
    return { exitCode: EXIT_CODES[outcome], message: thrown.message, code, hint };
  }
  if (thrown instanceof UsageError)
    return { exitCode: EXIT_CODES.usage, message: thrown.message, hint: thrown.hint };
  if (!(thrown instanceof InvalidInputError)) throw thrown;
  const [{ code, hint } = { code: undefined, hint: undefined }] = thrown.findings;
  return { exitCode: EXIT_CODES.usage, message: thrown.message, code, hint };
}

async function* checksFor(patient: Patient): AsyncGenerator<Check> {
  yield* localChecks(patient);
  yield* CHECKS[patient.service]?.(patient) ?? [];
}

/** One service's checks in the order a send would meet them, up to the first that fails. */
export async function* walk(
  context: Context,
  service: Service,
  surroundings: Surroundings,
  flags: Flags,
  named: boolean,
): AsyncGenerator<Diagnosis> {
  const closers: (() => Promise<void>)[] = [];
  const targets = async (): Promise<URL[]> =>
    (await clientOf(service)).targets(surroundings.settings);
  const run = lazy(async () => {
    const opened = await openServiceRun(context, surroundings, flags, await targets());
    closers.push(() => opened.journal.close());
    return opened;
  });
  const patient: Patient = {
    ...surroundings,
    service: service.name,
    named,
    targets,
    run,
    afterwards: (close) => closers.unshift(close),
  };
  try {
    for await (const [check, perform] of checksFor(patient)) {
      const about = { service: service.name, check };
      try {
        const seen = await perform();
        if (seen) yield { ...about, status: 'ok', ...seen };
        if (seen?.status === 'skipped') return;
      } catch (thrown) {
        const { exitCode, ...failure } = failureOf(thrown);
        context.exitWith(exitCode);
        return yield { ...about, ...failure, status: 'failed' };
      }
    }
  } finally {
    for (const close of closers) await close();
  }
}
