import { rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { noticesFor } from './notices.js';

const root = fileURLToPath(new URL('..', import.meta.url));

rmSync(new URL('../dist', import.meta.url), { recursive: true, force: true });

// Each dynamic import becomes a file of its own, so that a command loads only what it needs.
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { emsctl: 'src/commands/start.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  mainFields: ['module', 'main'],
  minifySyntax: true,
  minifyWhitespace: true,
  metafile: true,
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
  logLevel: 'warning',
});

writeFileSync(
  new URL('../dist/NOTICES.txt', import.meta.url),
  noticesFor(root, Object.keys(metafile.inputs)),
);
