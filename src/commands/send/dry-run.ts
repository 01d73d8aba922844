import { UsageError } from '../../core/errors.js';
import { findingToJson, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { keepsBodies } from '../../services/common-settings.js';
import type { Service, Surroundings } from '../../services/service.js';
import { JournalWriter } from '../../store/journal/writer.js';
import type { Context, Flags } from '../context.js';
import { clientOf } from './sender.js';

export function refuseWireAlone({ wire, dryRun }: Flags): void {
  if (wire && !dryRun)
    throw new UsageError('--wire goes with --dry-run', 'to see a real exchange, use -v');
}

/** A message, and its row when it comes from a batch. */
export type Unsent = Message & { row?: number };

/** Prints what would be sent. Under `--json` the body is in `data`, and `dryRun` is true. */
export function printUnsent(
  context: Context,
  message: Unsent,
  body: string,
  findings: Finding[],
): void {
  const { out } = context;
  if (out.asJson) {
    const { service, operation, id, row } = message;
    const about = { service, operation, outcome: 'accepted', id, row, dryRun: true };
    out.json({ ...about, data: { body }, findings: findings.map(findingToJson) });
  } else {
    out.findings(findings);
    out.data(body.endsWith('\n') ? body : `${body}\n`);
  }
}

/** `--dry-run`, and with `wire` the secured form. No production guard: no message leaves. */
export async function printDryRun(
  context: Context,
  service: Service,
  surroundings: Surroundings & { production: boolean },
  messages: Iterable<Unsent> | AsyncIterable<Unsent>,
  wire: boolean,
): Promise<void> {
  const { home, settings, production } = surroundings;
  const journal = new JournalWriter(home, {
    profile: settings.profileName,
    production,
    keepBodies: keepsBodies(settings, production),
    onProblem: (problem) => context.out.note(problem),
  });
  const channel = wire
    ? (await clientOf(service)).connect({ ...surroundings, journal, signal: context.signal })
    : undefined;
  try {
    for await (const message of messages) {
      const secured = await channel?.preview(message);
      const findings = [...message.findings, ...(secured?.findings ?? [])];
      printUnsent(context, message, secured?.body ?? message.body, findings);
    }
  } finally {
    await channel?.close();
    await journal.close();
  }
}
