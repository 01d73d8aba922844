import type { X509Certificate } from 'node:crypto';
import { namespace } from '../../codecs/xml/build.js';
import {
  attribute,
  child,
  childrenNamed,
  childText,
  findElement,
  placeOfName,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import { excerptOf } from '../../codecs/xml/write.js';
import { error, warning, type Finding } from '../../core/findings.js';
import { formatUtc, parseXsDateTime } from '../../core/time.js';
import { certificatesIn, ds } from '../../security/xml-signature.js';
import { ROLE_NAMES, ROLES, type Caller } from './identity.js';

export const saml = namespace('saml', 'urn:oasis:names:tc:SAML:1.0:assertion');
export const samlp = namespace('samlp', 'urn:oasis:names:tc:SAML:1.0:protocol');

export const HOLDER_OF_KEY = 'urn:oasis:names:tc:SAML:1.0:cm:holder-of-key';
export const X509_SUBJECT = 'urn:oasis:names:tc:SAML:1.1:nameid-format:X509SubjectName';

/** How far two clocks may differ before a time in the future is held against a message. */
export const CLOCK_SKEW_MS = 60_000;

/** A SAML 1.1 assertion. Reading one proves nothing: `verifyToken` does that. */
export interface Token {
  id: string;
  element: XmlElement;
  /** Exactly as it was issued, able to stand alone. */
  xml: string;
  issuer?: string;
  subject?: string;
  notBefore?: Date;
  notOnOrAfter?: Date;
  holder?: X509Certificate;
  attributes: ReadonlyMap<string, string>;
  caller?: Caller;
}

/** A security time; one without a zone is UTC. */
export function readInstant(text: string | undefined): Date | undefined {
  const trimmed = text?.trim() ?? '';
  return parseXsDateTime(trimmed)?.instant ?? parseXsDateTime(`${trimmed}Z`)?.instant;
}

export function attributesIn(assertion: XmlElement | undefined): Map<string, string> {
  const all = childrenNamed(assertion, 'AttributeStatement', saml.uri).flatMap((statement) =>
    childrenNamed(statement, 'Attribute', saml.uri),
  );
  return new Map(
    all.map((each) => [
      attribute(each, 'AttributeName') ?? '',
      childText(each, 'AttributeValue') ?? '',
    ]),
  );
}

/** The caller that identification attributes name. */
export function callerIn(attributes: ReadonlyMap<string, string>): Caller | undefined {
  for (const role of ROLE_NAMES) {
    const number = ROLES[role].identification.map((name) => attributes.get(name)).find(Boolean);
    if (number) return { role, number };
  }
  return undefined;
}

/** The first assertion at or below an element: a token file, an STS reply or an envelope. */
export function findToken(root: XmlElement | undefined): Token | undefined {
  const element = findElement(root, 'Assertion', saml.uri);
  const id = attribute(element, 'AssertionID');
  if (!element || !id) return undefined;
  const conditions = child(element, 'Conditions', saml.uri);
  // Only the statements are signed content; the signature beside them could hold anything.
  const subjects = ['AuthenticationStatement', 'AttributeStatement'].map((name) =>
    child(child(element, name, saml.uri), 'Subject', saml.uri),
  );
  const confirmation = subjects
    .map((subject) => child(subject, 'SubjectConfirmation', saml.uri))
    .find((each) => childText(each, 'ConfirmationMethod') === HOLDER_OF_KEY);
  const attributes = attributesIn(element);
  return {
    id,
    element,
    xml: excerptOf(element),
    issuer: attribute(element, 'Issuer'),
    subject: childText(subjects.find(Boolean), 'NameIdentifier'),
    notBefore: readInstant(attribute(conditions, 'NotBefore')),
    notOnOrAfter: readInstant(attribute(conditions, 'NotOnOrAfter')),
    holder: certificatesIn(child(confirmation, 'KeyInfo', ds.uri))[0],
    attributes,
    caller: callerIn(attributes),
  };
}

/** The certified attributes that are not true. One that the role needs and lacks counts too. */
export function uncertifiedAttributes(
  { attributes, caller }: Token,
  role = caller?.role,
): string[] {
  const stated = [...attributes.keys()].filter((name) => /:boolean$/i.test(name));
  const needed = new Set([...stated, ...(role ? [ROLES[role].certified] : [])]);
  return [...needed].filter((name) => attributes.get(name)?.toLowerCase() !== 'true');
}

export function certificationFindings(token: Token, role = token.caller?.role): Finding[] {
  return uncertifiedAttributes(token, role).map((name) =>
    error(
      'token/not-certified',
      `eHealth does not certify the caller: ${name} is ${token.attributes.get(name) || 'missing'}`,
      {
        hint: 'check the role and number; if they are right, ask eHealth to register the organisation',
      },
    ),
  );
}

export function lifetimeFindings(
  { notBefore, notOnOrAfter, element }: Token,
  now: Date,
): Finding[] {
  const place = placeOfName(child(element, 'Conditions') ?? element);
  const clock = `the time is ${formatUtc(now)}`;
  if (!notOnOrAfter) {
    return [
      error('token/structure', 'the token has no readable NotOnOrAfter', {
        place,
        hint: 'get a new one',
      }),
    ];
  }
  if (now >= notOnOrAfter) {
    const hint = 'get a new token; to judge an old one as at its day, give --now';
    return [
      error('token/expired', `the token expired at ${formatUtc(notOnOrAfter)}, and ${clock}`, {
        place,
        hint,
      }),
    ];
  }
  if (notBefore && notBefore.getTime() > now.getTime() + CLOCK_SKEW_MS) {
    const message = `the token is valid from ${formatUtc(notBefore)}, and ${clock}`;
    return [error('token/not-yet-valid', message, { place, hint: "check this machine's clock" })];
  }
  return [];
}

/** For a token that is used all the same: it is the service's clock that counts. */
export function lifetimeWarnings(token: Token): Finding[] {
  return lifetimeFindings(token, new Date()).map(({ code, message }) =>
    warning(code, message, { hint: "check this machine's clock" }),
  );
}
