import { randomBytes } from 'node:crypto';
import { closeSync, fdatasyncSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { errorMessage, fileProblem, UsageError } from '../../core/errors.js';
import { withoutMasked, type Message } from '../../core/message.js';
import type { JournalEntry } from '../../core/pipeline.js';
import { makePrivateFolder } from '../files.js';
import type { Home } from '../home.js';
import { JOURNAL_VERSION, type ClosedRecord, type JournalRecord } from './records.js';

export interface JournalOptions {
  profile?: string;
  production: boolean;
  keepBodies: boolean;
  /** Sees each record, masked but with its body, whether or not bodies are kept. */
  onRecord?: (record: JournalRecord) => void;
  /** Told when an outcome could not be written; the send itself is past undoing by then. */
  onProblem: (problem: string) => void;
}

type Unstamped<T> = T extends JournalRecord ? Omit<T, 'version' | 'entry' | 'at'> : never;
type Ending = Unstamped<ClosedRecord>;

function syncFolder(path: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Appends to this run's own file. Records that wait at the same moment share one disk sync. */
export class JournalWriter {
  private readonly run = randomBytes(4).toString('hex');
  private readonly folder: string;
  private entries = 0;
  private descriptor?: number;
  private pending: Buffer[] = [];
  private lastBody?: { text: string; ending: Buffer };
  private flushing?: Promise<void>;

  constructor(
    home: Home,
    private readonly options: JournalOptions,
  ) {
    this.folder = join(home.state, 'journal');
  }

  /** Starts a message's entry. Nothing is written until it is sent or closed. */
  open(message: Message, labels?: Record<string, string>): JournalEntry {
    const { id, add, end } = this.begin(message, labels);
    return {
      id,
      sending: (request) => {
        add({ type: 'sending', ...request });
        return this.flush();
      },
      answered: (reply) => add({ type: 'answered', ...reply }),
      close: ({ outcome, code, message: text, attempts, durationMs }) =>
        end({ type: 'closed', outcome, code, message: text, attempts, durationMs }).catch(
          (thrown: unknown) => this.options.onProblem(errorMessage(thrown)),
        ),
    };
  }

  /** Records a message that came in. Resolves, with the entry's id, once it is on disk. */
  async received(message: Message, labels?: Record<string, string>): Promise<string> {
    const { id, end } = this.begin(message, labels);
    await end({ type: 'closed', outcome: 'received' });
    return id;
  }

  async close(): Promise<void> {
    await this.flushing?.catch(() => undefined);
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private begin(
    message: Message,
    labels: Record<string, string> | undefined,
  ): {
    id: string;
    add: (record: Unstamped<JournalRecord>) => void;
    end: (ending: Ending) => Promise<void>;
  } {
    const entry = `${this.run}-${++this.entries}`;
    const mask = (text: string | undefined): string | undefined => withoutMasked(message, text);
    const write = (unstamped: Unstamped<JournalRecord>): void => {
      const at = new Date().toISOString();
      const record: JournalRecord = { version: JOURNAL_VERSION, entry, at, ...unstamped };
      if (record.type === 'closed') record.message = mask(record.message);
      else record.body = mask(record.body);
      this.options.onRecord?.(record);
      const { body, ...rest } = record as JournalRecord & { body?: string };
      this.addLine(JSON.stringify(rest), this.options.keepBodies ? body : undefined);
    };
    let opened = false;
    const add = (record: Unstamped<JournalRecord>): void => {
      if (!opened) {
        const { service, operation, id, fingerprint, routing, body } = message;
        const { profile, production } = this.options;
        const bodyMasked = mask(body) !== body || undefined;
        const summary = mask(message.summary);
        const about = { service, operation, id, profile, production, summary, fingerprint };
        write({ type: 'opened', ...about, routing, labels, body, bodyMasked });
        opened = true;
      }
      write(record);
    };
    const end = (ending: Ending): Promise<void> => {
      add(ending);
      return this.flush();
    };
    return { id: entry, add, end };
  }

  /** A body mostly comes twice running, as built and as sent, and is most of what is written. */
  private addLine(json: string, body: string | undefined): void {
    if (body === undefined) return void this.pending.push(Buffer.from(`${json}\n`));
    if (body !== this.lastBody?.text) {
      this.lastBody = { text: body, ending: Buffer.from(`,"body":${JSON.stringify(body)}}\n`) };
    }
    this.pending.push(Buffer.from(json.slice(0, -1)), this.lastBody.ending);
  }

  private flush(): Promise<void> {
    this.flushing ??= nextTurn().then(() => {
      const lines = Buffer.concat(this.pending);
      this.pending = [];
      this.flushing = undefined;
      try {
        this.descriptor ??= this.createSegment();
        writeFileSync(this.descriptor, lines);
        fdatasyncSync(this.descriptor);
      } catch (thrown) {
        // Half a line may be on disk, and must not swallow the next record.
        this.pending = [Buffer.from('\n')];
        throw new UsageError(
          `cannot write the journal in ${this.folder}: ${fileProblem(thrown)}`,
          'nothing is sent unrecorded: free some space, or point EMSCTL_HOME at a writable folder',
        );
      }
    });
    return this.flushing;
  }

  private createSegment(): number {
    const now = new Date().toISOString();
    const day = join(this.folder, now.slice(0, 10));
    const name = `${now.slice(11).replace(/\D/g, '')}-${process.pid}-${this.run}.jsonl`;
    makePrivateFolder(day);
    const descriptor = openSync(join(day, name), 'a', 0o600);
    syncFolder(day);
    return descriptor;
  }
}
