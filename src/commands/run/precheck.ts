import { InterruptedError, InvalidInputError, UsageError } from '../../core/errors.js';
import type { Finding } from '../../core/findings.js';
import { variableOf } from '../../core/settings.js';
import { listOf } from '../../core/words.js';
import { commandLineOf, NOT_YET_KNOWN } from './command-line.js';
import { admitAhead } from './guard.js';
import type { Run } from './run.js';
import { commandTextsOf, namesIn, textsOf } from './scenario/references.js';
import { buildOnTrial, mentionsUnknown, type Planned } from './trial-build.js';

interface Plan {
  due: Planned[];
  /** The mistakes in the steps' command lines. */
  findings: Finding[];
  /** The variables that a step needs, and that nothing will set. */
  missing: Set<string>;
}

async function planOf(run: Run): Promise<Plan> {
  const { scenario, variables } = run;
  const plan: Plan = { due: [], findings: [], missing: new Set() };
  const captured = new Set<string>();
  for (const step of scenario.steps) {
    const runs = !step.if || captured.has(step.if.text) || variables.isTrue(step.if.text);
    const absent = variables.missingIn(textsOf(step)).filter((name) => !captured.has(name));
    const unknown = namesIn(commandTextsOf(step)).filter(
      (name) => captured.has(name) || absent.includes(name),
    );
    try {
      const assumed = variables.assuming(unknown, NOT_YET_KNOWN);
      // Filling a text is what finds a wrong placeholder in it.
      for (const text of textsOf(step)) assumed.text(text);
      const line = step.kind === 'sleep' ? undefined : await commandLineOf(run, step, assumed);
      if (line && runs) plan.due.push({ step, line, unknown });
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      plan.findings.push(...thrown.findings);
    }
    if (!runs) continue;
    for (const name of absent) plan.missing.add(name);
    for (const { name } of step.captures) if (!variables.given.has(name)) captured.add(name);
  }
  return plan;
}

function requireValues({ scenario }: Run, missing: ReadonlySet<string>): void {
  const [first] = missing;
  if (first === undefined) return;
  const described = [...missing].map((name) => {
    const help = scenario.variables.find((variable) => variable.name === name)?.help;
    return help ? `${name} (${help})` : name;
  });
  throw new UsageError(
    `nothing was sent: there is no value for ${listOf(described, 'and')}`,
    scenario.variables.some(({ name }) => name === first)
      ? `give --var ${first}=VALUE, a file with --vars, or ${variableOf(`var.${first}`)}`
      : 'the step that captures it is skipped: give both steps the same if',
  );
}

async function requireAdmitted(run: Run, { step, line }: Planned): Promise<void> {
  try {
    // An address that a step has yet to capture is guarded when it is used.
    if (![line.flags.profile, line.flags.endpoint].some((each) => mentionsUnknown(String(each)))) {
      await admitAhead(run, line);
    }
    if (step.kind === 'fault' && !run.variables.isTrue('sandbox')) {
      const hint = 'run it against the sandbox, or give the step if: sandbox';
      throw new UsageError('only the sandbox takes faults', hint);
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
  const { flags, profile, context, variables } = run;
  const { due, findings, missing } = await planOf(run);
  // A dry run needs no profile and no test data: it is how one learns what they are to be.
  if (findings.length === 0 && (profile || !flags.dryRun)) {
    for (const planned of due) await requireAdmitted(run, planned);
  }
  findings.push(...(await buildOnTrial(run, due)));
  if (context.signal.aborted) throw new InterruptedError();
  if (findings.length > 0) {
    const { mask } = variables;
    throw new InvalidInputError(
      findings.map((each) => ({
        ...each,
        message: mask(each.message),
        hint: each.hint && mask(each.hint),
      })),
    );
  }
  if (flags.dryRun) return;
  requireValues(run, missing);
  // A pipeline must not pass on a run that tests nothing.
  if (due.length === 0) throw new UsageError('no step would run', 'see the if of each step');
}
