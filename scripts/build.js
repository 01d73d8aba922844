// Builds dist/: the program, a file for each large library, and the loader that runs them.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { noticesFor } from './notices.js';
import { countModules, onlyCommand, PARTS, partEntry, useParts } from './parts.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const inputs = new Set();

async function bundle(options) {
  const { metafile, outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    write: false,
    metafile: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    mainFields: ['module', 'main'],
    minifySyntax: true,
    minifyWhitespace: true,
    logLevel: 'warning',
    ...options,
  });
  for (const path of Object.keys(metafile.inputs)) inputs.add(path);
  return outputFiles[0].text;
}

/** A function for the loader to call. A module in it runs when it is first imported. */
const bundleForLoader = (options) =>
  bundle({
    banner: { js: '(function (module, require, emsctlLoader, emsctlModulesRun) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'emsctlLoader.url' },
    ...options,
  });

/** One character beyond ASCII, which esbuild leaves in patterns, slows decoding the whole file. */
function asAscii(code) {
  if (/String\.raw`[^`]*[^\0-\x7F]/.test(code)) throw new Error('Write String.raw text in ASCII.');
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return code.replace(/[^\0-\x7F]/g, escaped);
}

const source = (contents) => ({ stdin: { contents, resolveDir: root } });
const modules = countModules(join(root, 'src'));
const program = { entryPoints: ['src/commands/start.ts'], plugins: [useParts, modules.plugin] };
const minified = (plugins = []) =>
  bundleForLoader({
    ...program,
    plugins: [...program.plugins, ...plugins],
    minifyIdentifiers: true,
  }).then(asAscii);
const pending = {
  'program.js': minified(),
  // Starting takes time by the size of the file, and scripts call this command the most.
  'program-validate.js': minified([onlyCommand('validate')]),
  // What EMSCTL_DEBUG runs, so that a stack trace or a profile can be read.
  'program-debug.js': bundleForLoader({ ...program, minifySyntax: false, minifyWhitespace: false }),
  'libxml2.mjs': bundle({ ...source("export * from 'libxml2-wasm';"), format: 'esm' }),
};
for (const name of Object.keys(PARTS)) {
  pending[`${name}.js`] = bundleForLoader(source(partEntry(name)));
}
const texts = await Promise.all(Object.values(pending));
const files = Object.fromEntries(Object.keys(pending).map((name, index) => [name, texts[index]]));

files['NOTICES.txt'] = noticesFor(root, [...inputs]);
const facts = {
  id: createHash('sha256').update(texts.join('\n')).digest('hex').slice(0, 16),
  modules: modules.count,
  commands: readdirSync(join(root, 'src/commands')).filter((name) => !name.includes('.')),
};
// Written last: its time says when the build was made.
files['emsctl.cjs'] = await bundle({
  entryPoints: ['scripts/loader/index.js'],
  define: { BUILD: JSON.stringify(facts) },
  minifySyntax: false,
  minifyWhitespace: false,
});

rmSync(join(root, 'dist'), { recursive: true, force: true });
mkdirSync(join(root, 'dist'));
for (const [name, text] of Object.entries(files)) writeFileSync(join(root, 'dist', name), text);
