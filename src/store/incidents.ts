import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { errorCode, fileProblem, UsageError } from '../core/errors.js';
import type { Outcome } from '../core/outcome.js';
import { DAY_MS } from '../core/time.js';
import { listFolder, makePrivateFolder, readStored, writeStored } from './files.js';
import type { Home } from './home.js';

/** One message of an incident, as it left. */
export interface StoredMessage {
  version: 1;
  number: number;
  outcome: Outcome;
  body: string;
  /** The origin of the server that it went to. */
  server?: string;
}

export const INCIDENTS_KEPT_DAYS = 7;

/** Any text as a file name that is safe everywhere, also where case is ignored. */
function fileNameOf(text: string): string {
  return text.slice(0, 60).replace(/[^0-9A-Z-]/g, (each) => `_${each.charCodeAt(0).toString(16)}_`);
}

function ageOf(path: string): number {
  return Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity);
}

/** Creates a file unless it exists. Of several processes that try at once, one succeeds. */
function createOnce(path: string, content: string): boolean {
  try {
    makePrivateFolder(dirname(path));
    writeFileSync(path, content, { flag: 'wx', mode: 0o600 });
    return true;
  } catch (thrown) {
    if (errorCode(thrown) === 'EEXIST' && ageOf(path) !== Infinity) return false;
    throw new UsageError(`cannot write ${path}: ${fileProblem(thrown)}`);
  }
}

/** Numbers that this process took and has not sent yet. */
const unsent = new Set<string>();

function giveBackUnsent(): void {
  for (const path of unsent) rmSync(path, { force: true });
}

/**
 * The eCall incidents of the last days: a folder for each, a file for each message. Numbers are
 * taken by creating a file, so there is no lock that a killed process could leave behind.
 * Production is kept apart, so that no test can update a real incident.
 */
export class IncidentStore {
  private readonly incidents: string;
  private readonly names: string;

  constructor(home: Home, production: boolean) {
    const folder = join(home.state, 'incidents', 'v1', production ? 'production' : 'test');
    this.incidents = join(folder, 'numbers');
    this.names = join(folder, 'names');
  }

  /** The highest message number that was taken or sent; 0 for an incident that is new. */
  lastNumber(incident: string): number {
    const numbers = listFolder(this.folderOf(incident)).map((name) => parseInt(name, 10) || 0);
    return numbers.reduce((highest, number) => Math.max(highest, number), 0);
  }

  /**
   * Takes a message number; false when another run has it. A number that is never sent, because
   * the production guard said no for instance, is given back when the process ends.
   */
  reserve(incident: string, number: number): boolean {
    const path = join(this.folderOf(incident), `${number}.taken`);
    if (!createOnce(path, '')) return false;
    if (!process.listeners('exit').includes(giveBackUnsent)) process.once('exit', giveBackUnsent);
    unsent.add(path);
    return true;
  }

  /** The messages that were sent or tried, newest first. */
  *messages(incident: string): Generator<StoredMessage> {
    const names = listFolder(this.folderOf(incident)).filter((name) => /^\d+\.json$/.test(name));
    for (const number of names.map((name) => parseInt(name, 10)).sort((a, b) => b - a)) {
      const message = this.message(incident, number);
      if (message) yield message;
    }
  }

  message(incident: string, number: number): StoredMessage | undefined {
    return readStored<StoredMessage>(join(this.folderOf(incident), `${number}.json`), 1);
  }

  record(incident: string, message: Omit<StoredMessage, 'version'>): void {
    const path = join(this.folderOf(incident), `${message.number}.json`);
    writeStored(path, { version: 1, ...message });
    unsent.delete(path.replace(/json$/, 'taken'));
  }

  forget(incident: string): void {
    rmSync(this.folderOf(incident), { recursive: true, force: true });
  }

  /** The incident that a name such as a UID stands for, unless the name is older than `maxAgeMs`. */
  named(name: string, maxAgeMs = INCIDENTS_KEPT_DAYS * DAY_MS): string | undefined {
    const path = join(this.names, fileNameOf(name));
    try {
      return ageOf(path) <= maxAgeMs ? readFileSync(path, 'utf8') : undefined;
    } catch (thrown) {
      if (errorCode(thrown) === 'ENOENT') return undefined;
      throw new UsageError(`cannot read ${path}: ${fileProblem(thrown)}`);
    }
  }

  /** Gives an incident a name; false when another incident was given it within `maxAgeMs`. */
  claimName(name: string, incident: string, maxAgeMs: number): boolean {
    const path = join(this.names, fileNameOf(name));
    const age = ageOf(path);
    if (age > maxAgeMs && age !== Infinity) rmSync(path, { force: true });
    return createOnce(path, incident) || this.named(name) === incident;
  }

  setName(name: string, incident: string): void {
    this.claimName(name, incident, -Infinity);
  }

  /** Removes what nothing has touched for a week: it holds positions and phone numbers. */
  prune(): void {
    for (const folder of [this.incidents, this.names]) {
      for (const name of listFolder(folder)) {
        const path = join(folder, name);
        const age = ageOf(path);
        if (age > INCIDENTS_KEPT_DAYS * DAY_MS && age !== Infinity) {
          rmSync(path, { recursive: true, force: true });
        }
      }
    }
  }

  private folderOf(incident: string): string {
    return join(this.incidents, fileNameOf(incident));
  }
}
