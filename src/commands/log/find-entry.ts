import { UsageError } from '../../core/errors.js';
import { quote } from '../../core/words.js';
import { JournalReader, type FullEntry } from '../../store/journal/reader.js';
import type { Context } from '../context.js';

export const ENTRY_HELP = "an entry's id, a message's id, or last";

export function findEntry({ home }: Context, wanted: string): FullEntry {
  const entry = new JournalReader(home).find(wanted);
  if (entry) return entry;
  const problem =
    wanted === 'last' ? 'the journal is empty' : `no entry has the id ${quote(wanted)}`;
  throw new UsageError(problem, 'see the entries with: emsctl log list');
}
