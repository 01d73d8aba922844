// Installs and builds when either is out of date, so that a fresh clone needs only Node.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, args, options = {}) {
  // Their output goes to stderr, which leaves stdout to the command that follows.
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const readJson = (path) =>
  existsSync(join(root, path)) ? JSON.parse(readFileSync(join(root, path), 'utf8')) : undefined;

const { devDependencies } = readJson('package.json');
const locked = readJson('package-lock.json').packages;
const installed = Object.keys(devDependencies).every((name) => {
  const folder = `node_modules/${name}`;
  return readJson(`${folder}/package.json`)?.version === locked[folder].version;
});
if (!installed) {
  process.stderr.write('Installing dependencies...\n');
  // Under `npm install -g <git url>`, the outer npm's settings would send these elsewhere.
  const outer = /^npm_config_(global|location|prefix|omit|dry_run|json)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !outer.test(name)));
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error';
  run(command, [], { shell: true, env });
}

const sources = ['src', 'scripts'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
);
const newest = Math.max(...[...sources, 'package.json', 'package-lock.json'].map(modified));
if (process.argv.includes('--rebuild') || newest > modified('dist/emsctl.cjs')) {
  run(process.execPath, ['scripts/build.js']);
}
