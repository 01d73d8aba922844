import type { RecordedReply, RecordedRequest } from '../../core/message.js';
import type { JournalRecord, OpenedRecord } from '../../store/journal/records.js';

/** A request with its answer, or a message that came in, as the journal recorded it. */
export interface Exchange {
  journalId: string;
  service: string;
  operation: string;
  id: string;
  at: string;
  /** From the request's record to the answer's. */
  durationMs?: number;
  request?: RecordedRequest;
  answer?: RecordedReply;
}

/** One for each attempt and each receipt, in the order in which they began. */
export function exchangesOf(records: readonly JournalRecord[]): Exchange[] {
  const opened = new Map<string, OpenedRecord>();
  const exchanges: Exchange[] = [];
  const begin = ({ entry, at }: JournalRecord): Exchange => {
    const { service = '', operation = '', id = '' } = opened.get(entry) ?? {};
    const exchange = { journalId: entry, service, operation, id, at };
    exchanges.push(exchange);
    return exchange;
  };
  for (const record of records) {
    if (record.type === 'opened') opened.set(record.entry, record);
    else if (record.type === 'sending') {
      const { target, headers, body } = record;
      begin(record).request = { target, headers, body };
    } else if (record.type === 'answered') {
      const { status, headers, body } = record;
      const asked = exchanges.findLast(({ journalId }) => journalId === record.entry);
      const exchange = asked && !asked.answer ? asked : begin(record);
      exchange.answer = { status, headers, body };
      if (exchange.request) exchange.durationMs = Date.parse(record.at) - Date.parse(exchange.at);
    } else if (record.outcome === 'received') {
      const { body, labels = {} } = opened.get(record.entry) ?? {};
      begin(record).answer = { status: 'received', headers: labels, body };
    }
  }
  return exchanges;
}
