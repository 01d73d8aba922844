import type { X509Certificate } from 'node:crypto';
import { scalar, textAt, type ValueMap } from '../../core/value.js';
import type { Credential } from '../../security/keystore.js';
import type { Caller } from '../../services/ehealth/identity.js';
import { NO_SUCH_SDS, type BusinessError } from '../../services/emsr/errors.js';
import type { OperationName } from '../../services/emsr/protocol.js';
import { checkSearch, pagingErrors } from '../../services/emsr/rules.js';
import { readEventNumber } from '../../services/smureg/event-number.js';
import { ORGANISATIONS } from '../ehealth/platform.js';
import type { XmlObject } from '../reply.js';
import { writeFolder } from './folder.js';
import { sdsEntry, sheetEntry } from './list-entries.js';
import { alertOf, type Records, type Sheet } from './records.js';
import type { Answer } from './responses.js';
import { recipientIn, sealedSheet } from './sealed-sheet.js';
import { findSds, findSheets } from './searches.js';

export interface Question {
  operation: OperationName;
  search: ValueMap;
  etk: Buffer;
  caller: Caller;
}

export interface Registry {
  records(): Records;
  /** Seals the sheets. */
  credential(): Promise<Credential>;
  /** Whose tokens it seals for. */
  authorities: readonly X509Certificate[];
}

const SERVICE = ORGANISATIONS.ambulance.number;

export const NOTHING: Answer = {
  status: ['Success', 'DataNotFound'],
  message: 'No results for the request',
};

export const answerOf = ({ status, phrases }: BusinessError): Answer => ({
  status,
  message: phrases[0],
});

const refusal = (code: string, message: string): Answer => ({
  status: ['Requester', code],
  message,
});

/** A hospital sees the patients that were brought to it or taken from it. */
function maySee({ role, number }: Caller, sheet: Sheet): boolean {
  return role === 'ambulance' || [sheet.arrivalHospital, sheet.departureHospital].includes(number);
}

function page<T>(
  { search }: Question,
  all: readonly T[],
  list: (page: readonly T[]) => XmlObject,
): Answer {
  const offset = Number(textAt(search, 'offset'));
  const found = all.slice(offset, offset + Number(textAt(search, 'maxElements')));
  return found.length > 0 ? { status: ['Success'], content: list(found) } : NOTHING;
}

function listSheets(question: Question, records: Records): Answer {
  const byUpdate = textAt(question.search, 'by') === 'update';
  const all = findSheets(question.search, records).filter((each) => maySee(question.caller, each));
  const entry = (sheet: Sheet): XmlObject =>
    sheetEntry(sheet, alertOf(sheet, records), SERVICE, byUpdate);
  return page(question, all, (sheets) => ({ 'ns2:SheetList': { 'ns8:Sheet': sheets.map(entry) } }));
}

function listSds(question: Question, records: Records): Answer {
  const by = textAt(question.search, 'by');
  const all = findSds(question.search, records);
  if (all.length === 0 && by === undefined) return answerOf(NO_SUCH_SDS);
  return page(question, all, (found) => ({
    'ns2:SDSList': { 'ns8:SDS': found.map((sds) => sdsEntry(sds, by === 'update')) },
  }));
}

async function giveSheet({ search, etk, caller }: Question, registry: Registry): Promise<Answer> {
  if (etk.length === 0) return refusal('MissingInput', 'The Etk is empty');
  const recipient = recipientIn(etk, registry.authorities);
  if (typeof recipient === 'string') return refusal('InvalidInput', `Unusable Etk: ${recipient}`);
  const records = registry.records();
  const [sheet] = findSheets(search, records);
  if (!sheet) return NOTHING;
  if (!maySee(caller, sheet)) {
    return refusal('RequestDenied', 'This patient was not brought to or taken from your hospital');
  }
  const folder = writeFolder(sheet, alertOf(sheet, records), SERVICE);
  const sealed = sealedSheet(folder, await registry.credential(), recipient, caller.number);
  return { status: ['Success'], content: { 'ns2:Kmehr': sealed } };
}

/** The business answer to a request that has passed the platform's own checks. */
export async function consult(question: Question, registry: Registry): Promise<Answer> {
  const { operation, search } = question;
  if (operation === 'sds' && question.caller.role !== 'ambulance') {
    return refusal('RequestDenied', 'SDS data is for ambulance services');
  }
  const [paging] = pagingErrors(search);
  if (paging) return answerOf(paging[1]);
  const wrong = checkSearch(search).find(({ severity }) => severity === 'error');
  if (wrong) return refusal('InvalidInput', wrong.message);
  // SMUREG keeps an event under its numeric form, whichever form was sent.
  const event = readEventNumber(textAt(search, 'missionIdentification') ?? '');
  if ('normalised' in event) search.entries.set('missionIdentification', scalar(event.normalised));
  if (operation === 'sheet') return giveSheet(question, registry);
  return (operation === 'sds' ? listSds : listSheets)(question, registry.records());
}
