import { readSoap } from '../../codecs/soap.js';
import { decodeText } from '../../codecs/text.js';
import { parseXml } from '../../codecs/xml/parse.js';
import { childElements, type XmlElement } from '../../codecs/xml/tree.js';
import { InvalidInputError } from '../../core/errors.js';
import type { Finding } from '../../core/findings.js';
import { describeCaller, type Caller, type Role } from '../../services/ehealth/identity.js';
import { uncertifiedAttributes } from '../../services/ehealth/token.js';
import { verifyEnvelope } from '../../services/ehealth/verify.js';
import type { SandboxRequest } from '../stand-in.js';
import type { Platform } from './platform.js';
import { Refusal } from './soa-fault.js';

/** Refuses with the errors among the findings, if there are any. */
export function refuseErrors(code: string, findings: readonly Finding[]): void {
  const errors = findings.filter(({ severity }) => severity === 'error').slice(0, 10);
  if (errors.length > 0) throw new Refusal(code, errors.map(({ message }) => message).join('; '));
}

/** The checks that the platform makes of any request. */
export function openEnvelope({ method, body, headers }: SandboxRequest): {
  envelope: XmlElement;
  payload: XmlElement;
} {
  if (method !== 'POST') throw new Refusal('SOA-03002', 'it takes POST only');
  let root: XmlElement;
  try {
    root = parseXml({ name: 'request', text: decodeText(body).text });
  } catch (thrown) {
    throw thrown instanceof InvalidInputError ? new Refusal('SOA-03001', thrown.message) : thrown;
  }
  const soap = readSoap(root);
  if (soap?.version !== '1.1')
    throw new Refusal('SOA-03002', 'the root is not a SOAP 1.1 Envelope');
  if (!soap.payload) throw new Refusal('SOA-03003', 'the Body is missing or empty');
  if (childElements(soap.body).length > 1)
    throw new Refusal('SOA-03004', 'the Body holds several elements');
  if (!/^".*"$/.test(headers.soapaction ?? '')) {
    throw new Refusal('SOA-03004', 'the SOAPAction header is missing, or not in double quotes');
  }
  return { envelope: root, payload: soap.payload };
}

/** Lets a business call through if the holder of one of our tokens signed it, in one of these roles. */
export function admit(
  request: SandboxRequest,
  platform: Platform,
  roles: readonly Role[],
): { payload: XmlElement; caller: Caller } {
  const { envelope, payload } = openEnvelope(request);
  // The STS alone is trusted: any member's certificate leads to the same authority.
  const { findings, token } = verifyEnvelope(envelope, {
    now: new Date(),
    anchors: [platform.sts.certificate],
  });
  refuseErrors('SOA-01001', findings);
  if (!token?.caller)
    throw new Refusal('SOA-01001', 'the message carries no token that names its caller');
  const { caller } = token;
  if (!roles.includes(caller.role) || uncertifiedAttributes(token).length > 0) {
    throw new Refusal('SOA-01002', `${describeCaller(caller)} may not call this service`);
  }
  return { payload, caller };
}
