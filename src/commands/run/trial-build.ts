import { leavesOf } from '../../core/fields/model.js';
import { error, type Finding } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { positionOf } from '../../core/source.js';
import { kebabCase } from '../../core/words.js';
import { NOT_YET_KNOWN, type CommandLine } from './command-line.js';
import { execute } from './execute.js';
import type { Run } from './run.js';
import type { Step } from './scenario/format.js';
import { commandTextsOf, namesIn } from './scenario/references.js';

/** A step that is due to run, as far as it is known beforehand. */
export interface Planned {
  step: Step;
  line: CommandLine;
  /** The variables in its command that have no value yet. */
  unknown: string[];
}

/** Commands whose message is built from what another one has stored. */
const BUILT_FROM: Record<string, string> = { 'ecall update': 'ecall insert' };

export const mentionsUnknown = (text = ''): boolean => text.toUpperCase().includes(NOT_YET_KNOWN);

function canBeTried(run: Run, { step, line }: Planned, earlier: readonly Planned[]): boolean {
  if (step.kind === 'fault') return run.variables.isTrue('sandbox');
  if (earlier.some((each) => each.line.name === BUILT_FROM[line.name])) return false;
  const { outcomes, codes } = step.expect;
  const mayBeInvalid =
    outcomes.length > 0
      ? outcomes.includes('invalid')
      : codes.some(({ text }) => text.includes('/'));
  return step.precheck && line.service !== undefined && line.hasDryRun && !mayBeInvalid;
}

/** A finding about a step's message, moved to the scenario's line that caused it. */
function placed(found: Finding, { step, line: { input } }: Planned): Finding {
  const { code, message, hint, line, column, path = '' } = found;
  if (line !== undefined && step.file) {
    const where = `line ${line} of ${step.file.text}`;
    return error(code, `${message} (${where})`, { place: step.file.place, hint, path: found.path });
  }
  const flag = `--${kebabCase(path.split('.').at(-1) ?? '')}`;
  const word =
    step.words.findLast((_, index) => step.words[index - 1]?.text === flag) ??
    step.words.findLast(({ text }) => [flag, path].some((name) => text.startsWith(`${name}=`)));
  const inInput = line === undefined ? undefined : input?.placeOf(line, column);
  const place = inInput ?? word?.place ?? step.place;
  return error(code, message, { place, hint, path: found.path });
}

/** With values missing, only what is wrong on a line that is complete is certain. */
function isCertain(found: Finding, { step, unknown }: Planned): boolean {
  if (unknown.length === 0) return true;
  const waiting = commandTextsOf(step)
    .filter((text) => namesIn([text]).some((name) => unknown.includes(name)))
    .map(({ place }) => place && positionOf(place).line);
  return (
    found.place !== step.place && !mentionsUnknown(found.message) && !waiting.includes(found.line)
  );
}

async function tryOne(run: Run, planned: Planned): Promise<Finding[]> {
  const { exitCode, findings, message, hint } = await execute(run, planned.line, { dryRun: true });
  if (exitCode === EXIT_CODES.usage && !mentionsUnknown(message)) {
    return [error('scenario/command', message ?? '', { place: planned.step.place, hint })];
  }
  if (exitCode !== EXIT_CODES.invalid) return [];
  const errors = findings.filter(({ severity }) => severity === 'error');
  return (errors.length > 0 ? errors : findings)
    .map((found) => placed(found, planned))
    .filter((found) => isCertain(found, planned));
}

/** The fields of the step's message that a profile may hold. */
async function profileFieldsOf({ service, argv }: CommandLine): Promise<(string | undefined)[]> {
  const model = (await service?.operations?.())?.[argv[1] ?? '']?.model;
  return leavesOf(model?.fields ?? []).flatMap(({ path, field }) => (field.inProfile ? path : []));
}

/** Builds each step's message without sending it, and gives what is wrong with them. */
export async function buildOnTrial(run: Run, plan: readonly Planned[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  // A scenario can be checked where the profile that it will run with is not at hand.
  const profileComesLater = run.flags.dryRun && !run.profile;
  for (const [index, planned] of plan.entries()) {
    if (!canBeTried(run, planned, plan.slice(0, index))) continue;
    const ofProfile = await profileFieldsOf(planned.line);
    for (const found of await tryOne(run, planned)) {
      const saidBefore = findings.some(({ message }) => message === found.message);
      if (!ofProfile.includes(found.path) || !(saidBefore || profileComesLater))
        findings.push(found);
    }
  }
  return findings;
}
