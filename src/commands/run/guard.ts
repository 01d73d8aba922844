import { UsageError } from '../../core/errors.js';
import type { Settings } from '../../core/settings.js';
import { productionReason } from '../../services/production.js';
import { isLoopback } from '../../transport/address.js';
import { surroundingsFor } from '../surroundings.js';
import type { CommandLine } from './command-line.js';
import type { Run } from './run.js';

/** Throws unless the run may contact these addresses. Each step passes here again as it sends. */
export function admit({ scenario, flags }: Run, settings: Settings, targets: readonly URL[]): void {
  const reason = productionReason(settings, targets);
  if (!scenario.refusesProduction) {
    if (reason && !flags.live) throw new UsageError(reason, 'add --live if you mean production');
    return;
  }
  const never = `${scenario.name} never runs against production`;
  if (reason) throw new UsageError(`${never}, and ${reason}`, 'use an acceptance profile');
  // Not every production host is known, so silence is not taken for a test system.
  const remote = targets.find((url) => !isLoopback(url));
  if (remote && !settings.environment) {
    const profile = settings.profileName ?? 'NAME';
    const hint = `if it is a test system: emsctl profile set ${profile} environment acceptance`;
    throw new UsageError(`${never}, and no profile says what ${remote.hostname} is`, hint);
  }
}

/** Checks, without sending, that a step has somewhere to send to and may do so. */
export async function admitAhead(
  run: Run,
  { service, flags, contacts }: CommandLine,
): Promise<void> {
  if (!service || !contacts) return;
  const { settings } = surroundingsFor(run.context, service, { profile: run.profile, ...flags });
  const client = await service.client?.();
  admit(run, settings, client?.targets(settings) ?? []);
}
