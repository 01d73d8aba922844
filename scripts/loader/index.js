// Becomes dist/emsctl.cjs, which runs the other files of dist/. Node's own loaders would compile
// them afresh at every start.
/* global BUILD -- the build puts in its id, the commands, and how many modules there are */
import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import { CodeCache } from './code-cache.js';
import { lazyRequire } from './lazy-require.js';

const command = process.argv.slice(2).find((word) => BUILD.commands.includes(word)) ?? 'help';
const cache = new CodeCache(__dirname, BUILD.id, command);
const parts = new Map();

function textOf(path) {
  const bytes = readFileSync(path);
  // Several times quicker than decoding UTF-8.
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

function run(name, moduleCount, require) {
  const filename = join(__dirname, `${name}.js`);
  const { cachedData, modulesRun, keep } = cache.open(name, moduleCount);
  const script = new Script(textOf(filename), { filename, cachedData });
  keep(script);
  const module = { exports: {} };
  script.runInThisContext()(module, require, loader, modulesRun);
  return module.exports;
}

/** What the bundled code knows as `emsctlLoader`. */
const loader = {
  get url() {
    return pathToFileURL(__filename).href;
  },
  requirePart(name) {
    if (!parts.has(name)) parts.set(name, run(name, 0, require));
    return parts.get(name);
  },
  importPart: (name) => import(new URL(`${name}.mjs`, loader.url).href),
};

function programName() {
  if (process.env.EMSCTL_DEBUG) return 'program-debug';
  return process.argv[2] === 'validate' ? 'program-validate' : 'program';
}

run(programName(), BUILD.modules, lazyRequire(require));
