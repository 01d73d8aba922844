import { randomUUID, type X509Certificate } from 'node:crypto';
import { declaring, namespace } from '../../codecs/xml/build.js';
import {
  attribute,
  child,
  childText,
  findElement,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import { issuerName, subjectName } from '../../security/certificates.js';
import { SAML_11_TOKEN, wsse, wsu } from '../../security/ws-security.js';
import { ds, x509Data } from '../../security/xml-signature.js';
import { CERTIFIED_NAMESPACE, IDENTIFICATION_NAMESPACE, ROLES, type Caller } from './identity.js';
import type { StsProtocol } from './settings.js';
import { HOLDER_OF_KEY, saml, samlp, X509_SUBJECT } from './token.js';

export const wst = namespace('wst', 'http://docs.oasis-open.org/ws-sx/ws-trust/200512');
const auth = namespace('auth', 'http://docs.oasis-open.org/wsfed/authorization/200706');

const ACTION = 'urn:be:fgov:ehealth:sts:protocol:v1';
export const CHALLENGE_ACTION = `${ACTION}:Challenge`;
export const STS_ACTIONS: Readonly<Record<StsProtocol, string>> = {
  'ws-trust': `${ACTION}:RequestSecurityToken`,
  saml11: `${ACTION}:RequestSecureToken`,
};

export interface TokenWish {
  caller: Caller;
  certificate: X509Certificate;
  from: Date;
  until: Date;
}

function wsTrustRequest({ caller, certificate, from, until }: TokenWish, id: string): XmlElement {
  const { identification, certified } = ROLES[caller.role];
  const request = wst.with(
    'RequestSecurityToken',
    { Context: `urn:uuid:${id}` },
    wst('TokenType', SAML_11_TOKEN),
    wst('RequestType', `${wst.uri}/Issue`),
    wst.with(
      'Claims',
      { Dialect: `${auth.uri}/authclaims` },
      identification.map((Uri) => auth.with('ClaimType', { Uri }, auth('Value', caller.number))),
      auth.with('ClaimType', { Uri: certified }),
    ),
    wst('Lifetime', wsu('Created', from.toISOString()), wsu('Expires', until.toISOString())),
    // "wstrust" without its hyphen is what the platform's own clients send.
    wst('KeyType', 'http://docs.oasis-open.org/ws-sx/wstrust/200512/PublicKey'),
    wst('UseKey', wsse('SecurityTokenReference', x509Data(certificate))),
  );
  return declaring(request, auth, wsu);
}

export function nameIdentifier(certificate: X509Certificate): XmlElement {
  const attributes = { Format: X509_SUBJECT, NameQualifier: issuerName(certificate) };
  return saml.with('NameIdentifier', attributes, subjectName(certificate));
}

function saml11Request({ caller, certificate, from, until }: TokenWish, id: string): XmlElement {
  const { identification, certified } = ROLES[caller.role];
  const issued = { IssueInstant: from.toISOString(), MajorVersion: '1', MinorVersion: '1' };
  const identifying = identification.map((AttributeName) => ({
    AttributeName,
    AttributeNamespace: IDENTIFICATION_NAMESPACE,
  }));
  const selfIssued = saml.with(
    'Assertion',
    { AssertionID: `assertion-${randomUUID()}`, Issuer: subjectName(certificate), ...issued },
    saml.with('Conditions', { NotBefore: from.toISOString(), NotOnOrAfter: until.toISOString() }),
    saml(
      'AttributeStatement',
      saml('Subject', nameIdentifier(certificate)),
      identifying.map((names) =>
        saml.with('Attribute', names, saml('AttributeValue', caller.number)),
      ),
    ),
  );
  const confirmation = saml(
    'SubjectConfirmation',
    saml('ConfirmationMethod', HOLDER_OF_KEY),
    saml('SubjectConfirmationData', selfIssued),
    ds('KeyInfo', x509Data(certificate)),
  );
  const wanted = [
    ...identifying,
    { AttributeName: certified, AttributeNamespace: CERTIFIED_NAMESPACE },
  ];
  const query = samlp(
    'AttributeQuery',
    saml('Subject', nameIdentifier(certificate), confirmation),
    wanted.map((names) => saml.with('AttributeDesignator', names)),
  );
  return declaring(samlp.with('Request', { RequestID: `request-${id}`, ...issued }, query), saml);
}

export function tokenRequest(protocol: StsProtocol, wish: TokenWish, id: string): XmlElement {
  return protocol === 'ws-trust' ? wsTrustRequest(wish, id) : saml11Request(wish, id);
}

/** The answer to a WS-Trust reply that asks for proof of the key; undefined for any other reply. */
export function challengeResponse(reply: XmlElement | undefined): XmlElement | undefined {
  const asked = findElement(reply, 'SignChallenge', wst.uri);
  if (!asked) return undefined;
  return wst.with(
    'RequestSecurityTokenResponse',
    { Context: attribute(asked.parent, 'Context') },
    wst('SignChallengeResponse', wst('Challenge', childText(asked, 'Challenge'))),
  );
}

/** A SAML 1.1 reply's status, unless it is success. */
export function samlRefusal(
  reply: XmlElement | undefined,
): { code: string; message?: string } | undefined {
  const status = child(reply, 'Status', samlp.uri);
  if (!status) return undefined;
  const outer = child(status, 'StatusCode');
  const codes = [outer, child(outer, 'StatusCode')].flatMap(
    (each) => attribute(each, 'Value')?.replace(/^.*:/, '') ?? [],
  );
  if (codes[0] === 'Success') return undefined;
  return { code: codes.at(-1) ?? 'Responder', message: childText(status, 'StatusMessage') };
}
