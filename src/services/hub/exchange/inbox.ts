import { createHash, randomBytes } from 'node:crypto';
import { constants } from 'node:fs';
import { access, link, mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, fileProblem, UsageError } from '../../../core/errors.js';

const LONGEST_NAME = 120;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

const digestOf = (content: string | Buffer): string =>
  createHash('sha256').update(content).digest('hex').slice(0, 12);

/** An id as a file name. One that had to change gets a digest, so that no two become the same. */
export function safeName(id: string): string {
  const safe = id
    .slice(0, LONGEST_NAME)
    .replace(/[^\w.-]/g, '_')
    .replace(/^[.-]|^$|\.$/g, '_');
  if (RESERVED_ON_WINDOWS.test(safe)) return `_${safe}-${digestOf(id)}`;
  return safe === id ? id : `${safe}-${digestOf(id)}`;
}

export const unreadableName = (bytes: Buffer): string => `unreadable-${digestOf(bytes)}`;

/** False when the name is taken. Linking fails then, where renaming would overwrite. */
async function claim(draft: string, path: string): Promise<boolean> {
  try {
    await link(draft, path);
    return true;
  } catch (thrown) {
    if (errorCode(thrown) === 'EEXIST') return false;
  }
  // Some file systems have no links: reserve the name, then fill it.
  const reserved = await open(path, 'wx', 0o600).catch((thrown: unknown) => {
    if (errorCode(thrown) !== 'EEXIST') throw thrown;
  });
  if (!reserved) return false;
  await reserved.close();
  await rename(draft, path);
  return true;
}

/** A folder of received messages. A file appears whole, and none is ever overwritten. */
export class Inbox {
  constructor(readonly folder: string) {}

  async prepare(): Promise<void> {
    await this.guarded(async () => {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await access(this.folder, constants.W_OK);
    });
  }

  /** `known` when a message of that name was there; other content then gets a numbered name. */
  keep(name: string, extension: string, bytes: Buffer): Promise<{ path: string; known: boolean }> {
    const draft = join(this.folder, `.${randomBytes(8).toString('hex')}.tmp`);
    return this.guarded(async () => {
      const file = await open(draft, 'wx', 0o600);
      try {
        await file
          .writeFile(bytes)
          .then(() => file.datasync())
          .finally(() => file.close());
        for (let copy = 1; ; copy++) {
          const path = join(this.folder, `${name}${copy > 1 ? `~${copy}` : ''}.${extension}`);
          if (await claim(draft, path)) return { path, known: copy > 1 };
          const there = await readFile(path).catch(() => undefined);
          if (there?.equals(bytes)) return { path, known: true };
        }
      } finally {
        await rm(draft, { force: true });
      }
    });
  }

  /** Makes the new names as durable as their content. */
  async sync(): Promise<void> {
    if (process.platform === 'win32') return;
    await this.guarded(async () => {
      const folder = await open(this.folder, 'r');
      await folder.sync().finally(() => folder.close());
    });
  }

  private guarded<T>(action: () => Promise<T>): Promise<T> {
    return action().catch((thrown: unknown) => {
      throw new UsageError(
        `cannot write in ${this.folder}: ${fileProblem(thrown)}`,
        'what could not be written is still in its queue',
      );
    });
  }
}
