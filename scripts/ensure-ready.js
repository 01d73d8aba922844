// Installs and builds when either is out of date, so that a fresh clone needs only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, args, options = {}) {
  // Their output goes to stderr, which leaves stdout to the command that follows.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const installed =
  existsSync(join(root, 'node_modules/esbuild')) &&
  modified('node_modules/.package-lock.json') >= modified('package-lock.json');
if (!installed) {
  process.stderr.write('Installing dependencies...\n');
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error', [], {
    shell: true,
  });
}

const sources = ['src', 'scripts'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
);
const newest = Math.max(...[...sources, 'package.json', 'package-lock.json'].map(modified));
if (process.argv.includes('--rebuild') || newest > modified('dist/emsctl.js')) {
  run(process.execPath, ['scripts/build.js']);
}
