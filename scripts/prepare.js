// What npm runs before it packs emsctl, which it also does to install it from a git URL.
import { mkdirSync, existsSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import './ensure-ready.js';

// Under `npm install -g <git url>`, npm prepares its temporary clone with --global still set. That
// leaves a link to the clone where the package is about to be unpacked, and the clone is then
// deleted with the package in it. Put back the empty folder that npm had made.
const root = realpathSync(fileURLToPath(new URL('..', import.meta.url)));
const prefix = process.env.npm_config_global_prefix;
if (prefix && basename(root).startsWith('git-clone')) {
  const target = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'emsctl');
  if (existsSync(target) && realpathSync(target) === root) {
    unlinkSync(target);
    mkdirSync(target);
  }
}
