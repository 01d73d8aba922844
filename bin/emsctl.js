#!/usr/bin/env node
'use strict';
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const loader = join(__dirname, '..', 'dist', 'emsctl.cjs');
if (existsSync(loader)) {
  require(loader);
} else {
  process.stderr.write('error: emsctl is not built yet\n  = hint: run npm run build\n');
  process.exitCode = 2;
}
