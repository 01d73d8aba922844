import type { Settings } from '../core/settings.js';
import type { JournalRecord } from '../store/journal/records.js';

/** What a command that runs another may see of it, and do for it. */
export interface Overseer {
  /** Called before a service is contacted, whatever `--live` says. Throws to forbid it. */
  admit(settings: Settings, targets: readonly URL[]): void;
  /** Each record as the journal keeps it: masked, and without its body where none is kept. */
  recorded(record: JournalRecord): void;
  /** The error that ended the command. */
  failed(thrown: unknown): void;
  /** Whether a message that came in, as its `--json` row, is to be taken from its queue. */
  wants?: (row: Record<string, unknown>) => boolean;
  /** Asks a person for a secret. `key` is the same for the same secret. */
  askSecret?: (label: string, key: string) => Promise<string>;
}
