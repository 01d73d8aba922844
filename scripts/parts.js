// The esbuild plugins that fit the program to scripts/loader.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Large libraries, by the file of dist/ that holds them. It is read when one is first imported. */
export const PARTS = {
  ajv: ['ajv', 'ajv-formats'],
  amqplib: ['amqplib'],
  archives: ['tar'],
  'fast-xml-parser': ['fast-xml-parser'],
  inquirer: ['inquirer'],
  'node-forge': ['node-forge'],
  rc2: ['node-forge/lib/rc2.js', 'node-forge/lib/util.js'],
  undici: ['undici'],
  'undici-agent': ['undici/lib/dispatcher/agent.js'],
  xmlbuilder2: ['xmlbuilder2'],
  yaml: ['yaml'],
};

/** The program sees each part as CommonJS, whose default export is the whole of it. */
const DEFAULT_EXPORT_ONLY = ['inquirer'];

export function partEntry(part) {
  const lineFor = (name) =>
    `module.exports['${name}'] = () => require('${name}')${DEFAULT_EXPORT_ONLY.includes(name) ? '.default' : ''};`;
  return PARTS[part].map(lineFor).join('\n');
}

const STAND_INS = new Map([
  ...Object.entries(PARTS).flatMap(([part, names]) =>
    names.map((name) => [
      name,
      `module.exports = emsctlLoader.requirePart('${part}')['${name}']();`,
    ]),
  ),
  // chalk would load Node's terminal streams to guess at colour, and Output always tells it.
  ['#supports-color', 'export default {};'],
  // An ES module with a top-level await: only import() can load it, and that waits for `then`.
  ['libxml2-wasm', "exports.then = (...next) => emsctlLoader.importPart('libxml2').then(...next);"],
]);

export const useParts = {
  name: 'use-parts',
  setup(build) {
    build.onResolve({ filter: /^[^.]/ }, ({ path }) =>
      STAND_INS.has(path) ? { path, namespace: 'part' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => ({
      contents: STAND_INS.get(path),
    }));
  },
};

/** Leaves out every top-level command but one. */
export function onlyCommand(name) {
  const outOfReach = ({ importer, kind, path }) =>
    kind === 'dynamic-import' &&
    /commands.groups\.ts$/.test(importer) &&
    !path.startsWith(`./${name}/`)
      ? { external: true }
      : undefined;
  return { name: 'only-command', setup: (build) => build.onResolve({ filter: /^\./ }, outOfReach) };
}

/** Has each source module note that it ran, which tells the loader when its cache falls short. */
export function countModules(folder) {
  const paths = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name))
    .sort();
  const withNote = ({ path }) => ({
    contents: `${readFileSync(path, 'utf8')}\nemsctlModulesRun[${paths.indexOf(path)}] = 1;`,
    loader: 'ts',
  });
  const setup = (build) => build.onLoad({ filter: /\.ts$/ }, withNote);
  // A multiple of 8 keeps the bytecode that follows aligned, so that V8 need not copy it.
  return { count: Math.ceil(paths.length / 8) * 8, plugin: { name: 'count-modules', setup } };
}
