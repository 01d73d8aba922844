import { namespace } from '../../../codecs/xml/build.js';
import { childText, type XmlElement } from '../../../codecs/xml/tree.js';
import { error, type Finding } from '../../../core/findings.js';
import { nihiiProblem, ssinProblem } from '../identifiers.js';

export const depot = namespace('depot', 'urn:be:fgov:ehealth:etkdepot:1_0:protocol');

/** Whose token: `NIHII-HOSPITAL=71999140`, with `,APP` when it is one application's. */
export interface EtkOwner {
  type: string;
  value: string;
  application?: string;
}

export function parseOwner(text: string): EtkOwner | undefined {
  const [, type, value, application] =
    /^([A-Z][\w-]*)=([\d .-]+?)(?:, ?([\w-]{1,30}))?$/.exec(text.trim().toUpperCase()) ?? [];
  return type && value ? { type, value: value.replace(/\D/g, ''), application } : undefined;
}

export function checkOwner({ type, value }: EtkOwner): Finding[] {
  const nihii = type.startsWith('NIHII') ? nihiiProblem(value) : undefined;
  const problem = type === 'SSIN' ? ssinProblem(value) : nihii;
  if (!problem) return [];
  return [error('etk/identifier', `the ${type} number ${problem.message}`, { hint: problem.hint })];
}

export function formatOwner({ type, value, application }: EtkOwner): string {
  return `${type}=${value}${application ? `,${application}` : ''}`;
}

function writeOwner({ type, value, application }: EtkOwner): XmlElement {
  return depot(
    'Identifier',
    depot('Type', type),
    depot('Value', value),
    application !== undefined && depot('ApplicationID', application),
  );
}

export function readOwner(identifier: XmlElement | undefined): EtkOwner {
  return {
    type: childText(identifier, 'Type') ?? '',
    value: childText(identifier, 'Value') ?? '',
    application: childText(identifier, 'ApplicationID') || undefined,
  };
}

export function writeEtkRequest(owner: EtkOwner): XmlElement {
  return depot('GetEtkRequest', depot('SearchCriteria', writeOwner(owner)));
}
