import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable, Writable } from 'node:stream';
import { afterAll, beforeAll } from 'vitest';
import { runCli } from '../../src/commands/main.js';
import { ROOT } from './needs.js';
import { temporaryFolder } from './temporary.js';

export const LAUNCHER = join(ROOT, 'bin/emsctl.js');

/** The environment of a user who has nothing set up. */
export function cleanEnv(more = {}) {
  const own = /^(EMSCTL_|NO_COLOR|FORCE_COLOR|NODE_EXTRA_CA_CERTS)|_proxy$/i;
  const inherited = Object.entries(process.env).filter(([name]) => !own.test(name));
  return {
    ...Object.fromEntries(inherited),
    EMSCTL_HOME: more.EMSCTL_HOME ?? temporaryFolder(),
    ...more,
  };
}

function outcome(code, out, err) {
  const bytes = Buffer.concat(out);
  return {
    code,
    bytes,
    stdout: bytes.toString(),
    stderr: Buffer.concat(err).toString(),
    /** Every line of `--json`. */
    get lines() {
      return this.stdout
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    },
    /** The first line of `--json`. */
    get json() {
      return this.lines[0];
    },
  };
}

const wordsOf = (args) => (Array.isArray(args) ? args : args.split(' '));

/** Starts the built emsctl as a process. `done` resolves when it has ended. */
export function spawnEmsctl(args, { env, input, cwd } = {}) {
  const child = spawn(process.execPath, [LAUNCHER, ...wordsOf(args)], { env: cleanEnv(env), cwd });
  const [out, err] = [[], []];
  child.stdout.on('data', (piece) => out.push(piece));
  child.stderr.on('data', (piece) => err.push(piece));
  child.stdin.on('error', () => undefined).end(input);
  const done = new Promise((resolve) =>
    child.on('close', (code) => resolve(outcome(code, out, err))),
  );
  return { child, done };
}

/** Runs a command line in this process, which is many times quicker. A string is split at spaces. */
export async function emsctl(args, { env, input } = {}) {
  const [out, err] = [[], []];
  const into = (pieces) =>
    new Writable({ write: (piece, _, done) => done(void pieces.push(piece)) });
  const stdin = Readable.from(input === undefined ? [] : [Buffer.from(input)]);
  const io = { stdin, stdout: into(out), stderr: into(err), env: cleanEnv(env) };
  return outcome(await runCli(wordsOf(args), io, new AbortController().signal), out, err);
}

/** A sandbox, in a process of its own, for the tests of one file or suite. */
export function useSandbox(only, ...flags) {
  const sandbox = {
    /** Selects its profile; give another EMSCTL_HOME for an empty journal and token cache. */
    env: {},
    /** What `sandbox start --json` said: url, caFile, profiles. */
    info: {},
    run: (args, options = {}) =>
      emsctl(args, { ...options, env: { ...sandbox.env, ...options.env } }),
    spawn: (args, options = {}) =>
      spawnEmsctl(args, { ...options, env: { ...sandbox.env, ...options.env } }),
    /** What the stand-ins hold, by service. */
    state: async () => (await sandbox.run('sandbox status --json')).json.state,
  };
  beforeAll(async () => {
    const home = temporaryFolder();
    sandbox.env = {
      EMSCTL_HOME: home,
      EMSCTL_SANDBOX: join(home, 'sandbox'),
      EMSCTL_PROFILE: 'sandbox',
    };
    // Not detached, so that Ctrl-C on the tests ends it too.
    const { child, done } = sandbox.spawn(['sandbox', 'start', '--json', '--only', only, ...flags]);
    const [line] = await Promise.race([
      once(createInterface(child.stdout), 'line'),
      done.then(() => []),
    ]);
    if (!line) throw new Error((await done).stderr);
    sandbox.info = JSON.parse(line);
  });
  afterAll(() => sandbox.run('sandbox stop'));
  return sandbox;
}
