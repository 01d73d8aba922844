import { randomUUID } from 'node:crypto';
import { soap11 } from '../codecs/soap.js';
import { append, declaring, namespace } from '../codecs/xml/build.js';
import type { XmlElement } from '../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../codecs/xml/write.js';
import type { Credential } from './keystore.js';
import { createSignature, type SignedPart } from './xml-signature.js';

const OASIS = 'http://docs.oasis-open.org/wss';
const WSS_2004 = `${OASIS}/2004/01/oasis-200401-wss`;
const X509_V3 = `${WSS_2004}-x509-token-profile-1.0#X509v3`;
const BASE64 = `${WSS_2004}-soap-message-security-1.0#Base64Binary`;
const ASSERTION_ID = `${OASIS}/oasis-wss-saml-token-profile-1.0#SAMLAssertionID`;

export const SAML_11_TOKEN = `${OASIS}/oasis-wss-saml-token-profile-1.1#SAMLV1.1`;
export const TIMESTAMP_LIFE_MS = 60_000;

export const wsse = namespace('wsse', `${WSS_2004}-wssecurity-secext-1.0.xsd`);
export const wsu = namespace('wsu', `${WSS_2004}-wssecurity-utility-1.0.xsd`);
const wsse11 = namespace('wsse11', `${OASIS}/oasis-wss-wssecurity-secext-1.1.xsd`);

/** What says who signed: the token in the header, and the way KeyInfo points at it. */
interface SecurityToken extends SignedPart {
  signed: boolean;
  reference: XmlElement;
}

function identified(prefix: string, element: XmlElement): SignedPart {
  const id = `${prefix}-${randomUUID()}`;
  append(element, wsu.attribute('Id', id));
  return { id, element };
}

function secure(payload: XmlElement, { key }: Credential, token: SecurityToken, now: Date): string {
  const expires = new Date(now.getTime() + TIMESTAMP_LIFE_MS);
  const timestamp = identified(
    'TS',
    wsu('Timestamp', wsu('Created', now.toISOString()), wsu('Expires', expires.toISOString())),
  );
  const body = identified('id', soap11('Body', payload));
  const parts = token.signed ? [body, timestamp, token] : [body, timestamp];
  const security = wsse(
    'Security',
    soap11.attribute('mustUnderstand', '1'),
    timestamp.element,
    token.element,
    createSignature(parts, key, token.reference),
  );
  const header = soap11('Header', declaring(security, wsu));
  return XML_DECLARATION + writeXml(soap11('Envelope', header, body.element));
}

/** An envelope signed under the X.509 token profile, as the STS wants it. */
export function signWithCertificate(
  payload: XmlElement,
  credential: Credential,
  now = new Date(),
): string {
  const token = identified(
    'X509',
    wsse.with(
      'BinarySecurityToken',
      { EncodingType: BASE64, ValueType: X509_V3 },
      credential.certificate.raw.toString('base64'),
    ),
  );
  const reference = wsse(
    'SecurityTokenReference',
    wsse.with('Reference', { URI: `#${token.id}`, ValueType: X509_V3 }),
  );
  return secure(payload, credential, { ...token, signed: true, reference }, now);
}

/** An envelope signed by the holder of a SAML 1.1 assertion, as business services want it. */
export function signWithAssertion(
  payload: XmlElement,
  credential: Credential,
  assertion: SignedPart,
  { signToken = false, now = new Date() } = {},
): string {
  const { id, element } = assertion;
  const reference = wsse(
    'SecurityTokenReference',
    wsse11.attribute('TokenType', SAML_11_TOKEN),
    wsse.with('KeyIdentifier', { ValueType: ASSERTION_ID }, id),
  );
  return secure(payload, credential, { id, element, signed: signToken, reference }, now);
}

/** As an error page quotes it. A token is of no use without its signature. */
const QUOTED_SIGNATURE = /(SignatureValue&(?:gt|#62|#x3e);)[\w+/=\s]+/gi;

function maskAssertion(xml: string): string {
  const start = /<((?:[\w.-]+:)?Assertion)(?:\s[^<>]*)?>/.exec(xml);
  if (!start) return xml;
  const end = xml.lastIndexOf(`</${start[1]}`);
  const contentStart = start.index + start[0].length;
  return `${xml.slice(0, contentStart)}***${end < contentStart ? '' : xml.slice(end)}`;
}

/** An envelope or reply without what would let its reader replay it or reuse its token. */
export function maskSecurity(xml: string): string {
  return maskAssertion(xml)
    .replace(/(<(?:[\w.-]+:)?SignatureValue(?:\s[^<>]*)?>)[^<]*/g, '$1***')
    .replace(QUOTED_SIGNATURE, '$1***');
}
