import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { cleanEnv, LAUNCHER } from './cli.js';
import { temporaryFolder } from './temporary.js';

/** An environment in which `emsctl` is on the PATH. */
export function envWithEmsctl(more = {}) {
  const bin = temporaryFolder();
  symlinkSync(LAUNCHER, join(bin, 'emsctl'));
  return cleanEnv({ PATH: bin + delimiter + process.env.PATH, ...more });
}

/** Runs a shell command in a real pseudo-terminal of 80 columns, on a tmux server of its own. */
export function openTerminal(command, env = {}) {
  const socket = join(temporaryFolder(), 'tmux');
  const options = { env: envWithEmsctl({ LANG: 'C.UTF-8', ...env }), encoding: 'utf8' };
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', socket, ...args], options);
  tmux(
    'new-session',
    '-d',
    '-x',
    '80',
    '-y',
    '200',
    'sh',
    '-c',
    `${command}; echo "exit code $?"; read _`,
  );
  onTestFinished(() => void tmux('kill-server'));
  const screen = () => tmux('capture-pane', '-p', '-J', '-S', '-');
  const sees = (pattern) =>
    vi.waitFor(() => expect(screen()).toMatch(pattern), { timeout: 90_000, interval: 50 });
  return {
    screen,
    sees,
    /** Waits for a question, then types: a string as it is, an array as named keys. */
    async answers(pattern, ...typed) {
      await sees(pattern);
      for (const each of typed)
        tmux('send-keys', ...(Array.isArray(each) ? each : ['-l', '--', each]));
    },
  };
}
