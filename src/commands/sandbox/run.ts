import { spawn } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { constants } from 'node:os';
import { delimiter, join } from 'node:path';
import { errorCode, fileProblem, InterruptedError, UsageError } from '../../core/errors.js';
import { writePrivateFile } from '../../store/files.js';
import { packagePath } from '../../store/package-root.js';
import { shellWord } from '../../terminal/safe-text.js';
import type { Context, Flags } from '../context.js';
import { launch, makeTemporaryFolder } from './launch.js';

/** A folder for PATH in which `emsctl` is this very installation, on any platform. */
function writeShims(folder: string, launcher: string): string {
  const bin = join(folder, 'bin');
  writePrivateFile(
    join(bin, 'emsctl'),
    `#!/bin/sh\nexec ${shellWord(process.execPath)} ${shellWord(launcher)} "$@"\n`,
  );
  chmodSync(join(bin, 'emsctl'), 0o700);
  writePrivateFile(join(bin, 'emsctl.cmd'), `@"${process.execPath}" "${launcher}" %*\r\n`);
  return bin;
}

function runChild(
  context: Context,
  [name = '', ...rest]: readonly string[],
  folder: string,
): Promise<number> {
  const launcher = packagePath('bin', 'emsctl.js');
  const { env } = context.io;
  const pathName = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const path = [writeShims(folder, launcher), env[pathName]].filter(Boolean).join(delimiter);
  const [file, args] = name === 'emsctl' ? [process.execPath, [launcher, ...rest]] : [name, rest];
  const child = spawn(file, args, {
    stdio: 'inherit',
    env: { ...env, [pathName]: path, EMSCTL_PROFILE: 'sandbox', EMSCTL_SANDBOX: folder },
  });
  // Ctrl-C reaches the child by itself, and a second signal would cut its clean-up short.
  context.signal.addEventListener('abort', () => setTimeout(() => child.kill(), 1000).unref());
  return new Promise((resolve, reject) => {
    child.on('exit', (code, signal) =>
      resolve(code ?? 128 + constants.signals[signal ?? 'SIGTERM']),
    );
    child.on('error', (thrown) => {
      const why = errorCode(thrown) === 'ENOENT' ? 'no such command' : fileProblem(thrown);
      reject(
        new UsageError(
          `cannot run ${name}: ${why}`,
          'write the whole command: emsctl sandbox run -- emsctl smureg alive',
        ),
      );
    });
  });
}

/** The sandbox lives in a folder of its own, so that any number of these can run side by side. */
export async function runWithSandbox(
  context: Context,
  words: readonly string[],
  flags: Flags,
): Promise<void> {
  const folder = makeTemporaryFolder();
  const sandbox = await launch(context, folder, flags, (text) => context.out.trace(text));
  try {
    if (context.signal.aborted) throw new InterruptedError();
    context.exitWith(await runChild(context, words, folder));
  } finally {
    await sandbox.stop();
  }
}
