import { InterruptedError, InvalidInputError, UsageError } from '../../core/errors.js';
import { error, type Finding } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { variableOf } from '../../core/settings.js';
import { positionOf } from '../../core/source.js';
import { kebabCase, listOf } from '../../core/words.js';
import { commandLineOf, NOT_YET_KNOWN, type CommandLine } from './command-line.js';
import { execute } from './execute.js';
import { admitAhead } from './guard.js';
import type { Run } from './run.js';
import type { Step } from './scenario/format.js';
import { commandTextsOf, namesIn, textsOf } from './scenario/references.js';

/** Commands whose message is built from what another one has stored. */
const BUILT_FROM: Record<string, string> = { 'ecall update': 'ecall insert' };

const mentionsUnknown = (text = ''): boolean => text.toUpperCase().includes(NOT_YET_KNOWN);

/** A finding about a step's message, moved to the scenario's line that caused it. */
function placed(found: Finding, step: Step, { input }: CommandLine): Finding {
  const { code, message, hint, line, column, path = '' } = found;
  if (line !== undefined && step.file) {
    const where = `line ${line} of ${step.file.text}`;
    return error(code, `${message} (${where})`, { place: step.file.place, hint });
  }
  const inInput = line === undefined ? undefined : input?.placeOf(line, column);
  const flag = `--${kebabCase(path.split('.').at(-1) ?? '')}`;
  const names = [flag, path];
  const word =
    step.words.findLast((_, index) => step.words[index - 1]?.text === flag) ??
    step.words.findLast(({ text }) => names.some((name) => text.startsWith(`${name}=`)));
  return error(code, message, { place: inInput ?? word?.place ?? step.place, hint });
}

function mustBuild(
  { kind, precheck: wanted, expect }: Step,
  line: CommandLine,
  earlier: readonly CommandLine[],
  inSandbox: boolean,
): boolean {
  if (kind === 'fault') return inSandbox;
  if (earlier.some(({ name }) => name === BUILT_FROM[line.name])) return false;
  const mayBeInvalid =
    expect.outcomes.length > 0
      ? expect.outcomes.includes('invalid')
      : expect.codes.some(({ text }) => text.includes('/'));
  return wanted && line.service !== undefined && line.hasDryRun && !mayBeInvalid;
}

/** Builds the step's message without sending it. `unknown` are the captures that it waits for. */
async function dryRun(
  run: Run,
  step: Step,
  line: CommandLine,
  unknown: readonly string[],
): Promise<Finding[]> {
  const { exitCode, findings, message = '', hint } = await execute(run, line, { dryRun: true });
  if (exitCode === EXIT_CODES.usage && !mentionsUnknown(message)) {
    return [error('scenario/command', message, { place: step.place, hint })];
  }
  if (exitCode !== EXIT_CODES.invalid) return [];
  const errors = findings.filter(({ severity }) => severity === 'error');
  const all = (errors.length > 0 ? errors : findings).map((found) => placed(found, step, line));
  if (unknown.length === 0) return all;
  // With values missing, only what is wrong on a line of the input that is complete is certain.
  const waiting = commandTextsOf(step)
    .filter((text) => namesIn([text]).some((name) => unknown.includes(name)))
    .map(({ place }) => place && positionOf(place).line);
  return all.filter(
    (found) =>
      found.place !== step.place &&
      !mentionsUnknown(found.message) &&
      !waiting.includes(found.line),
  );
}

function requireValues({ scenario }: Run, missing: ReadonlySet<string>): void {
  const wanted = scenario.variables.filter(({ name }) => missing.has(name));
  const [first] = wanted;
  if (!first) return;
  const described = wanted.map(({ name, help }) => (help ? `${name} (${help})` : name));
  throw new UsageError(
    `nothing was sent: there is no value for ${listOf(described, 'and')}`,
    `give --var ${first.name}=VALUE, a file with --vars, or ${variableOf(`var.${first.name}`)}`,
  );
}

async function requireAdmitted(run: Run, step: Step, line: CommandLine): Promise<void> {
  try {
    if (step.kind === 'fault' && !run.variables.isTrue('sandbox')) {
      const hint = 'run it against the sandbox, or give the step if: sandbox';
      throw new UsageError('only the sandbox takes faults', hint);
    }
    // An address that a step has yet to capture is guarded when it is used.
    if (![line.flags.profile, line.flags.endpoint].some((each) => mentionsUnknown(String(each)))) {
      await admitAhead(run, line);
    }
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    const why = thrown.message.replace(/^nothing was sent: /, '');
    throw new UsageError(`nothing was sent: ${why} (step ${step.number})`, thrown.hint);
  }
}

/**
 * Finds what would go wrong on our side, before anything is sent: an InvalidInputError for
 * mistakes in the scenario, a UsageError for missing values and forbidden or missing addresses.
 */
export async function precheck(run: Run): Promise<void> {
  const { scenario, variables, context } = run;
  const findings: Finding[] = [];
  const captured = new Set<string>();
  const missing = new Set<string>();
  const due: [Step, CommandLine][] = [];
  for (const step of scenario.steps) {
    const runs = !step.if || captured.has(step.if.text) || variables.isTrue(step.if.text);
    const absent = variables.missingIn(textsOf(step)).filter((name) => !captured.has(name));
    const unknown = namesIn(commandTextsOf(step)).filter(
      (name) => captured.has(name) || absent.includes(name),
    );
    try {
      const assumed = variables.assuming(unknown, NOT_YET_KNOWN);
      for (const text of textsOf(step)) assumed.text(text);
      const line = step.kind === 'sleep' ? undefined : await commandLineOf(run, step, assumed);
      if (line && runs) {
        due.push([step, line]);
        const earlier = due.map(([, each]) => each);
        if (mustBuild(step, line, earlier, variables.isTrue('sandbox')))
          findings.push(...(await dryRun(run, step, line, unknown)));
      }
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      findings.push(...thrown.findings);
    }
    if (context.signal.aborted) throw new InterruptedError();
    if (!runs) continue;
    for (const name of absent) missing.add(name);
    for (const { name } of step.captures) if (!variables.given.has(name)) captured.add(name);
  }
  if (findings.length > 0) {
    throw new InvalidInputError(
      findings.map((found) => ({
        ...found,
        message: variables.mask(found.message),
        hint: found.hint && variables.mask(found.hint),
      })),
    );
  }
  // A dry run needs no profile and no test data: it is how one learns what they are to be.
  if (run.flags.dryRun && !run.profile) return;
  for (const [step, line] of due) await requireAdmitted(run, step, line);
  if (!run.flags.dryRun) requireValues(run, missing);
  // A pipeline must not pass on a run that tests nothing.
  if (due.length === 0) throw new UsageError('no step would run', 'see the if of each step');
}
