import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folders = [];

/** Called by setup.ts, after every other hook of a test file. */
export function removeTemporaryFolders() {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

export function temporaryFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'emsctl-test-')));
  return folders.at(-1);
}

/** Writes a file in a new temporary folder, and gives its path. */
export function temporaryFile(name, content) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}
