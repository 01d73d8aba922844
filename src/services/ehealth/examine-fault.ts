import type { Document } from '../../codecs/document.js';
import { InvalidInputError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import type { Report } from '../../core/report.js';
import type { Examiner } from '../service.js';
import { readPlatformFault } from './faults.js';
import { SOA_CATALOGUE } from './soa-catalogue.js';

function inspect(document: Document): Report {
  const fault = document.format === 'xml' ? readPlatformFault(document.payload) : undefined;
  if (!fault) {
    throw new InvalidInputError(
      error('ehealth/schema', 'it is not a SOAP fault', { hint: 'leave out --as' }),
    );
  }
  const known = SOA_CATALOGUE.find(({ code }) => code === fault.code);
  const stated =
    fault.retry === undefined ? undefined : `The fault says ${fault.retry ? 'yes' : 'no'}.`;
  const rows = [
    ['Message', fault.message],
    ['Meaning', known?.meaning],
    ['What to do', known?.action],
    ['Retry', stated ?? known?.retry],
    ['Origin', fault.origin],
    ['Environment', fault.environment],
    ['Contact', fault.contact],
    ['Fault id', fault.id],
  ] as const;
  return { title: `SOAP fault ${fault.code}`, sections: [{ rows }], data: { ...fault } };
}

export const faultExaminer: Examiner = {
  validate: (document) => inspect(document).findings ?? [],
  inspect,
};
