import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';

export const ROOT = resolve(import.meta.dirname, '..');
export const here = (...parts) => join(ROOT, 'bench', ...parts);

/** A file of the outside test data, which is read in place. */
export function shared(path) {
  const whole = resolve(ROOT, '../shared/data', path);
  if (!existsSync(whole)) throw new Error(`it needs ${whole}`);
  return whole;
}

/** NODE_EXTRA_CA_CERTS would add the same wait to both sides, and flatter every ratio. */
const LEFT_OUT = /^(EMSCTL_|NODE_|FORCE_COLOR|REQUESTS_CA)|_proxy$/i;

/** A temporary folder, an emsctl home in it, and the servers that the rows share. */
export class Workspace {
  folder = mkdtempSync(join(tmpdir(), 'emsctl-bench-'));
  env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !LEFT_OUT.test(name))),
    EMSCTL_HOME: this.path('home'),
    EMSCTL_SANDBOX: this.path('sandbox'),
  };
  #made = new Map();
  #stops = [];

  constructor() {
    const interrupted = new AbortController();
    this.signal = interrupted.signal;
    for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => interrupted.abort());
  }

  path(name) {
    return join(this.folder, name);
  }

  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** Makes a thing the first time that it is asked for. */
  once(name, make) {
    if (!this.#made.has(name)) this.#made.set(name, make());
    return this.#made.get(name);
  }

  beforeClosing(stop) {
    this.#stops.push(stop);
  }

  /** Times a whole process, with its output read from pipes. Throws unless it exits 0. */
  async run(file, args, { env, output = 'pipe', signal = this.signal } = {}) {
    const start = performance.now();
    const options = { cwd: this.folder, env: { ...this.env, ...env }, signal };
    const child = spawn(file, args, { ...options, stdio: ['ignore', output, output] });
    const [out, err] = [[], []];
    child.stdout?.on('data', (piece) => out.push(piece));
    child.stderr?.on('data', (piece) => err.push(piece));
    const [code] = await once(child, 'close');
    const ms = performance.now() - start;
    const [stdout, stderr] = [out, err].map((pieces) => Buffer.concat(pieces).toString());
    const command = [file, ...args.slice(0, 8)].join(' ');
    if (code !== 0) {
      throw new Error(`${command} exited ${code}\n${stdout.slice(-1000)}${stderr.slice(-1000)}`);
    }
    const megabytes = /^peak memory: (\d+)$/m.exec(stderr)?.[1] / 1024;
    return { command, ms, megabytes, stdout, stderr };
  }

  /** The same with both outputs in one file, for a tool that a pipe's reader would hold up. */
  async runIntoFile(start) {
    const output = openSync(this.path('output'), 'w');
    const run = await start({ output }).finally(() => closeSync(output));
    return { ...run, stdout: readFileSync(this.path('output'), 'utf8') };
  }

  /** `words` is split at spaces; `more` is not. */
  emsctl(words, more = [], { memory, ...options } = {}) {
    const probe = memory ? ['-r', here('peak-memory.cjs')] : [];
    const args = [...probe, join(ROOT, 'bin/emsctl.js'), ...words.split(' '), ...more];
    return this.run(process.execPath, args, options);
  }

  /** The settings of the profile `sandbox`, whose stand-ins are running. */
  sandbox() {
    return this.once('sandbox', async () => {
      const { stdout } = await this.emsctl(
        'sandbox start --detach --json --only smureg,emsr,ecall,emresource',
      );
      const { signal } = new AbortController();
      this.beforeClosing(() => this.emsctl('sandbox stop', [], { signal }));
      return JSON.parse(stdout).profiles.sandbox;
    });
  }

  /** What `inside.js` exports from emsctl's source, to be called in this process. */
  inside() {
    return this.once('inside', async () => {
      const outfile = this.path('inside.cjs');
      const options = { bundle: true, platform: 'node', mainFields: ['module', 'main'] };
      await build({ ...options, entryPoints: [here('inside.js')], logLevel: 'error', outfile });
      return (await import(pathToFileURL(outfile))).default;
    });
  }

  async close() {
    await Promise.allSettled(this.#stops.map((stop) => stop()));
    rmSync(this.folder, { recursive: true, force: true });
  }
}
