import { soap11 } from '../../codecs/soap.js';
import type { Counters } from '../../services/emresource/reply.js';
import { GUIDE_ERRORS, type GuideError } from '../../services/emresource/wire.js';
import { jsonReply, xmlReply, xmlText, type XmlObject } from '../reply.js';
import type { SandboxReply } from '../stand-in.js';

function envelope(payload: XmlObject, status = 200): SandboxReply {
  const root = { '@xmlns:SOAP-ENV': soap11.uri, 'SOAP-ENV:Body': payload };
  return xmlReply(xmlText({ 'SOAP-ENV:Envelope': root }), status);
}

export function faultReply(side: 'Client' | 'Server', faultstring: string): SandboxReply {
  return envelope({ 'SOAP-ENV:Fault': { faultcode: `SOAP-ENV:${side}`, faultstring } }, 500);
}

/** The guide names the counters and the error tag. The element around them is our guess. */
export function countersReply(counters: Counters, errors: readonly string[] = []): SandboxReply {
  return envelope({
    resourceStatusResponse: {
      resourceFailures: String(counters.resourceFailures ?? 0),
      resourceSuccesses: String(counters.resourceSuccesses ?? 0),
      statusFailures: String(counters.statusFailures ?? 0),
      statusSuccesses: String(counters.statusSuccesses ?? 0),
      error: errors.length > 0 ? errors : undefined,
    },
  });
}

export function guideErrorReply(code: GuideError, asJson: boolean): SandboxReply {
  const { text } = GUIDE_ERRORS[code];
  if (code === 'specify-username') {
    const headers = {
      'Content-Type': 'text/plain',
      'WWW-Authenticate': 'Basic realm="EMResource"',
    };
    return { status: 401, headers, body: text };
  }
  if (code !== 'may-not-update') return faultReply('Server', text);
  return asJson ? jsonReply({ errors: [text] }) : countersReply({ statusFailures: 1 }, [text]);
}
