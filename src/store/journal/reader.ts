import { closeSync, openSync, readSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { uptime } from 'node:os';
import { dirname, join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { errorCode, fileProblem, UsageError } from '../../core/errors.js';
import { isProcessAlive, listFolder } from '../files.js';
import type { Home } from '../home.js';
import {
  JOURNAL_VERSION,
  SEGMENT_NAME,
  type ClosedRecord,
  type JournalRecord,
  type OpenedRecord,
} from './records.js';

/** One entry without its bodies: a row of `log list`. */
export interface EntrySummary
  extends
    Pick<
      OpenedRecord,
      | 'service'
      | 'operation'
      | 'id'
      | 'profile'
      | 'production'
      | 'summary'
      | 'fingerprint'
      | 'labels'
    >,
    Pick<ClosedRecord, 'outcome' | 'code' | 'message' | 'attempts' | 'durationMs'> {
  journalId: string;
  time: string;
  target?: string;
}

export interface FullEntry {
  summary: EntrySummary;
  opened: OpenedRecord;
  records: JournalRecord[];
}

interface Segment {
  path: string;
  pid: number;
  run: string;
}

const NO_OUTCOME = 'no outcome was recorded: emsctl was stopped, or is still waiting';

function* linesOf(path: string): Generator<string> {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (thrown) {
    if (errorCode(thrown) === 'ENOENT') return;
    throw new UsageError(`cannot read ${path}: ${fileProblem(thrown)}`);
  }
  try {
    const decoder = new StringDecoder('utf8');
    const buffer = Buffer.allocUnsafe(65_536);
    let rest = '';
    for (let count; (count = readSync(descriptor, buffer)) > 0;) {
      const lines = decoder.write(buffer.subarray(0, count)).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      yield* lines;
    }
    yield rest;
  } finally {
    closeSync(descriptor);
  }
}

function* recordsOf(path: string): Generator<JournalRecord> {
  for (const line of linesOf(path)) {
    let record: JournalRecord | null;
    try {
      record = line === '' ? null : (JSON.parse(line) as JournalRecord | null);
    } catch {
      // A kill in mid-write leaves half a line. Its request had not left, or reads as unknown.
      continue;
    }
    if (typeof record?.entry !== 'string') continue;
    if (record.version > JOURNAL_VERSION) {
      throw new UsageError(`${path} was written by a newer emsctl`, 'upgrade emsctl to read it');
    }
    yield record;
  }
}

/** Each entry once it is closed, then those that never were. Holds only the open ones. */
function* summarise(records: Iterable<JournalRecord>): Generator<EntrySummary> {
  const open = new Map<string, EntrySummary>();
  for (const record of records) {
    const entry = open.get(record.entry);
    if (record.type === 'opened') {
      const { service, operation, id, profile, production, summary, fingerprint, labels } = record;
      open.set(record.entry, {
        ...{ journalId: record.entry, time: record.at, service, operation, id },
        ...{ outcome: 'unknown', code: undefined, message: NO_OUTCOME },
        ...{ profile, production, summary, fingerprint, labels },
      });
    } else if (entry && record.type === 'sending') {
      entry.target = record.target;
    } else if (entry && record.type === 'closed') {
      const { outcome, code, message, attempts, durationMs } = record;
      open.delete(record.entry);
      yield Object.assign(entry, { outcome, code, message, attempts, durationMs });
    }
  }
  yield* open.values();
}

export class JournalReader {
  private readonly folder: string;

  constructor(home: Home) {
    this.folder = join(home.state, 'journal');
  }

  /** Entries that pass `keep`, the latest run first and within it the last to end first. */
  *newestFirst(keep: (entry: EntrySummary) => boolean = () => true): Generator<EntrySummary> {
    for (const { path } of this.segmentsNewestFirst()) {
      const kept: EntrySummary[] = [];
      for (const entry of summarise(recordsOf(path))) if (keep(entry)) kept.push(entry);
      yield* kept.reverse();
    }
  }

  /** Every entry, the earliest run first, in constant memory. */
  *oldestFirst(): Generator<EntrySummary> {
    for (const { path } of [...this.segmentsNewestFirst()].reverse()) {
      yield* summarise(recordsOf(path));
    }
  }

  /** An entry by its own id, by its message's id (the latest one), or `last`. */
  find(wanted: string): FullEntry | undefined {
    const direct = /^[0-9a-f]{8}-\d+$/.test(wanted) ? this.read(wanted) : undefined;
    if (direct) return direct;
    const [latest] = this.newestFirst(({ id }) => wanted === 'last' || id === wanted);
    return latest && this.read(latest.journalId);
  }

  /** Removes the runs last written before `cutoff`, apart from those still going. */
  prune(cutoff: Date, { dryRun = false } = {}): { entries: number; bytes: number } {
    const removed = { entries: 0, bytes: 0 };
    for (const { path, pid } of [...this.segmentsNewestFirst()]) {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats || stats.mtime > cutoff || isStillWriting(pid, stats.mtime)) continue;
      for (const { type } of recordsOf(path)) if (type === 'opened') removed.entries++;
      removed.bytes += stats.size;
      if (dryRun) continue;
      rmSync(path, { force: true });
      const day = dirname(path);
      const today = day.endsWith(new Date().toISOString().slice(0, 10));
      if (!today && listFolder(day).length === 0) rmdirSync(day);
    }
    return removed;
  }

  private read(journalId: string): FullEntry | undefined {
    for (const { path, run } of this.segmentsNewestFirst()) {
      if (!journalId.startsWith(run)) continue;
      const records: JournalRecord[] = [];
      for (const record of recordsOf(path)) if (record.entry === journalId) records.push(record);
      const [opened] = records;
      const [summary] = summarise(records);
      if (summary && opened?.type === 'opened') return { summary, opened, records };
    }
    return undefined;
  }

  private *segmentsNewestFirst(): Generator<Segment> {
    const days = listFolder(this.folder).filter((name) => /^\d{4}-\d\d-\d\d$/.test(name));
    for (const day of days.reverse()) {
      for (const name of listFolder(join(this.folder, day)).reverse()) {
        const { pid, run } = SEGMENT_NAME.exec(name)?.groups ?? {};
        if (run) yield { path: join(this.folder, day, name), pid: Number(pid), run };
      }
    }
  }
}

/** A process id from before the machine started belongs to some other process by now. */
function isStillWriting(pid: number, lastWrite: Date): boolean {
  return lastWrite.getTime() > Date.now() - uptime() * 1000 && isProcessAlive(pid);
}
