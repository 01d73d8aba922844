import type { Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import type { Message } from '../../core/message.js';
import { findService } from '../../services/registry.js';
import { JournalReader, type EntrySummary, type FullEntry } from '../../store/journal/reader.js';
import { addAnyServiceOptions } from '../any-service-options.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, examples } from '../options.js';
import { surroundingsFor } from '../surroundings.js';
import { ENTRY_HELP, findEntry } from './find-entry.js';

function messageOf({ summary: entry, opened }: FullEntry): Message {
  const { service, operation, id, body, summary, fingerprint, routing } = opened;
  const refuse = (why: string, hint: string): never => {
    throw new UsageError(`${entry.journalId} cannot be sent again: ${why}`, hint);
  };
  if (entry.outcome === 'received') refuse('it came in', 'send a message of your own');
  if (opened.bodyMasked) refuse('parts of it are masked', 'run its command again');
  if (body === undefined) {
    return refuse(
      'its body was not kept',
      'run its command again; keepBodies keeps them from now on',
    );
  }
  return { service, operation, id, body, summary, fingerprint, routing, findings: [] };
}

/** A message that never left has no address of its own, but the login that failed for it has. */
function requireSameHost({ home }: Context, entry: EntrySummary, targets: readonly URL[]): void {
  const run = entry.journalId.replace(/\d+$/, '');
  const [tried] = entry.target
    ? [entry]
    : new JournalReader(home).newestFirst(
        (each) => each.journalId.startsWith(run) && !!each.target,
      );
  if (!tried?.target || !URL.canParse(tried.target)) return;
  const before = new URL(tried.target).hostname;
  const hosts = targets.map(({ hostname }) => hostname);
  if (entry.target ? hosts[0] === before : hosts.includes(before)) return;
  const hint = 'say where it should go, with -p or --endpoint';
  throw new UsageError(`it was for ${before}, and would now go to ${hosts[0]}`, hint);
}

async function resend(context: Context, wanted: string, given: Flags): Promise<void> {
  const entry = findEntry(context, wanted);
  const message = messageOf(entry);
  const service = findService(message.service);
  if (!service?.client || !(await service.operations?.())?.[message.operation]) {
    const hint = `run it again: emsctl ${message.service} ${message.operation}`;
    throw new UsageError(
      `${entry.summary.journalId} is not a message that can be sent again`,
      hint,
    );
  }
  // It goes where it went before, not to whichever profile is the default by now.
  const { profile } = entry.summary;
  const elsewhere = given.profile !== undefined || given.endpoint !== undefined;
  const flags = { ...given, profile: given.profile ?? profile };
  const surroundings = surroundingsFor(context, service, flags);
  const [{ Sender }, { reportResult, showResult }, { printUnsent }] = await Promise.all([
    import('../send/sender.js'),
    import('../send/result.js'),
    import('../send/dry-run.js'),
  ]);
  if (given.dryRun) return printUnsent(context, message, message.body, []);
  const client = await service.client();
  if (!elsewhere) requireSameHost(context, entry.summary, client.targets(surroundings.settings));
  const sender = await Sender.open(context, client, surroundings, flags);
  try {
    const result = await sender.send(message, { resendOf: entry.summary.journalId });
    reportResult(context, result, () => showResult(result, message.summary, context));
  } finally {
    await sender.close();
  }
}

export function defineResend(command: Command, context: Context): void {
  command
    .description('send a recorded message again, signed afresh, with the profile it had')
    .argument('<entry>', ENTRY_HELP)
    .option('--dry-run', 'print the message and send nothing')
    .option('--live', 'allow sending to production');
  addAnyServiceOptions(command, context);
  addOutputOptions(command).action((wanted: string, flags: Flags) =>
    resend(context, wanted, flags),
  );
  examples(command, ['log resend last', 'log resend 3fa85f64-1 -p acc']);
}
