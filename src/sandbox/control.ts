import { hash, timingSafeEqual } from 'node:crypto';
import { didYouMean, listOf, quote } from '../core/words.js';
import type { RunningStandIn } from './dispatch.js';
import type { Fault, Faults } from './faults.js';
import { jsonReply } from './reply.js';
import type { SandboxReply, SandboxRequest, StandInStatus } from './stand-in.js';

export interface SandboxStatus {
  services: Record<string, StandInStatus>;
  faults: Fault[];
}

export interface Controlled {
  secret: string;
  running: readonly RunningStandIn[];
  faults: Faults;
  requestStop(): void;
}

function addFault({ running, faults }: Controlled, fault: Fault, onlyCheck: boolean): SandboxReply {
  const names = running.map(({ entry }) => entry.name);
  if (fault.service !== undefined && !names.includes(fault.service)) {
    const message = `no stand-in named ${quote(fault.service)} is running`;
    return jsonReply({ message, hint: `write ${listOf(names)}` }, 400);
  }
  const codes = running
    .filter(({ entry }) =>
      fault.service === undefined ? !entry.supporting : entry.name === fault.service,
    )
    .flatMap(({ standIn }) => standIn.faultCodes);
  const code = codes.find((each) => each.toLowerCase() === fault.code?.toLowerCase());
  if (fault.code !== undefined && code === undefined) {
    const hint = didYouMean(fault.code, codes) ?? `the codes are ${[...new Set(codes)].join(', ')}`;
    return jsonReply(
      { message: `no running stand-in answers with ${quote(fault.code)}`, hint },
      400,
    );
  }
  if (!onlyCheck) faults.pending.push({ ...fault, code });
  return jsonReply({ faults: faults.pending });
}

/** Answers `emsctl sandbox status | fault | stop`, for whoever can read the sandbox's record. */
export async function control(
  sandbox: Controlled,
  { url, headers, body }: SandboxRequest,
): Promise<SandboxReply> {
  const digest = (text: string): Buffer => hash('sha256', text, 'buffer');
  if (!timingSafeEqual(digest(headers.authorization ?? ''), digest(`Bearer ${sandbox.secret}`))) {
    return jsonReply({ message: 'this is another sandbox than the one on record' }, 403);
  }
  switch (url.pathname.split('/').at(-1)) {
    case 'status': {
      const status: SandboxStatus = { services: {}, faults: sandbox.faults.pending };
      for (const { entry, standIn } of sandbox.running)
        status.services[entry.name] = await standIn.status();
      return jsonReply(status);
    }
    case 'fault':
      return addFault(sandbox, JSON.parse(body.toString()) as Fault, false);
    case 'check-fault':
      return addFault(sandbox, JSON.parse(body.toString()) as Fault, true);
    case 'clear':
      sandbox.faults.pending = [];
      return jsonReply({ faults: [] });
    case 'stop':
      setImmediate(sandbox.requestStop);
      return jsonReply({});
    default:
      return jsonReply({ message: 'the sandbox does not know this request' }, 404);
  }
}
