import type { RecordedReply, RecordedRequest } from '../../core/message.js';
import type { Outcome } from '../../core/outcome.js';

/**
 * The journal on disk: `journal/<UTC date>/<time>-<pid>-<run>.jsonl`, one file for each process,
 * so that no two ever write to the same one. docs/journal.md describes the records.
 */
export const JOURNAL_VERSION = 1;

export const SEGMENT_NAME = /^\d{9}-(?<pid>\d+)-(?<run>[0-9a-f]{8})\.jsonl$/;

interface RecordBase {
  version: number;
  /** `<run>-<number>` */
  entry: string;
  at: string;
}

export interface OpenedRecord extends RecordBase {
  type: 'opened';
  service: string;
  operation: string;
  id: string;
  profile?: string;
  production: boolean;
  summary?: string;
  fingerprint?: string;
  routing?: Record<string, string>;
  /** What the sender wants to find the entry by later, such as a batch and its row. */
  labels?: Record<string, string>;
  body?: string;
  /** Whether parts of the body were masked, so that it cannot be sent again. */
  bodyMasked?: boolean;
}

export interface SendingRecord extends RecordBase, RecordedRequest {
  type: 'sending';
}

export interface AnsweredRecord extends RecordBase, RecordedReply {
  type: 'answered';
}

export interface ClosedRecord extends RecordBase {
  type: 'closed';
  /** `received` is for a message that came in. */
  outcome: Outcome | 'received';
  code?: string;
  message?: string;
  attempts?: number;
  durationMs?: number;
}

export type JournalRecord = OpenedRecord | SendingRecord | AnsweredRecord | ClosedRecord;
