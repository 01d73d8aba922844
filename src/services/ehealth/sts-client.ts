import { randomUUID } from 'node:crypto';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { writeXml } from '../../codecs/xml/write.js';
import { VerdictError } from '../../core/errors.js';
import type { Channel, Message, Recorder } from '../../core/message.js';
import { beyondDoubt, type SendResult, type Verdict } from '../../core/outcome.js';
import { deliver } from '../../core/pipeline.js';
import type { Settings } from '../../core/settings.js';
import type { Credential } from '../../security/keystore.js';
import { maskSecurity, signWithCertificate } from '../../security/ws-security.js';
import { verdictOnForeignReply } from '../../transport/http-verdict.js';
import type { ServiceContext } from '../service.js';
import { readPlatformFault, verdictOnFault } from './faults.js';
import { describeCaller, type Caller } from './identity.js';
import { stsProtocolOf, stsUrl } from './settings.js';
import { clockFindings, type SoapCaller, type SoapReply } from './soap-caller.js';
import {
  CHALLENGE_ACTION,
  challengeResponse,
  samlRefusal,
  STS_ACTIONS,
  tokenRequest,
} from './sts-messages.js';
import { certificationFindings, findToken, lifetimeWarnings, type Token } from './token.js';

const RETRYABLE = ['SOA-00001', 'SOA-02001', 'SOA-02002'];

/** A token request as a message, and a way to make its element afresh for each attempt. */
export function describeTokenRequest(
  settings: Settings,
  { certificate }: Credential,
  caller: Caller,
): { message: Message; element: () => XmlElement } {
  const id = randomUUID();
  const element = (): XmlElement => {
    const from = new Date();
    const until = new Date(from.getTime() + settings.milliseconds('tokenLifetime'));
    return tokenRequest(stsProtocolOf(settings), { caller, certificate, from, until }, id);
  };
  const body = writeXml(element(), { indent: true });
  const summary = describeCaller(caller);
  return {
    message: { service: 'ehealth', operation: 'token', id, body, summary, findings: [] },
    element,
  };
}

async function judge(
  { http, payload }: SoapReply,
  caller: Caller,
): Promise<{ verdict: Verdict; token?: Token }> {
  const findings = clockFindings(http);
  const fault = readPlatformFault(payload);
  const refusal = samlRefusal(payload);
  if (fault || refusal) {
    const verdict = fault ? verdictOnFault(fault, RETRYABLE) : { ...refusal, retry: undefined };
    const message = `the STS gave no token: ${maskSecurity(verdict.message ?? verdict.code ?? '')}`;
    return {
      verdict: {
        ...verdict,
        message,
        findings,
        outcome: verdict.retry ? 'undelivered' : 'unauthenticated',
      },
    };
  }
  const token = findToken(payload);
  if (!token?.notOnOrAfter) {
    // A 404 here is no answer to the message that waits for the token: that one has not left.
    const foreign = await verdictOnForeignReply(http);
    const outcome = foreign.outcome === 'refused' ? 'undelivered' : foreign.outcome;
    throw new VerdictError({ ...foreign, outcome });
  }
  findings.push(...lifetimeWarnings(token));
  const [uncertified] = certificationFindings(token, caller.role);
  if (!uncertified) return { verdict: { outcome: 'accepted', findings }, token };
  const { code, message, hint } = uncertified;
  return { verdict: { outcome: 'unauthenticated', code, message, hint, findings } };
}

/** Asks the STS for a token, as an entry of its own in the journal. */
export async function requestToken(
  context: ServiceContext,
  soap: SoapCaller,
  credential: Credential,
  caller: Caller,
  retries: number,
): Promise<{ result: SendResult; verdict?: Verdict; token?: Token }> {
  const { settings, journal, signal } = context;
  const { message, element } = describeTokenRequest(settings, credential, caller);
  const url = stsUrl(settings);
  const post = (payload: XmlElement, action: string, recorder: Recorder): Promise<SoapReply> =>
    soap.post(url, action, signWithCertificate(payload, credential), recorder);
  let last: { verdict: Verdict; token?: Token } | undefined;
  const attempt: Channel['attempt'] = async (_, recorder) => {
    try {
      const action = settings.text('stsAction') ?? STS_ACTIONS[stsProtocolOf(settings)];
      const reply = await post(element(), action, recorder);
      const proof = challengeResponse(reply.payload);
      last = await judge(proof ? await post(proof, CHALLENGE_ACTION, recorder) : reply, caller);
    } catch (thrown) {
      if (!(thrown instanceof VerdictError)) throw thrown;
      const message = `no token from the STS: ${thrown.message}`;
      last = { verdict: beyondDoubt({ ...thrown.verdict, message }) };
    }
    return last.verdict;
  };
  const result = await deliver(message, { attempt }, journal.open(message), { retries, signal });
  return { result, ...last };
}
