// Runs the fuzz tests for longer, from a new seed. FUZZ_SEED and FUZZ_RUNS repeat a run, and
// arguments narrow it to the files whose paths hold them.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const { FUZZ_SEED = String(randomInt(2 ** 31)), FUZZ_RUNS = '5000' } = process.env;
const wanted = process.argv.slice(2);
const files = readdirSync(join(root, 'test'), { recursive: true })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.fuzz.test.ts'))
  .filter((path) => wanted.length === 0 || wanted.some((part) => path.includes(part)));
if (files.length === 0) {
  process.stderr.write(`No fuzz test has ${wanted.join(' or ')} in its path.\n`);
  process.exit(2);
}

const settings = `FUZZ_SEED=${FUZZ_SEED} FUZZ_RUNS=${FUZZ_RUNS}`;
process.stderr.write(`Fuzzing with ${settings}\n`);
const vitest = join(root, 'node_modules', 'vitest', 'vitest.mjs');
const { status } = spawnSync(process.execPath, [vitest, 'run', '--testTimeout=0', ...files], {
  cwd: root,
  stdio: 'inherit',
  env: { ...process.env, FUZZ_SEED, FUZZ_RUNS },
});
if (status !== 0) process.stderr.write(`To repeat this run, set ${settings}\n`);
process.exitCode = status ?? 1;
