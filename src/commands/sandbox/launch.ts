import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileProblem, UsageError } from '../../core/errors.js';
import { startSandbox, type Sandbox } from '../../sandbox/sandbox.js';
import type { Context, Flags } from '../context.js';

export function makeTemporaryFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'emsctl-'));
  } catch (thrown) {
    throw new UsageError(
      `cannot make a folder in ${tmpdir()}: ${fileProblem(thrown)}`,
      'set TMPDIR to a writable one',
    );
  }
}

/** Starts a sandbox in this process, as the flags of `sandbox start` describe it. */
export async function launch(
  context: Context,
  folder: string,
  flags: Flags,
  log: (text: string) => void,
): Promise<Sandbox> {
  // From here on Ctrl-C must wait for the clean-up.
  void context.signal;
  try {
    const { only, port } = flags as { only?: string[]; port?: number };
    const sandbox = await startSandbox({ folder, only, port, flags, env: context.io.env, log });
    for (const notice of sandbox.notices) context.out.note(notice);
    return sandbox;
  } catch (thrown) {
    rmSync(folder, { recursive: true, force: true });
    throw thrown;
  }
}
