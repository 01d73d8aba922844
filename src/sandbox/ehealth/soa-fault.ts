import { randomUUID } from 'node:crypto';
import { SOA_CATALOGUE } from '../../services/ehealth/soa-catalogue.js';
import { soapReply } from '../reply.js';
import type { SandboxReply } from '../stand-in.js';

export const SOA_CODES = SOA_CATALOGUE.map(({ code }) => code);

/** The platform's fault. Unlike the real one it gives its reason, which is what an integrator needs. */
export function soaFault(code: string, reason?: string): SandboxReply {
  const title = SOA_CATALOGUE.find((entry) => entry.code === code)?.title ?? code;
  const byCaller = /^SOA-0[13]/.test(code);
  const systemError = {
    '@xmlns:soa': 'urn:be:fgov:ehealth:errors:soa:v1',
    '@Id': `_${randomUUID()}`,
    Origin: byCaller ? 'Consumer' : 'Server',
    Code: code,
    Message: { '@xml:lang': 'en', '#': reason ? `${title}: ${reason}` : title },
    'soa:Environment': 'Simulation',
  };
  const fault = {
    faultcode: byCaller ? 'soap:Client' : 'soap:Server',
    faultstring: code,
    detail: { 'soa:SystemError': systemError },
  };
  return soapReply({ 'soap:Fault': fault }, 500);
}

/** Thrown anywhere below `answering` to end the call with a fault. */
export class Refusal extends Error {
  constructor(
    readonly code: string,
    reason: string,
  ) {
    super(reason);
  }
}

export async function answering(
  log: (text: string) => void,
  handle: () => SandboxReply | Promise<SandboxReply>,
): Promise<SandboxReply> {
  try {
    return await handle();
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    log(`refused with ${thrown.code}: ${thrown.message}`);
    return soaFault(thrown.code, thrown.message);
  }
}
