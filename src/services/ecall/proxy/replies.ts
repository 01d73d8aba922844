import { readFault, readSoap, type SoapFault } from '../../../codecs/soap.js';
import { tryParseXml } from '../../../codecs/xml/parse.js';
import { child, childText } from '../../../codecs/xml/tree.js';
import { VerdictError } from '../../../core/errors.js';
import type { Verdict } from '../../../core/outcome.js';
import { verdictOnForeignReply } from '../../../transport/http-verdict.js';
import type { HttpReply } from '../../../transport/http.js';
import { PROXY_ERRORS } from '../catalogue/proxy.js';
import type { ProxyCall } from './contract.js';

const SECURITY_FAULT = /^(InvalidSecurity|FailedAuthentication|BadContextToken)/;

export function adviceOn(code: string): string | undefined {
  return PROXY_ERRORS.find((entry) => entry.code === `ecall:${code}`)?.action;
}

/** WCF translates the text of its faults, so only the code is relied on. */
function verdictOnFault({ code, reason }: SoapFault): Verdict {
  const outcome = SECURITY_FAULT.test(code) ? 'unauthenticated' : 'refused';
  const verdict: Verdict = { outcome, code, message: reason || code, hint: adviceOn(code) };
  return code === 'ServerTooBusy'
    ? { ...verdict, outcome: 'undelivered', retry: 'backoff' }
    : verdict;
}

/** The text of a call's result: empty when it is nil or left out. Throws a VerdictError. */
export async function resultOf(call: ProxyCall, reply: HttpReply): Promise<string> {
  const payload = readSoap(tryParseXml(reply.text))?.payload;
  const fault = readFault(payload);
  if (fault) throw new VerdictError(verdictOnFault(fault));
  const answers = payload?.local === `${call.element.local}Response` || child(payload, call.result);
  if (reply.status === 200 && answers) return childText(payload, call.result) ?? '';
  const verdict = await verdictOnForeignReply(reply);
  throw new VerdictError({ ...verdict, hint: adviceOn(String(reply.status)) ?? verdict.hint });
}
