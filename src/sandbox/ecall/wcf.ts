import { readSoap, soap11, soap12 } from '../../codecs/soap.js';
import { tryParseXml } from '../../codecs/xml/parse.js';
import {
  childElements,
  childText,
  isNamed,
  textOf,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import type { ProxyCall } from '../../services/ecall/proxy/contract.js';
import { addressing, CONTENT_TYPES } from '../../services/ecall/proxy/envelope.js';
import { WCF_MESSAGE_BYTES } from '../../services/ecall/settings.js';
import { pageReply, xmlText, type XmlObject } from '../reply.js';
import type { SandboxReply, SandboxRequest } from '../stand-in.js';
import type { Endpoint } from './endpoints.js';

const NO_ADDRESSING = 'http://schemas.microsoft.com/ws/2005/05/addressing/none';
const DISPATCHER =
  'http://schemas.microsoft.com/net/2005/12/windowscommunicationfoundation/dispatcher';

/** A call that got as far as the service's own code. */
export interface Admitted {
  call: ProxyCall;
  values: string[];
  messageId?: string;
}

function envelope(
  { contract }: Endpoint,
  status: number,
  body: XmlObject,
  header: XmlObject,
): SandboxReply {
  const version = contract.soapVersion;
  const content = {
    '@xmlns:s': (version === '1.1' ? soap11 : soap12).uri,
    's:Header': contract.addressing ? { '@xmlns:a': addressing.uri, ...header } : undefined,
    's:Body': body,
  };
  const headers = { 'Content-Type': CONTENT_TYPES[version] };
  return { status, headers, body: xmlText({ 's:Envelope': content }) };
}

export function resultReply(
  endpoint: Endpoint,
  { call, messageId }: Omit<Admitted, 'values'>,
  result: string,
): SandboxReply {
  const { local, uri } = call.element;
  const header = { 'a:Action': `${call.action}Response`, 'a:RelatesTo': messageId };
  return envelope(
    endpoint,
    200,
    { [`${local}Response`]: { '@xmlns': uri, [call.result]: result } },
    header,
  );
}

export function faultReply(endpoint: Endpoint, code: string, reason: string): SandboxReply {
  const ofAddressing = code === 'ActionNotSupported' || code === 'DestinationUnreachable';
  const own = endpoint.contract.addressing ? addressing.uri : NO_ADDRESSING;
  const value = { '@xmlns:c': ofAddressing ? own : DISPATCHER, '#': `c:${code}` };
  const text = { '@xml:lang': 'en-US', '#': reason };
  const side = /^(InternalServiceFault|ServerTooBusy)$/.test(code) ? 's:Receiver' : 's:Sender';
  const fault =
    endpoint.contract.soapVersion === '1.1'
      ? { faultcode: value, faultstring: text }
      : {
          's:Code': { 's:Value': side, 's:Subcode': { 's:Value': value } },
          's:Reason': { 's:Text': text },
        };
  return envelope(endpoint, 500, { 's:Fault': fault }, { 'a:Action': `${addressing.uri}/fault` });
}

/** WCF reads forward only: a child that is out of order or in another namespace is simply empty. */
function readValues(call: ProxyCall, payload: XmlElement): string[] | undefined {
  const values = call.parameters.map(() => '');
  let next = 0;
  for (const element of childElements(payload)) {
    const index = call.parameters.findIndex(({ local, uri }) => isNamed(element, local, uri));
    if (index < next) continue;
    if (childElements(element).length > 0) return undefined;
    values[index] = textOf(element);
    next = index + 1;
  }
  return values;
}

/** Does what WCF does before a service sees a request, and gives the call or WCF's refusal. */
export function admit(
  endpoint: Endpoint,
  { headers, body, url }: SandboxRequest,
): Admitted | SandboxReply {
  const { contract } = endpoint;
  const mediaType = (header = ''): string => header.replace(/;.*/, '').trim().toLowerCase();
  if (mediaType(headers['content-type']) !== mediaType(CONTENT_TYPES[contract.soapVersion])) {
    return { status: 415 };
  }
  if (body.length > WCF_MESSAGE_BYTES) return { status: 413 };
  const soap = readSoap(tryParseXml(body.toString('utf8').replace(/^\uFEFF/, '')));
  if (soap?.version !== contract.soapVersion) return pageReply(400);

  const action = contract.addressing
    ? childText(soap.header, 'Action')
    : headers.soapaction?.replace(/^"|"$/g, '');
  const call = [contract.login, contract.send].find((each) => each.action === action);
  if (!call) {
    const reason = `No operation has the action '${action ?? ''}' (ContractFilter mismatch).`;
    return faultReply(endpoint, 'ActionNotSupported', reason);
  }
  const to = childText(soap.header, 'To') ?? '';
  if (contract.addressing && !(URL.canParse(to) && new URL(to).pathname === url.pathname)) {
    const reason = `No endpoint has the address '${to}' (AddressFilter mismatch).`;
    return faultReply(endpoint, 'DestinationUnreachable', reason);
  }
  const { local, uri } = call.element;
  if (!soap.payload || !isNamed(soap.payload, local, uri)) {
    return faultReply(endpoint, 'InternalServiceFault', `The body must hold ${local} of ${uri}.`);
  }
  const values = readValues(call, soap.payload);
  if (!values) {
    const reason = `A parameter of ${local} holds elements, and must hold escaped text.`;
    return faultReply(endpoint, 'DeserializationFailed', reason);
  }
  return { call, values, messageId: childText(soap.header, 'MessageID') };
}
