import { UsageError } from '../../core/errors.js';
import type { Outcome } from '../../core/outcome.js';
import type { Home } from '../../store/home.js';
import { JournalReader, type EntrySummary } from '../../store/journal/reader.js';
import type { Origin } from './build-row.js';
import type { Identity, RowLabels } from './labels.js';

/** What became of one message of a row. */
export interface Earlier {
  outcome: Outcome;
  id: string;
  journalId: string;
  /** How many messages its row gave. */
  parts: number;
  /** What builds the very same message again, where that can be needed. */
  origin?: Origin;
}

interface Run {
  id: string;
  options: string;
  samePath: boolean;
  sameBytes: boolean;
  /** Whether the service answered its last row. */
  finished: boolean;
  /** Whether the service has, or may have, any of its rows. */
  arrived: boolean;
}

const labelsOf = ({ labels }: EntrySummary): Partial<RowLabels> => labels ?? {};

/** The batches that went to this target, the one that last sent something last. */
function runsTo(journal: JournalReader, identity: Identity): Run[] {
  const runs = new Map<string, Run>();
  for (const entry of journal.oldestFirst()) {
    const { batch: id, target, options = '', path, bytes, last } = labelsOf(entry);
    if (!id || target !== identity.target) continue;
    const run = runs.get(id) ?? {
      ...{ id, options, samePath: false, sameBytes: false },
      ...{ finished: false, arrived: false },
    };
    run.arrived ||= entry.outcome === 'accepted' || entry.outcome === 'unknown';
    run.samePath ||= path !== '' && path === identity.path;
    run.sameBytes ||= bytes === identity.bytes;
    run.finished ||= !!last && (entry.outcome === 'accepted' || entry.outcome === 'refused');
    runs.delete(id);
    runs.set(id, run);
  }
  return [...runs.values()];
}

/** The latest run of this file first, then the unfinished ones that it started over. */
function runsToResume(all: readonly Run[], identity: Identity): Run[] {
  const isOfFile = ({ samePath, sameBytes }: Run): boolean => samePath || sameBytes;
  const alike = all.filter(({ options }) => options === identity.options).reverse();
  if (!alike.some(isOfFile) && all.some((run) => run.arrived && isOfFile(run))) {
    throw new UsageError(
      'nothing was sent: this file was last sent with other flags or another profile',
      'repeat that command with --resume, or leave --resume out to send every row',
    );
  }
  // A file that was corrected and saved under another name is known by its rows alone.
  const latest = alike.find(isOfFile) ?? alike[0];
  if (!latest) return [];
  const before = alike.slice(alike.indexOf(latest) + 1).filter(isOfFile);
  const end = before.findIndex(({ finished, sameBytes }) => finished || !sameBytes);
  return [latest, ...(end < 0 ? before : before.slice(0, end))];
}

/** A later failure says nothing about a message that was, or may have been, stored. */
const certainty = (outcome: Outcome): number => ['unknown', 'accepted'].indexOf(outcome);

/** What the journal knows of the rows of a batch, for `--resume`. */
export class History {
  /** The id of the batch that is resumed; absent when the journal has none. */
  readonly batch?: string;
  /** By content and part. A file may hold the same row several times. */
  private readonly messages = new Map<string, Earlier[]>();

  /** `keepsOrigins` when a row that was accepted may have to be built again too. */
  constructor(
    home: Home,
    identity: Identity,
    private readonly keepsOrigins: boolean,
  ) {
    const journal = new JournalReader(home);
    const ids = runsToResume(runsTo(journal, identity), identity).map(({ id }) => id);
    this.batch = ids[0];
    if (this.batch) this.read(journal, ids);
  }

  /** For one pass over the file: gives each row in turn what became of its messages. */
  reader(): (content: string) => (Earlier | undefined)[] {
    const seen = new Map<string, number>();
    return (content) => {
      const firsts = this.messages.get(`${content} 1`);
      if (!firsts) return [];
      const occurrence = seen.get(content) ?? 0;
      seen.set(content, occurrence + 1);
      return Array.from(
        { length: firsts[occurrence]?.parts ?? 0 },
        (_, index) => this.messages.get(`${content} ${index + 1}`)?.[occurrence],
      );
    };
  }

  private read(journal: JournalReader, batches: readonly string[]): void {
    const byEntry = new Map<string | undefined, Earlier>();
    const byPlace = new Map<string, Earlier>();
    for (const entry of journal.oldestFirst()) {
      const labels = labelsOf(entry);
      const { batch = '', bytes, row, content, part = '1/1', seed, position, now } = labels;
      const { outcome, id, journalId } = entry;
      const resent = byEntry.get(labels.resendOf);
      if (outcome === 'received' || !(resent || batches.includes(batch))) continue;
      const [index, parts] = part.split('/');
      const place = `${bytes} ${row} ${index}`;
      const earlier =
        resent ??
        byPlace.get(place) ??
        this.add(`${content} ${index}`, { outcome, id, journalId, parts: Number(parts) });
      byEntry.set(journalId, earlier);
      // Only a file that was started over has two entries for a row and no link between them.
      if (batches.length > 1 && row) byPlace.set(place, earlier);
      if (certainty(outcome) >= certainty(earlier.outcome)) {
        Object.assign(earlier, { outcome, id, journalId });
      }
      const repeated = outcome === 'unknown' || (outcome === 'accepted' && this.keepsOrigins);
      if (repeated && seed !== undefined && now) {
        earlier.origin ??= { seed, position: Number(position), now: new Date(now) };
      }
    }
  }

  private add(key: string, earlier: Earlier): Earlier {
    const same = this.messages.get(key);
    if (same) same.push(earlier);
    else this.messages.set(key, [earlier]);
    return earlier;
  }
}
