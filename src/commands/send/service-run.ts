import { UsageError } from '../../core/errors.js';
import { keepsBodies } from '../../services/common-settings.js';
import { productionReason } from '../../services/production.js';
import type { ServiceContext, Surroundings } from '../../services/service.js';
import type { JournalRecord } from '../../store/journal/records.js';
import { JournalWriter } from '../../store/journal/writer.js';
import type { Context, Flags } from '../context.js';

/** Lets a run reach production only with `--live`, or with its name typed at a terminal. */
async function guard(context: Context, flags: Flags, reason: string): Promise<void> {
  if (flags.live === true) return;
  if (!context.hasTerminal) {
    throw new UsageError(`nothing was sent: ${reason}`, 'add --live if you mean production');
  }
  const answer = await (await context.prompter()).text(`${reason}. Type production to go on`);
  if (answer.trim().toLowerCase() !== 'production') {
    throw new UsageError('nothing was sent: production was not confirmed');
  }
}

/** A request or reply as `-v` and `log show` print it. */
export function formatExchange(record: JournalRecord): string | undefined {
  if (record.type !== 'sending' && record.type !== 'answered') return undefined;
  const [arrow, first] = record.type === 'sending' ? ['>', record.target] : ['<', record.status];
  const headers = Object.entries(record.headers).map(([name, value]) => `${name}: ${value}`);
  const lines = [first, ...headers, ...(record.body ? ['', ...record.body.split(/\r?\n/)] : [])];
  return lines.map((line) => `${arrow} ${line}`.trimEnd()).join('\n');
}

/**
 * Passes the production guard and opens the journal: the way in for anything that contacts a
 * service. Close the journal afterwards.
 */
export async function openServiceRun(
  context: Context,
  surroundings: Surroundings,
  flags: Flags,
  targets: readonly URL[],
): Promise<ServiceContext> {
  const { settings, home } = surroundings;
  const { out } = context;
  context.overseer?.admit(settings, targets);
  const reason = productionReason(settings, targets);
  if (reason) await guard(context, flags, reason);
  const production = reason !== undefined;
  const keepBodies = keepsBodies(settings, production);
  const journal = new JournalWriter(home, {
    profile: settings.profileName,
    production,
    keepBodies,
    onRecord: (record) => {
      const bare = !keepBodies && record.type !== 'closed';
      context.overseer?.recorded(bare ? { ...record, body: undefined } : record);
      const exchange = out.verbose && formatExchange(record);
      if (exchange) out.trace(`${exchange}\n`);
    },
    onProblem: (problem) => out.error(`the outcome is not recorded: ${problem}`, {}, 'warning'),
  });
  return { ...surroundings, production, journal, signal: context.signal };
}
