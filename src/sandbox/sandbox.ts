import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { UsageError } from '../core/errors.js';
import { lazy } from '../core/lazy.js';
import { didYouMean, listOf, quote } from '../core/words.js';
import { writeSandboxRecord, type SandboxRecord } from '../store/sandbox-record.js';
import { CONTROL_PATH } from './control-client.js';
import { control } from './control.js';
import { dispatch, type RunningStandIn } from './dispatch.js';
import { Faults } from './faults.js';
import { Pki } from './pki.js';
import { STAND_INS } from './registry.js';
import { serve } from './server.js';
import { StandInUnavailable, type StandInContext, type StandInEntry } from './stand-in.js';

export interface SandboxOptions extends Pick<StandInContext, 'folder' | 'flags' | 'env' | 'log'> {
  /** The services to run; all when absent. */
  only?: readonly string[];
  port?: number;
}

export interface Sandbox {
  record: SandboxRecord;
  /** One line for each service that this machine cannot run. */
  notices: string[];
  /** Resolves when `sandbox stop` asks for it. */
  stopRequested: Promise<void>;
  /** Stops everything and removes the folder. */
  stop(): Promise<void>;
}

function entriesFor(only: readonly string[] | undefined): StandInEntry[] {
  const names = STAND_INS.map(({ name }) => name);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(
      `--only cannot be ${quote(unknown)}`,
      didYouMean(unknown, names) ?? `write ${listOf(names)}`,
    );
  }
  const wanted = STAND_INS.filter(({ name }) => only?.includes(name) ?? true);
  return STAND_INS.filter((entry) =>
    wanted.some((each) => each === entry || each.needs?.includes(entry.name)),
  );
}

function profilesOf(running: readonly RunningStandIn[], caFile: string): SandboxRecord['profiles'] {
  const base = { environment: 'sandbox', ca: caFile };
  const profiles: SandboxRecord['profiles'] = { sandbox: base };
  for (const [name, settings] of running.flatMap(({ standIn }) =>
    Object.entries(standIn.profiles),
  )) {
    profiles[name] = { ...base, ...profiles[name], ...settings };
  }
  return profiles;
}

/** Starts the stand-ins side by side, and writes the record by which other processes find them. */
export async function startSandbox(options: SandboxOptions): Promise<Sandbox> {
  const { folder, only, log } = options;
  const entries = entriesFor(only);
  const running: RunningStandIn[] = [];
  const [pki, faults, secret] = [new Pki(folder), new Faults(), randomBytes(24).toString('hex')];
  let requestStop = (): void => undefined;
  const stopRequested = new Promise<void>((resolve) => (requestStop = resolve));
  const server = await serve(
    await pki.server,
    options.port ?? 0,
    (request) =>
      request.url.pathname.startsWith(CONTROL_PATH)
        ? control({ secret, running, faults, requestStop }, request)
        : dispatch(running, faults, request),
    log,
  );
  const stop = lazy(async () => {
    await server.close();
    await Promise.allSettled(running.map(async ({ standIn }) => standIn.stop?.()));
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });

  const made = new Map<unknown, unknown>();
  const context: StandInContext = {
    ...options,
    url: server.url,
    pki,
    faults,
    shared: <T>(make: (context: StandInContext) => T): T => {
      if (!made.has(make)) made.set(make, make(context));
      return made.get(make) as T;
    },
  };
  const started = await Promise.allSettled(
    entries.map(async (entry) => ({ entry, standIn: await (await entry.load()).start(context) })),
  );
  running.push(...started.flatMap((each) => (each.status === 'fulfilled' ? [each.value] : [])));
  const failures = started.flatMap((each): unknown[] =>
    each.status === 'rejected' ? [each.reason] : [],
  );
  try {
    const notices = failures.map((failure) => {
      if (!(failure instanceof StandInUnavailable)) throw failure;
      if (only) throw new UsageError(failure.message);
      return failure.message;
    });
    const services = running.map(({ entry }) => entry.name);
    const { caFile } = pki;
    const record: SandboxRecord = {
      version: 1,
      pid: process.pid,
      url: server.url,
      secret,
      caFile,
      services,
      profiles: profilesOf(running, caFile),
    };
    writeSandboxRecord(folder, record);
    return { record, notices, stopRequested, stop };
  } catch (thrown) {
    await stop();
    throw thrown;
  }
}
