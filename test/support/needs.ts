import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, it } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
const SHARED_DATA = resolve(ROOT, '../shared/data');

/** A file of the outside test data, which is read in place. */
export const shared = (...parts) => join(SHARED_DATA, ...parts);

const runs = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

export const sharedData = { name: '../shared/data', present: () => existsSync(SHARED_DATA) };

export const tool = (name) => ({ name, present: () => runs('sh', '-c', `command -v ${name}`) });

/** Debian's Python, the one that sees modules installed by apt. */
export const PYTHON = '/usr/bin/python3';

export const pythonModule = (name) => ({
  name: `python3-${name}`,
  present: () => runs(PYTHON, '-c', `import ${name}`),
});

/** A suite that is skipped visibly when a need is missing, and fails instead under `.ci/run`. */
export function describeWith(needs, title, suite) {
  const missing = needs.filter((need) => !need.present()).map((need) => need.name);
  if (missing.length === 0) return describe(title, suite);
  const label = `${title} (needs ${missing.join(', ')})`;
  if (process.env.EMSCTL_TEST_REQUIRE_ALL) {
    return it(label, () => {
      throw new Error(`Missing: ${missing.join(', ')}`);
    });
  }
  process.stderr.write(`skipped: ${label}\n`);
  return it.skip(label);
}
