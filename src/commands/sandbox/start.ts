import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, fileProblem, UsageError } from '../../core/errors.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { isProcessAlive, listFolder, makePrivateFolder } from '../../store/files.js';
import { packagePath } from '../../store/package-root.js';
import { readSandboxRecord, type SandboxRecord } from '../../store/sandbox-record.js';
import { safeText } from '../../terminal/safe-text.js';
import type { Context, Flags } from '../context.js';
import { recordRows, recordToJson } from './describe.js';

const alreadyRunning = (): UsageError =>
  new UsageError(
    'a sandbox is already running',
    'see emsctl sandbox status, or end it with emsctl sandbox stop',
  );

const FIRST_COMMANDS = [
  ['smureg', 'smureg save --template smureg/intervention'],
  ['hub', 'hub send --template hub/ping --to fr.health.echo --wait-ack'],
] as const;

function announce({ out }: Context, record: SandboxRecord, howToStop: string): void {
  if (out.asJson) return out.json(recordToJson(record));
  out.report({ title: 'The sandbox is running', sections: [{ rows: recordRows(record) }] });
  const command = FIRST_COMMANDS.find(([service]) => record.services.includes(service))?.[1];
  if (command) out.note(`Try it: emsctl ${command} -p sandbox`);
  out.note(`Stop it with ${howToStop}`);
}

/** Takes the sandbox's folder for this process, clearing what a killed sandbox left in it. */
function claimFolder(folder: string): void {
  const owner = join(folder, 'owner');
  if (existsSync(owner)) {
    if (isProcessAlive(Number(readFileSync(owner, 'utf8')))) throw alreadyRunning();
    rmSync(folder, { recursive: true, force: true });
  }
  // Stopping removes the folder, so it must hold nothing of anyone else's.
  if (listFolder(folder).length > 0)
    throw new UsageError(
      `${folder} is not empty`,
      'remove it, or point EMSCTL_SANDBOX at a new folder',
    );
  try {
    makePrivateFolder(folder);
    writeFileSync(owner, String(process.pid), { flag: 'wx' });
  } catch (thrown) {
    throw errorCode(thrown) === 'EEXIST'
      ? alreadyRunning()
      : new UsageError(`cannot write in ${folder}: ${fileProblem(thrown)}`);
  }
}

async function startInForeground(context: Context, flags: Flags): Promise<void> {
  const { out, home, signal } = context;
  const { launch } = await import('./launch.js');
  claimFolder(home.sandbox);
  const log = (text: string): void => out.note(`${new Date().toISOString().slice(11, 19)} ${text}`);
  const sandbox = await launch(context, home.sandbox, flags, log);
  try {
    // A detached sandbox has its starter say all this.
    if (process.send) process.send(sandbox.notices);
    else announce(context, sandbox.record, 'Ctrl-C.');
    if (!signal.aborted) await Promise.race([sandbox.stopRequested, once(signal, 'abort')]);
  } finally {
    await sandbox.stop();
  }
}

async function startDetached(context: Context): Promise<void> {
  const { home, out } = context;
  const logFile = join(home.state, 'sandbox.log');
  let log: number;
  try {
    makePrivateFolder(home.state);
    log = openSync(logFile, 'w', 0o600);
  } catch (thrown) {
    throw new UsageError(
      `cannot write ${logFile}: ${fileProblem(thrown)}`,
      'point EMSCTL_HOME at a writable folder',
    );
  }
  const argv = context.argv.filter((word) => word !== '--detach');
  const child = spawn(process.execPath, [packagePath('bin', 'emsctl.js'), ...argv], {
    detached: true,
    windowsHide: true,
    env: context.io.env,
    stdio: ['ignore', log, log, 'ipc'],
  });
  closeSync(log);
  const [notices] = (await Promise.race([
    once(child, 'message'),
    once(child, 'exit'),
  ])) as unknown[];
  const record = Array.isArray(notices) ? readSandboxRecord(home.sandbox) : undefined;
  if (child.connected) child.disconnect();
  child.unref();
  if (!record) {
    out.alert([safeText(readFileSync(logFile, 'utf8').trimEnd())]);
    return context.exitWith(child.exitCode || EXIT_CODES.bug);
  }
  for (const notice of notices as string[]) out.note(notice);
  announce(context, record, 'emsctl sandbox stop');
}

export async function start(context: Context, flags: Flags): Promise<void> {
  if (readSandboxRecord(context.home.sandbox)) {
    throw alreadyRunning();
  }
  await (flags.detach ? startDetached(context) : startInForeground(context, flags));
}
