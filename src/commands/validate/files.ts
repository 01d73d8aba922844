import { readdirSync, statSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { fileProblem, UsageError } from '../../core/errors.js';

const MESSAGE_FILE = /\.(xml|json|jsonl|ndjson|ya?ml|csv|tsv|cap|hex|msd|cms|etk)$/i;

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (thrown) {
    throw new UsageError(`cannot read ${folder}: ${fileProblem(thrown)}`);
  }
}

/** Links to folders are not followed, so that a loop of them cannot go on for ever. */
function* filesBelow(folder: string): Generator<string> {
  for (const entry of entriesOf(folder)) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) yield* filesBelow(path);
    else if (MESSAGE_FILE.test(entry.name)) yield path;
  }
}

/** Each path that was named, with a folder replaced by the message files below it. */
export function* filesOf(paths: readonly string[]): Generator<string> {
  for (const path of paths) {
    if (path === '-' || !isFolder(path)) {
      yield path;
      continue;
    }
    let found = false;
    for (const file of filesBelow(path)) {
      found = true;
      yield file;
    }
    // A pipeline that checks an empty folder must not pass.
    if (!found) throw new UsageError(`${path} holds no message files`, 'name the files themselves');
  }
}
