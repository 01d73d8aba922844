import { createHash } from 'node:crypto';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../core/errors.js';
import { DAY_MS } from '../core/time.js';
import { listFolder, readStored, writeStored } from './files.js';
import type { Home } from './home.js';

interface StoredEntry {
  version: 1;
  expires: string;
  value: string;
}

/**
 * Private files for what can be fetched again, such as tokens. A cache that cannot be read or
 * written costs a request, never a failure.
 */
export class ExpiringCache {
  private readonly folder: string;

  constructor(home: Home, name: string) {
    this.folder = join(home.state, name);
  }

  get(key: readonly string[]): string | undefined {
    const entry = this.read(this.pathOf(key));
    return entry && Date.parse(entry.expires) > Date.now() ? entry.value : undefined;
  }

  set(key: readonly string[], value: string, expires: Date): void {
    const entry: StoredEntry = { version: 1, expires: expires.toISOString(), value };
    ignoringFileProblems(() => {
      writeStored(this.pathOf(key), entry);
      this.removeExpired();
    });
  }

  delete(key: readonly string[]): void {
    ignoringFileProblems(() => rmSync(this.pathOf(key), { force: true }));
  }

  private removeExpired(): void {
    for (const name of listFolder(this.folder)) {
      const path = join(this.folder, name);
      const recent = Date.now() - statSync(path).mtimeMs < DAY_MS;
      if (recent || Date.parse(this.read(path)?.expires ?? '') > Date.now()) continue;
      rmSync(path, { force: true });
    }
  }

  private read(path: string): StoredEntry | undefined {
    return ignoringFileProblems(() => readStored<StoredEntry>(path, 1));
  }

  private pathOf(key: readonly string[]): string {
    const digest = createHash('sha256').update(JSON.stringify(key)).digest('hex');
    return join(this.folder, `${digest.slice(0, 32)}.json`);
  }
}

function ignoringFileProblems<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (thrown) {
    if (thrown instanceof UsageError || (thrown instanceof Error && 'syscall' in thrown)) {
      return undefined;
    }
    throw thrown;
  }
}
