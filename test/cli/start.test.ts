import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cleanEnv, LAUNCHER } from '../support/cli.js';
import { ROOT } from '../support/needs.js';
import { INTERVENTION_FILE } from '../support/smureg.js';
import { temporaryFolder } from '../support/temporary.js';

/** A copy of the built package that has never run. */
function install() {
  const root = temporaryFolder();
  const dist = join(root, 'dist');
  for (const name of ['bin', 'package.json', 'dist/emsctl.cjs', 'dist/program-validate.js']) {
    fs.cpSync(join(ROOT, name), join(root, name), { recursive: true });
  }
  const run = (last = INTERVENTION_FILE, env = {}) => {
    const args = [join(root, 'bin/emsctl.js'), 'validate', last];
    const more = { XDG_CACHE_HOME: root, NODE_DISABLE_COMPILE_CACHE: undefined, ...env };
    const { status, stderr } = spawnSync(process.execPath, args, { env: cleanEnv(more) });
    expect([status, String(stderr)]).toEqual([0, '']);
  };
  const cache = () => join(dist, 'cache', fs.readdirSync(join(dist, 'cache'))[0]);
  /** Whether a run writes the cache anew. */
  const rewrites = (env = {}) => {
    const before = fs.statSync(cache()).ino;
    run(INTERVENTION_FILE, env);
    return fs.statSync(cache()).ino !== before;
  };
  return { root, dist, run, cache, rewrites };
}

describe('the cache of bytecode', () => {
  it('is written again only when a run reaches further', () => {
    const { run, rewrites } = install();
    run('--help');
    expect([rewrites(), rewrites()]).toEqual([true, false]);
  });

  it('is left alone by a long run, which may have lost some bytecode', () => {
    const { root, run, rewrites } = install();
    const preload = join(root, 'long.cjs');
    fs.writeFileSync(preload, 'process.uptime = () => 60;');
    run('--help');
    expect([rewrites({ NODE_OPTIONS: `-r ${preload}` }), rewrites()]).toEqual([false, true]);
  });

  it.each([
    ['is cut short', (path) => fs.truncateSync(path, 5000)],
    ['is empty', (path) => fs.truncateSync(path, 0)],
    ['others may write', (path) => fs.chmodSync(path, 0o666)],
  ])('is replaced, without a word, when it %s', (_, spoil) => {
    const { run, cache, rewrites } = install();
    run();
    spoil(cache());
    expect([rewrites(), rewrites()]).toEqual([true, false]);
  });

  it("goes in the user's own folder when the install is read-only", () => {
    const { root, dist, run } = install();
    fs.chmodSync(dist, 0o555);
    run();
    fs.chmodSync(dist, 0o755);
    expect(fs.readdirSync(join(root, 'emsctl'))).toHaveLength(1);
    expect(fs.readdirSync(dist)).not.toContain('cache');
  });

  it('can be turned off', () => {
    const { dist, run } = install();
    run(INTERVENTION_FILE, { NODE_DISABLE_COMPILE_CACHE: '1' });
    expect(fs.readdirSync(dist)).not.toContain('cache');
  });
});

it('keeps long output whole, and in order with stderr in the same file', () => {
  const path = join(temporaryFolder(), 'output');
  const [empty, files] = [temporaryFolder(), Array(1000).fill(INTERVENTION_FILE)];
  const output = fs.openSync(path, 'a');
  const options = { env: cleanEnv(), stdio: ['ignore', output, output] };
  spawnSync(process.execPath, [LAUNCHER, 'validate', ...files, empty], options);
  fs.closeSync(output);
  const lines = fs.readFileSync(path, 'utf8').split('\n');
  expect(lines.slice(0, 1000)).toEqual(files.map((file) => `valid ${file} (smureg)`));
  expect(lines[1000]).toMatch(/^error: /);
});
