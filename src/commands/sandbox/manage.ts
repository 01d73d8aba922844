import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration } from '../../core/duration.js';
import { UsageError } from '../../core/errors.js';
import { askSandbox } from '../../sandbox/control-client.js';
import type { SandboxStatus } from '../../sandbox/control.js';
import type { Fault } from '../../sandbox/faults.js';
import { readSandboxRecord, type SandboxRecord } from '../../store/sandbox-record.js';
import type { Context, Flags } from '../context.js';
import { recordRows, recordToJson } from './describe.js';

const LONGEST_STOP_MS = 60_000;

function requireRunning({ home }: Context): SandboxRecord {
  const record = readSandboxRecord(home.sandbox);
  if (record) return record;
  throw new UsageError('no sandbox is running', 'start one: emsctl sandbox start --detach');
}

function describeFault({ service, code, http, delayMs, drop, count }: Fault): string {
  const effects = [
    code,
    http && `HTTP ${http}`,
    delayMs && `a delay of ${formatDuration(delayMs)}`,
    drop && 'a dropped connection',
  ];
  return `the next ${count === 1 ? 'call' : `${count} calls`}${service ? ` to ${service}` : ''}: ${effects.filter(Boolean).join(', ')}`;
}

export async function showStatus(context: Context): Promise<void> {
  const { out } = context;
  if (out.asJson && !readSandboxRecord(context.home.sandbox)) out.json({ running: false });
  const record = requireRunning(context);
  const { services, faults } = await askSandbox<SandboxStatus>(record, 'status');
  if (out.asJson) {
    const state = Object.fromEntries(
      Object.entries(services).map(([name, { data }]) => [name, data]),
    );
    return out.json({ ...recordToJson(record), faults, state });
  }
  const sections = [
    { rows: recordRows(record) },
    ...Object.values(services).flatMap((each) => each.sections),
    { title: 'Waiting faults', text: faults.map(describeFault).join('\n') },
  ];
  out.report({ title: 'The sandbox is running', sections });
}

function faultFrom(typed: string | undefined, flags: Flags): Fault {
  const { http, delay, drop, count, service } = flags as Partial<Fault> & { delay?: number };
  const [, named, code] = /^(?:([a-z]+):)?(.+)$/.exec(typed ?? '') ?? [];
  if (!code && !http && !delay && !drop) {
    throw new UsageError('say what should go wrong', 'give a code, --http, --delay or --drop');
  }
  if (http !== undefined && (http < 200 || http > 599))
    throw new UsageError(`--http cannot be ${http}`, 'write a status from 200 to 599');
  if (!count) throw new UsageError('--count cannot be 0', 'to remove faults, give --clear');
  return { service: service ?? named, code, http, delayMs: delay, drop, count };
}

export async function injectFault(
  context: Context,
  typed: string | undefined,
  flags: Flags,
): Promise<void> {
  const fault = flags.clear ? undefined : faultFrom(typed, flags);
  const { faults } = await askSandbox<{ faults: Fault[] }>(
    requireRunning(context),
    flags.dryRun ? (fault ? 'check-fault' : 'status') : fault ? 'fault' : 'clear',
    fault,
  );
  if (context.out.asJson) context.out.json({ faults });
  else if (flags.dryRun)
    context.out.line(`Would ${fault ? `fail ${describeFault(fault)}` : 'clear the faults'}`);
  else context.out.line(fault ? `Waiting for ${describeFault(fault)}` : 'No faults are waiting');
}

export async function stop({ home, out }: Context): Promise<void> {
  const record = readSandboxRecord(home.sandbox);
  if (record) {
    // A record whose process id now belongs to something else is only cleared away.
    await askSandbox(record, 'stop').catch(() =>
      rmSync(home.sandbox, { recursive: true, force: true }),
    );
    for (let waited = 0; readSandboxRecord(home.sandbox); waited += 25) {
      if (waited > LONGEST_STOP_MS)
        throw new UsageError('the sandbox has not stopped', `end the process ${record.pid}`);
      await sleep(25);
    }
  }
  if (out.asJson) out.json({ running: false, stopped: record !== undefined });
  else out.line(record ? 'Stopped the sandbox' : 'No sandbox was running');
}
