import fs from 'node:fs';
import { isAbsolute, join } from 'node:path';

/** V8 runs a cache without looking at it, so it must be as trusted as the program itself. */
function readIfOurs(path) {
  const descriptor = fs.openSync(path, 'r');
  try {
    const { uid, mode } = fs.fstatSync(descriptor);
    const isOurs = !process.geteuid || (uid === process.geteuid() && (mode & 0o022) === 0);
    return isOurs ? fs.readFileSync(descriptor) : undefined;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Whole or not at all, even after a power cut: a damaged cache could crash V8. */
function writeWhole(path, bytes) {
  const temporary = `${path}.${process.pid}`;
  try {
    fs.writeFileSync(temporary, bytes, { flag: 'wx', mode: 0o600, flush: true });
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Without a cache emsctl is only slower, so no failure here is worth a word. */
function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** In a long run, V8 frees the bytecode of functions that have not been called for a while. */
const mayHaveDroppedBytecode = () => process.cpuUsage().user > 1e6 || process.uptime() > 10;

/** Beside the program for the user who installed it, and in their own folder for anyone else. */
function folderFor(dist) {
  const { env, geteuid } = process;
  if (env.NODE_DISABLE_COMPILE_CACHE) return undefined;
  const { uid, mode } = fs.statSync(dist);
  if (!geteuid || (uid === geteuid() && mode & 0o200)) return join(dist, 'cache');
  const own = env.XDG_CACHE_HOME || (env.HOME && join(env.HOME, '.cache'));
  return own && isAbsolute(own) ? join(own, 'emsctl') : undefined;
}

/**
 * V8's bytecode for the functions that a command has run before: one file for each command and
 * part, since reading bytecode that is not needed costs time too. A file starts with one byte for
 * each source module, 1 if it has run, and is written anew when a run reaches further.
 */
export class CodeCache {
  constructor(dist, buildId, command) {
    this.folder = attempt(() => folderFor(dist));
    this.key = [command, buildId, process.version, process.arch].join('-');
  }

  open(part, moduleCount) {
    const path = this.folder && join(this.folder, `${part}-${this.key}`);
    const stored = path && attempt(() => readIfOurs(path));
    const cachedData = stored?.length > moduleCount ? stored.subarray(moduleCount) : undefined;
    const modulesRun = Buffer.alloc(moduleCount);
    const save = (script) => {
      // Then its cache is only better than none, and the next short run replaces it.
      if (mayHaveDroppedBytecode()) modulesRun.fill(0);
      if (script.cachedDataRejected === false) {
        if (modulesRun.every((ran, index) => ran <= stored[index])) return;
        modulesRun.forEach((ran, index) => (modulesRun[index] = ran | stored[index]));
      }
      fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      writeWhole(path, Buffer.concat([modulesRun, script.createCachedData()]));
    };
    const keep = (script) => {
      if (path) process.on('exit', () => attempt(() => save(script)));
    };
    return { cachedData, modulesRun, keep };
  }
}
