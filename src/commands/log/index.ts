import { Option, type Command } from 'commander';
import { formatDuration } from '../../core/duration.js';
import { UsageError } from '../../core/errors.js';
import { OUTCOMES } from '../../core/outcome.js';
import { plural } from '../../core/words.js';
import { SERVICES } from '../../services/registry.js';
import { JournalReader, type EntrySummary } from '../../store/journal/reader.js';
import { safeText } from '../../terminal/safe-text.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, examples, timeSpan, wholeNumber } from '../options.js';
import { formatExchange } from '../send/service-run.js';
import { ENTRY_HELP, findEntry } from './find-entry.js';
import { defineResend } from './resend.js';

const ROWS_IN_TABLE = 20;

interface ListFlags {
  service?: string;
  outcome?: string;
  since?: number;
  limit?: number;
}

const outcomeOf = ({ outcome, code }: EntrySummary): string =>
  code ? `${outcome} ${code}` : outcome;

async function list({ out, home }: Context, flags: ListFlags): Promise<void> {
  const earliest = flags.since === undefined ? 0 : Date.now() - flags.since;
  const limit = flags.limit ?? (out.asJson ? Infinity : ROWS_IN_TABLE);
  const entries = new JournalReader(home).newestFirst(
    ({ service, outcome, time }) =>
      service === (flags.service ?? service) &&
      outcome === (flags.outcome ?? outcome) &&
      Date.parse(time) >= earliest,
  );
  const rows: string[][] = [];
  let count = 0;
  for (const entry of entries) {
    if (count++ >= limit || out.closed) break;
    if (out.asJson) out.json({ ...entry, fingerprint: undefined });
    else {
      const time = entry.time.slice(5, 19).replace('T', ' ');
      const what = `${entry.service} ${entry.operation}`;
      rows.push([entry.journalId, time, outcomeOf(entry), `${what}: ${entry.summary ?? entry.id}`]);
    }
    if (count % 1000 === 0) await out.flushed();
  }
  if (out.asJson) return;
  if (rows.length === 0) return out.note('No entries.');
  out.table({ headers: ['ENTRY', 'TIME (UTC)', 'OUTCOME', 'MESSAGE'], rows });
  if (count > limit) out.note(`These are the latest ${limit}: --limit shows more.`);
}

function show(context: Context, wanted: string, flags: Flags): void {
  const { out } = context;
  const { summary: entry, opened, records } = findEntry(context, wanted);
  if (flags.body) {
    if (opened.body === undefined)
      throw new UsageError(`the body of ${entry.journalId} was not kept`);
    return out.data(`${opened.body}\n`);
  }
  if (out.asJson) return out.json({ ...entry, fingerprint: undefined, body: opened.body, records });
  const rows = [
    ['Time', entry.time],
    ['Message', [entry.id, entry.summary].filter(Boolean).join(': ')],
    ['Profile', entry.profile],
    ['Production', entry.production ? 'yes' : undefined],
    ['Outcome', outcomeOf(entry)],
    ['Detail', entry.message],
    ['Attempts', entry.attempts?.toString()],
    ['Took', entry.durationMs === undefined ? undefined : formatDuration(entry.durationMs)],
    ['Bodies', opened.body === undefined ? 'not kept' : undefined],
  ] as const;
  out.report({
    title: `${entry.journalId}: ${entry.service} ${entry.operation}`,
    sections: [{ rows }],
  });
  const exchanges = records.flatMap((record) => formatExchange(record) ?? []);
  for (const text of exchanges.length > 0 ? exchanges : [opened.body ?? []].flat()) {
    out.styled(['', safeText(text)]);
  }
}

function prune(
  { out, home }: Context,
  flags: { olderThan?: number; all?: boolean; dryRun?: boolean },
): void {
  if ((flags.olderThan === undefined) === !flags.all) {
    throw new UsageError('say what to remove', 'give either --older-than 30d or --all');
  }
  const cutoff = new Date(Date.now() - (flags.olderThan ?? -1000));
  const removed = new JournalReader(home).prune(cutoff, flags);
  if (out.asJson) return out.json({ ...removed, dryRun: flags.dryRun });
  const what = `${plural(removed.entries, 'entry', 'entries')} (${Math.ceil(removed.bytes / 1024)} KiB)`;
  out.line(`${flags.dryRun ? 'Would remove' : 'Removed'} ${what}`);
}

export function define(command: Command, context: Context): void {
  examples(command, ['log list --outcome unknown', 'log show last']);

  const listing = command
    .command('list')
    .description('list entries, the latest first')
    .addOption(
      new Option('--service <name>', 'only this service').choices(SERVICES.map(({ name }) => name)),
    )
    .addOption(
      new Option('--outcome <outcome>', 'only this outcome').choices([...OUTCOMES, 'received']),
    )
    .option('--since <span>', 'only the last 30m, 12h or 7d', timeSpan)
    .option(
      '-n, --limit <n>',
      `at most this many (default: ${ROWS_IN_TABLE}; all under --json)`,
      wholeNumber,
    );
  addOutputOptions(listing).action((flags: ListFlags) => list(context, flags));
  examples(listing, ['log list', 'log list --outcome unknown --since 1d --json']);

  const showing = command
    .command('show')
    .description('show one entry with its requests and answers')
    .argument('[entry]', ENTRY_HELP, 'last')
    .option('--body', 'print only the message');
  addOutputOptions(showing).action((wanted: string, flags: Flags) => show(context, wanted, flags));
  examples(showing, ['log show last', 'log show 3fa85f64-1 --body > message.xml']);

  defineResend(command.command('resend'), context);

  const pruning = command
    .command('prune')
    .description('remove old entries')
    .option('--older-than <span>', 'runs that ended longer ago than this, such as 30d', timeSpan)
    .option('--all', 'every run that has ended')
    .option('--dry-run', 'count them and remove nothing');
  addOutputOptions(pruning).action((flags: Flags) => prune(context, flags));
  examples(pruning, ['log prune --older-than 30d']);
}
