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
  /** When the outcome is unknown: what builds the very same message again. */
  origin?: Origin;
}

interface Run {
  id: string;
  options: string;
  samePath: boolean;
  sameBytes: boolean;
  /** Whether the service answered its last row. */
  finished: boolean;
}

const labelsOf = ({ labels }: EntrySummary): Partial<RowLabels> => labels ?? {};

/** The batches that went to this target, the one that last sent something last. */
function runsTo(journal: JournalReader, identity: Identity): Run[] {
  const runs = new Map<string, Run>();
  for (const entry of journal.oldestFirst()) {
    const { batch: id, target, options = '', path, bytes, last } = labelsOf(entry);
    if (!id || target !== identity.target) continue;
    const run = runs.get(id) ?? { id, options, samePath: false, sameBytes: false, finished: false };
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
  if (!alike.some(isOfFile) && all.some(isOfFile)) {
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

  constructor(home: Home, identity: Identity) {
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
    const byPosition = new Map<string, Earlier>();
    const unsettled = new Map<string | undefined, Earlier>();
    for (const entry of journal.oldestFirst()) {
      const {
        batch = '',
        bytes,
        row,
        content,
        part = '1/1',
        seed,
        now,
        resendOf,
      } = labelsOf(entry);
      const { outcome, id, journalId } = entry;
      const resent = unsettled.get(resendOf);
      if (outcome === 'received' || !(resent || batches.includes(batch))) continue;
      const [index, parts] = part.split('/');
      const position = `${bytes} ${row} ${index}`;
      let earlier = resent ?? byPosition.get(position);
      if (!earlier) {
        earlier = { outcome, id, journalId, parts: Number(parts) };
        const key = `${content} ${index}`;
        const same = this.messages.get(key);
        if (same) same.push(earlier);
        else this.messages.set(key, [earlier]);
      }
      // Only a file that was started over has two entries for a row and no link between them.
      if (batches.length > 1 && row) byPosition.set(position, earlier);
      if (certainty(outcome) >= certainty(earlier.outcome)) {
        Object.assign(earlier, { outcome, id, journalId });
      }
      if (outcome === 'unknown' && seed && now) {
        earlier.origin ??= { seed, row: Number(row), now: new Date(now) };
      }
      if (outcome !== 'accepted') unsettled.set(journalId, earlier);
    }
  }
}
