import type { Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import type { Message } from '../../core/message.js';
import { findService } from '../../services/registry.js';
import type { FullEntry } from '../../store/journal/reader.js';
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
  const { profile, target } = entry.summary;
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
  const host = client.targets(surroundings.settings)[0]?.hostname;
  const before = target && URL.canParse(target) ? new URL(target).hostname : host;
  if (!elsewhere && before !== host) {
    const hint = 'say where it should go, with -p or --endpoint';
    throw new UsageError(`it went to ${before}, and would now go to ${host}`, hint);
  }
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
