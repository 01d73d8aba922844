import { UsageError } from '../core/errors.js';
import { quote } from '../core/words.js';
import { namespace, type Content } from './xml/build.js';
import { child, childAt, childElements, childText, type XmlElement } from './xml/tree.js';

export const soap11 = namespace('soap', 'http://schemas.xmlsoap.org/soap/envelope/');
export const soap12 = namespace('soap', 'http://www.w3.org/2003/05/soap-envelope');

export type SoapVersion = '1.1' | '1.2';

export interface SoapMessage {
  version: SoapVersion;
  envelope: XmlElement;
  header?: XmlElement;
  body?: XmlElement;
  /** The first element in the body. */
  payload?: XmlElement;
}

export interface SoapFault {
  /** Without its prefix, such as `Client`. */
  code: string;
  reason: string;
  detail?: XmlElement;
}

export function soapEnvelope(
  payload: Content,
  { header, version = '1.1' }: { header?: Content; version?: SoapVersion } = {},
): XmlElement {
  const soap = version === '1.1' ? soap11 : soap12;
  return soap('Envelope', header !== undefined && soap('Header', header), soap('Body', payload));
}

/** A SOAPAction that a user may have set, as its header carries it. */
export function quotedAction(action: string): string {
  if (!/[^\x20-\x7E]|"/.test(action)) return `"${action}"`;
  throw new UsageError(
    `the SOAPAction cannot be ${quote(action)}`,
    'write it in ASCII, without quotes',
  );
}

/** The parts of an envelope; undefined when the root is something else. */
export function readSoap(root: XmlElement | undefined): SoapMessage | undefined {
  if (root?.local !== 'Envelope' || ![soap11.uri, soap12.uri].includes(root.uri)) return undefined;
  const body = child(root, 'Body', root.uri);
  return {
    version: root.uri === soap11.uri ? '1.1' : '1.2',
    envelope: root,
    header: child(root, 'Header', root.uri),
    body,
    payload: childElements(body)[0],
  };
}

/** What an envelope carries, or the root itself when it is bare. */
export function payloadOf(root: XmlElement): XmlElement {
  return readSoap(root)?.payload ?? root;
}

/** Reads a SOAP 1.1 or 1.2 fault; undefined when the payload is not one. */
export function readFault(payload: XmlElement | undefined): SoapFault | undefined {
  if (payload?.local !== 'Fault') return undefined;
  const code =
    childText(payload, 'faultcode') ??
    childText(payload, 'Code', 'Subcode', 'Value') ??
    childText(payload, 'Code', 'Value');
  return {
    code: code?.replace(/^.*:/, '') ?? '',
    reason: childText(payload, 'faultstring') ?? childText(payload, 'Reason', 'Text') ?? '',
    detail: childAt(payload, 'detail') ?? childAt(payload, 'Detail'),
  };
}
