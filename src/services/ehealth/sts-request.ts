import type { X509Certificate } from 'node:crypto';
import {
  attribute,
  childAt,
  childrenNamed,
  childText,
  findElement,
  isNamed,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import { certificatesIn } from '../../security/xml-signature.js';
import type { StsProtocol } from './settings.js';
import { wst } from './sts-messages.js';
import { attributesIn, readInstant, samlp } from './token.js';

/** What a request to the STS asks for, in either protocol. */
export interface StsRequest {
  protocol: StsProtocol;
  id?: string;
  /** Each attribute that is wanted, with the value that the caller claims, or an empty one. */
  claims: Map<string, string>;
  holder?: X509Certificate;
  until?: Date;
}

export function readStsRequest(payload: XmlElement): StsRequest | undefined {
  if (isNamed(payload, 'RequestSecurityToken', wst.uri)) {
    const claims = childrenNamed(childAt(payload, 'Claims'), 'ClaimType');
    return {
      protocol: 'ws-trust',
      id: attribute(payload, 'Context'),
      claims: new Map(
        claims.map((each) => [attribute(each, 'Uri') ?? '', childText(each, 'Value') ?? '']),
      ),
      holder: certificatesIn(childAt(payload, 'UseKey', 'SecurityTokenReference'))[0],
      until: readInstant(childText(payload, 'Lifetime', 'Expires')),
    };
  }
  if (!isNamed(payload, 'Request', samlp.uri)) return undefined;
  const query = childAt(payload, 'AttributeQuery');
  const claimed = attributesIn(findElement(query, 'Assertion'));
  const wanted = childrenNamed(query, 'AttributeDesignator').map(
    (each) => attribute(each, 'AttributeName') ?? '',
  );
  return {
    protocol: 'saml11',
    id: attribute(payload, 'RequestID'),
    claims: new Map(wanted.map((name) => [name, claimed.get(name) ?? ''])),
    holder: certificatesIn(childAt(query, 'Subject', 'SubjectConfirmation', 'KeyInfo'))[0],
    until: readInstant(attribute(findElement(query, 'Conditions'), 'NotOnOrAfter')),
  };
}
