import { writeCsv } from '../../codecs/csv-write.js';
import { UsageError } from '../../core/errors.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { textAt } from '../../core/value.js';
import { plural } from '../../core/words.js';
import { fetchPages, searchOf } from '../../services/emsr/paging.js';
import type { Listing, Row } from '../../services/emsr/rows.js';
import { csvRows, shortTime, tableOf } from '../../services/emsr/tables.js';
import { writeUserFile } from '../../store/files.js';
import { safeJson } from '../../terminal/safe-text.js';
import type { Consultation } from '../send/definition.js';
import { reportResult } from '../send/result.js';

const NOUNS = { sheets: 'sheet', sds: 'SDS record' } as const;
const DATES: Record<string, string> = { 'part-a': 'registered', call: 'called', update: 'changed' };

/** Lets a spreadsheet know that the file is UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF';

function writeRows(listing: Listing, rows: readonly Row[], run: Consultation): void {
  const { out } = run.context;
  const { flags } = run.input;
  if (typeof flags.out === 'string') {
    const text = out.asJson
      ? rows.map((row) => `${safeJson(row)}\n`).join('')
      : BYTE_ORDER_MARK + writeCsv(csvRows(listing, rows));
    writeUserFile(flags.out, text);
  } else if (flags.csv) out.data(writeCsv(csvRows(listing, rows)));
  else if (!out.asJson && rows.length > 0) {
    out.table(tableOf(listing, rows, textAt(searchOf(run.request), 'by')));
  }
}

/** Says how the dates were read, since 01/03 and "yesterday" can be misunderstood. */
function summarise(
  listing: Listing,
  count: number,
  { context, input, request }: Consultation,
): void {
  const search = searchOf(request);
  const [from, to] = ['startDate', 'endDate'].map((name) => shortTime(textAt(search, name)));
  const by = textAt(search, 'by') ?? 'call';
  const period = from && ` ${DATES[by]} from ${from} to ${to}, Belgian time`;
  const found = count > 0 ? plural(count, NOUNS[listing]) : `No ${NOUNS[listing]}s`;
  context.out.note(found + (period || ' found'));
  if (listing === 'sheets' && textAt(search, 'by') === 'call' && input.flags.by === undefined) {
    context.out.note('Sheets that no 112 alert is linked to are found by --by part-a.');
  }
  if (typeof input.flags.out === 'string') context.out.note(`Written to ${input.flags.out}`);
}

/** `emsr sheets` and `emsr sds`. The rows that came before a failure are still written. */
export async function listAll(listing: Listing, run: Consultation): Promise<void> {
  const { context, request, send } = run;
  const { out } = context;
  const { flags } = run.input;
  const maxPages = flags.all ? Number(flags.maxPages) : 1;
  if (maxPages < 1) throw new UsageError('--max-pages cannot be 0', 'give 1 or more');
  const { rows, findings, failure } = await fetchPages(request, send, {
    maxPages,
    stopped: () => out.closed || context.signal.aborted,
    onPage: (fresh, number, total) => {
      if (out.asJson && flags.out === undefined) for (const row of fresh) out.json(row);
      if (flags.all) out.note(`Page ${number} of at most ${maxPages}: ${total} so far`);
    },
  });
  if (!failure || rows.length > 0) {
    writeRows(listing, rows, run);
    summarise(listing, rows.length, run);
  }
  // Even -q must not pass a part off as the whole.
  for (const { code, message, hint } of findings) out.error(message, { hint }, `warning[${code}]`);
  if (flags.strict && findings.length > 0) context.exitWith(EXIT_CODES.invalid);
  if (failure) reportResult(context, failure);
}
