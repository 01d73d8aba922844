import { setTimeout as sleep } from 'node:timers/promises';
import type { Faults } from './faults.js';
import { pageReply } from './reply.js';
import type { SandboxReply, SandboxRequest, StandIn, StandInEntry } from './stand-in.js';

export interface RunningStandIn {
  entry: StandInEntry;
  standIn: StandIn;
}

const comparable = (path: string): string => path.toLowerCase().replace(/\/$/, '');

/** Hands a request to its stand-in, through any injected fault. Undefined drops the connection. */
export async function dispatch(
  running: readonly RunningStandIn[],
  faults: Faults,
  request: SandboxRequest,
): Promise<SandboxReply | undefined> {
  const asked = comparable(request.url.pathname);
  for (const { entry, standIn } of running) {
    const route = standIn.routes?.find(
      ({ path, andBelow }) =>
        asked === comparable(path) || (andBelow && asked.startsWith(`${comparable(path)}/`)),
    );
    if (!route) continue;
    const spared = request.method !== 'POST' || route.spared?.(request);
    const codes = route.fail ? standIn.faultCodes : [];
    const fault = spared
      ? undefined
      : faults.take(entry.name, codes, { onlyIfNamed: entry.supporting });
    let reply: SandboxReply;
    if (fault?.http) reply = pageReply(fault.http);
    else if (fault?.code && route.fail) reply = route.fail(fault.code, request);
    else reply = await route.handle(request);
    if (fault?.delayMs) await sleep(fault.delayMs, undefined, { ref: false });
    return fault?.drop ? undefined : reply;
  }
  return pageReply(404);
}
