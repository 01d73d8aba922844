import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { runCli } from '../../src/commands/main.js';
import { ROOT } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';

/** Someone with a home of their own. `run` stays in this process: these tests run hundreds. */
export function newUser() {
  const home = temporaryFolder();
  const baseEnv = { PATH: process.env.PATH, EMSCTL_HOME: home };
  const start = (args, { input = '', env = {}, stdout } = {}) => {
    const seen = { stdout: '', stderr: '' };
    const sink = (name) =>
      new Writable({ write: (piece, _, done) => ((seen[name] += piece), done()) });
    const io = {
      stdin: Readable.from([Buffer.from(input)]),
      stdout: stdout ?? sink('stdout'),
      stderr: sink('stderr'),
      env: { ...baseEnv, ...env },
    };
    const stop = new AbortController();
    const done = runCli(args, io, stop.signal).then((code) => {
      const lines = args.includes('--json') ? seen.stdout.split('\n').filter(Boolean) : [];
      return { code, ...seen, rows: lines.map((line) => JSON.parse(line)) };
    });
    return { seen, done, stop: () => (stop.abort(), done) };
  };
  return {
    home,
    start,
    run: (args, options) => start(args, options).done,
    spawn: (args, options = {}) =>
      spawn(process.execPath, [join(ROOT, 'bin/emsctl.js'), ...args], { env: baseEnv, ...options }),
    file(name, content) {
      writeFileSync(join(home, name), content);
      return join(home, name);
    },
  };
}
