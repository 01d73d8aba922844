import { InvalidInputError } from '../../core/errors.js';
import { findingToJson, inFileOrder } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { isSandboxProfile } from '../../store/profiles.js';
import type { CiFormat } from '../ci-formats/option.js';
import { writerFor } from '../ci-formats/writer.js';
import type { Context, Flags } from '../context.js';
import { selectProfile } from '../surroundings.js';
import { prepareEvidenceFolder, writeEvidence } from './evidence/files.js';
import { startVariables } from './given-values.js';
import { loadScenario } from './load.js';
import { performAll } from './perform.js';
import { showPlan } from './plan.js';
import { precheck } from './precheck.js';
import { toCiReport } from './results.js';
import type { Run } from './run.js';
import { Progress } from './show.js';

async function prepare(context: Context, name: string, flags: Flags): Promise<Run> {
  const scenario = await loadScenario(context, name);
  const profile = selectProfile(context, flags, !flags.dryRun);
  const inSandbox = profile !== undefined && isSandboxProfile(profile.name);
  const run = {
    context,
    flags,
    scenario,
    variables: await startVariables(context, scenario, flags, inSandbox),
    profile: profile?.name,
    environment: profile?.settings.environment,
    env: { ...context.io.env, EMSCTL_PROFILE: profile?.name },
    secrets: new Map(),
  };
  await precheck(run);
  return run;
}

/** A scenario with mistakes is reported as `validate` reports a message with them. */
async function reportMistakes(
  context: Context,
  name: string,
  { findings }: InvalidInputError,
  format: CiFormat | undefined,
): Promise<void> {
  const { out } = context;
  const source = findings.find(({ place }) => place)?.place?.source.name ?? name;
  context.exitWith(EXIT_CODES.invalid);
  if (out.asJson) {
    const about = { source, kind: 'scenario', valid: false };
    return out.json({ ...about, findings: inFileOrder(findings).map(findingToJson) });
  }
  if (format !== 'github') {
    out.findings(findings, { source });
    out.note('Nothing was sent.');
  }
  if (!format) return;
  const failed = { name: source, group: 'scenario', file: source, status: 'failed' } as const;
  const [startedAt, cases] = [new Date().toISOString(), [{ ...failed, findings }]];
  out.data((await writerFor(format))({ title: name, startedAt, cases }));
}

export async function runScenario(context: Context, name: string, flags: Flags): Promise<void> {
  const { format, evidence } = flags as { format?: CiFormat; evidence?: string };
  let run: Run;
  try {
    run = await prepare(context, name, flags);
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    return reportMistakes(context, name, thrown, format);
  }
  if (flags.dryRun) return showPlan(run);
  if (evidence !== undefined) prepareEvidenceFolder(evidence);

  const progress = new Progress(run);
  progress.begin();
  const result = await performAll(run, (step) => progress.step(step));
  progress.end(result);
  if (format) context.out.data((await writerFor(format))(toCiReport(result)));
  if (evidence !== undefined) context.out.note(`Evidence: ${writeEvidence(evidence, result)}`);
}
