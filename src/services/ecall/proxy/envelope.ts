import { randomUUID } from 'node:crypto';
import { soap11, soap12, soapEnvelope } from '../../../codecs/soap.js';
import { namespace } from '../../../codecs/xml/build.js';
import { writeXml } from '../../../codecs/xml/write.js';
import type { HttpRequest } from '../../../transport/http.js';
import type { ProxyCall, ProxyContract } from './contract.js';

export const addressing = namespace('a', 'http://www.w3.org/2005/08/addressing');

export const CONTENT_TYPES = {
  '1.1': 'text/xml; charset=utf-8',
  '1.2': 'application/soap+xml; charset=utf-8',
} as const;

/** One call as WCF wants it: it reads a child that is out of order or namespace as null. */
export function proxyRequest(
  url: URL,
  contract: ProxyContract,
  call: ProxyCall,
  values: readonly [string, string],
): HttpRequest & { body: string } {
  const version = contract.soapVersion;
  const mustUnderstand = (version === '1.1' ? soap11 : soap12).attribute('mustUnderstand', '1');
  const header = contract.addressing
    ? [
        addressing('Action', mustUnderstand, call.action),
        addressing('MessageID', `urn:uuid:${randomUUID()}`),
        addressing('To', mustUnderstand, url.href),
      ]
    : undefined;
  const payload = namespace('', call.element.uri)(
    call.element.local,
    call.parameters.map(({ local, uri, argument }) => namespace('', uri)(local, values[argument])),
  );
  const action = `"${call.action.replace(/[^\x21\x23-\x7E]/gu, encodeURIComponent)}"`;
  const headers: Record<string, string> =
    version === '1.1'
      ? { 'Content-Type': CONTENT_TYPES[version], SOAPAction: action }
      : { 'Content-Type': `${CONTENT_TYPES[version]}; action=${action}` };
  return { url, headers, body: writeXml(soapEnvelope(payload, { header, version })) };
}
