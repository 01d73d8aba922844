import { formatDuration } from '../../core/duration.js';
import type { ReportSection } from '../../core/report.js';
import { formatUtc } from '../../core/time.js';
import { commonName } from '../../security/certificates.js';
import { describeCaller } from './identity.js';
import { uncertifiedAttributes, type Token } from './token.js';

export function tokenToJson(token: Token): Record<string, unknown> {
  const { id, issuer, subject, notBefore, notOnOrAfter, caller } = token;
  const certified = uncertifiedAttributes(token).length === 0;
  const attributes = Object.fromEntries(token.attributes);
  return {
    assertionId: id,
    issuer,
    subject,
    notBefore,
    notOnOrAfter,
    ...caller,
    certified,
    attributes,
  };
}

export function attributeSection(
  attributes: ReadonlyMap<string, string>,
  title: string,
): ReportSection {
  const lines = [...attributes].map(
    ([name, value]) => `${name.replace('urn:be:fgov:ehealth:1.0:', '')}${value && ` = ${value}`}`,
  );
  return { title, text: lines.join('\n') };
}

export function tokenSections(token: Token, now: Date): ReportSection[] {
  const { id, issuer, caller, holder, notBefore, notOnOrAfter } = token;
  const left = (notOnOrAfter?.getTime() ?? 0) - now.getTime();
  const remaining = left > 0 ? `${formatDuration(left)} left` : 'expired';
  const rows = [
    ['Caller', caller && describeCaller(caller)],
    ['Certified', uncertifiedAttributes(token).length === 0 ? 'yes' : 'NO'],
    ['Holder of key', holder && commonName(holder)],
    ['Valid from', notBefore && formatUtc(notBefore)],
    ['Valid until', notOnOrAfter && `${formatUtc(notOnOrAfter)} (${remaining})`],
    ['Issuer', issuer],
    ['Assertion', id],
  ] as const;
  return [{ rows }, attributeSection(token.attributes, 'Attributes')];
}
