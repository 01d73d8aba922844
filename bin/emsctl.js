#!/usr/bin/env node
import { existsSync } from 'node:fs';

const bundle = new URL('../dist/emsctl.js', import.meta.url);
if (existsSync(bundle)) {
  await import(bundle.href);
} else {
  process.stderr.write('error: emsctl is not built yet\n  = hint: run npm run build\n');
  process.exitCode = 2;
}
