import type { Finding } from './findings.js';
import type { Verdict } from './outcome.js';

/** A built message, not yet secured. */
export interface Message {
  service: string;
  operation: string;
  /** The id the service knows it by. */
  id: string;
  /** The wire form: what `--dry-run` prints, the journal keeps and `log resend` sends. */
  body: string;
  /** One line for `log list`. It is kept for production too, so it names no patient. */
  summary?: string;
  /** What makes two messages the same to the service, whatever their ids. */
  fingerprint?: string;
  /** What the channel needs besides the body, such as a recipient. Kept for `log resend`. */
  routing?: Record<string, string>;
  /** Texts that are masked wherever the journal or a trace would show them. */
  masked?: readonly string[];
  findings: Finding[];
}

/** A request as the journal and `-v` show it. Whoever makes one has masked its secrets. */
export interface RecordedRequest {
  target: string;
  headers: Record<string, string>;
  body?: string;
}

export interface RecordedReply {
  status: string;
  headers: Record<string, string>;
  body?: string;
}

export interface Recorder {
  /** Resolves once the request is on disk: only then may it leave. */
  sending(request: RecordedRequest): Promise<void>;
  answered(reply: RecordedReply): void;
}

export interface Attempt extends Recorder {
  /** From 1. */
  number: number;
  /** Whether an earlier attempt at this message left and got no usable answer. */
  afterUnknown: boolean;
  /** Whether this message has had its one `retry: 'now'` repeat with a renewed token. */
  afterRenewal: boolean;
}

/** The way to one service for one run: one connection, one opened keystore, one token. */
export interface Channel {
  /** The request body exactly as it would leave, passwords masked. */
  preview(message: Message): Promise<{ body: string; findings?: Finding[] }>;
  /** Secures, records, sends and interprets, once. May throw a VerdictError. */
  attempt(message: Message, attempt: Attempt): Promise<Verdict>;
  close(): Promise<void>;
}

/** A text without what its message says must not be kept or shown. */
export function withoutMasked({ masked }: Message, text: string | undefined): string | undefined {
  return masked?.reduce((left, secret) => left?.replaceAll(secret, '***'), text) ?? text;
}
