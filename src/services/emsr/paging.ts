import { randomUUID } from 'node:crypto';
import { parseXml } from '../../codecs/xml/parse.js';
import { writeXml } from '../../codecs/xml/write.js';
import { warning, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import type { SendResult } from '../../core/outcome.js';
import { textAt, type ValueMap } from '../../core/value.js';
import { plural } from '../../core/words.js';
import { writeTime } from './period.js';
import { LARGEST_PAGE, type OperationName } from './protocol.js';
import { readRequest } from './read-request.js';
import type { Row } from './rows.js';

export interface PagingOptions {
  maxPages: number;
  stopped(): boolean;
  onPage(fresh: readonly Row[], number: number, total: number): void;
}

export interface Pages {
  rows: Row[];
  findings: Finding[];
  /** The result that ended the paging early. */
  failure?: SendResult;
}

export function searchOf({ operation, body }: Message): ValueMap {
  return readRequest(operation as OperationName, parseXml({ name: 'request', text: body })).search;
}

/** The same criteria, and so the same "now", under a new id. */
function atOffset(request: Message, offset: number): Message {
  const root = parseXml({ name: 'request', text: request.body });
  const id = `id-${randomUUID()}`;
  const changes = new Map([
    ['Id', id],
    ['IssueInstant', writeTime(new Date())],
    ['Offset', String(offset)],
  ]);
  for (const each of root.attributes) each.value = changes.get(each.local) ?? each.value;
  return { ...request, id, body: writeXml(root), findings: [] };
}

function moreRemain(why: string, offset: number, advice = ''): Finding {
  const hint = `${advice}go on with --offset ${offset}, or narrow the search`;
  return warning('emsr/more-results', `${why}: more results may remain`, { hint });
}

/** Asks for one page after another, never two at once, until a short page or the bound. */
export async function fetchPages(
  first: Message,
  send: (message: Message) => Promise<SendResult>,
  { maxPages, stopped, onPage }: PagingOptions,
): Promise<Pages> {
  const search = searchOf(first);
  const size = Math.min(Number(textAt(search, 'maxElements') ?? LARGEST_PAGE), LARGEST_PAGE);
  const pages: Pages = { rows: [], findings: [] };
  const seen = new Set<string>();
  let offset = Number(textAt(search, 'offset') ?? 0);
  let previous = '';
  for (let number = 1; ; number++) {
    const result = await send(number === 1 ? first : atOffset(first, offset));
    if (result.outcome !== 'accepted') {
      if (number > 1) pages.findings.push(moreRemain(`page ${number} failed`, offset));
      return { ...pages, failure: result };
    }
    pages.findings.push(...result.findings);
    const rows = result.data?.rows as Row[];
    const keys = rows.map((row) => JSON.stringify(row));
    if (rows.length > 1 && keys.join() === previous) {
      const message = `page ${number} repeats the one before it: more results may remain`;
      pages.findings.push(warning('emsr/paging-stuck', message, { hint: 'narrow the search' }));
      return pages;
    }
    previous = keys.join();

    // A sheet registered meanwhile pushes one that we have onto the next page. Two SDS records,
    // on the other hand, can really be alike.
    const fresh = rows.filter((_, at) => first.operation === 'sds' || !seen.has(keys[at] ?? ''));
    for (const key of keys) seen.add(key);
    for (const row of fresh) pages.rows.push(row);
    onPage(fresh, number, pages.rows.length);
    offset += rows.length;
    if (rows.length < size || rows.length === 0) return pages;
    if (number < maxPages && !stopped()) continue;
    const why = maxPages > 1 ? `stopped after ${plural(number, 'page')}` : 'the page is full';
    const further = maxPages > 1 ? 'raise --max-pages, ' : 'add --all, ';
    pages.findings.push(moreRemain(why, offset, number < maxPages ? '' : further));
    return pages;
  }
}
