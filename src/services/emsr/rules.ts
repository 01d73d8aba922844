import { error, warning, type Finding } from '../../core/findings.js';
import { parseXsDateTime } from '../../core/time.js';
import { textAt, type ValueMap } from '../../core/value.js';
import { quote } from '../../core/words.js';
import { ssinProblem } from '../ehealth/identifiers.js';
import { NEGATIVE_OFFSET, PAGE_TOO_LARGE, PAGE_TOO_SMALL, type BusinessError } from './errors.js';
import { isAfter } from './period.js';
import { LARGEST_PAGE } from './protocol.js';

const TEAM_LENGTH = 9;
const XML_NAME = /^[\p{L}_][\p{L}\p{N}_.-]*$/u;

/** The service's own errors about a page, each with the field that causes it. */
export function pagingErrors(search: ValueMap): [path: string, BusinessError][] {
  const [offset, size] = ['offset', 'maxElements'].map((path) => Number(textAt(search, path)));
  const errors: [string, BusinessError][] = [];
  if ((offset ?? 0) < 0) errors.push(['offset', NEGATIVE_OFFSET]);
  if ((size ?? 1) > LARGEST_PAGE) errors.push(['maxElements', PAGE_TOO_LARGE]);
  if ((size ?? 1) < 1) errors.push(['maxElements', PAGE_TOO_SMALL]);
  return errors;
}

/** What is wrong with a search's wire values beyond their form. */
export function checkSearch(search: ValueMap): Finding[] {
  const findings: Finding[] = [];
  const text = (path: string): string | undefined => textAt(search, path)?.trim();
  const add = (
    make: typeof error,
    rule: string,
    path: string,
    message: string,
    hint: string,
  ): void => {
    const place = search.entries.get(path)?.place;
    findings.push(make(`emsr/${rule}`, message, { path, place, hint }));
  };

  for (const [path, { action }] of pagingErrors(search)) {
    add(error, 'paging', path, `${path} cannot be ${text(path)}`, action);
  }
  const [start = '', end = ''] = [text('startDate'), text('endDate')];
  if (parseXsDateTime(start) && parseXsDateTime(end) && isAfter(start, end)) {
    const message = `the period ends (${end}) before it starts (${start})`;
    add(error, 'period', 'endDate', message, 'swap them; a date such as 01/03/2026 is day first');
  }
  const ssin = text('patientSsin');
  const wrong = ssin !== undefined && ssinProblem(ssin);
  if (wrong) add(error, 'ssin', 'patientSsin', `the SSIN ${wrong.message}`, wrong.hint);
  const team = text('teamIdentification');
  if (team && [...team].length !== TEAM_LENGTH) {
    const message = `the team ${quote(team)} does not have ${TEAM_LENGTH} characters`;
    add(warning, 'team', 'teamIdentification', message, 'a team code looks like TESTAM101');
  }
  const id = text('id');
  if (id !== undefined && !XML_NAME.test(id)) {
    const hint = 'start it with a letter, and use only letters, digits, dots and dashes';
    add(error, 'request-id', 'id', `${quote(id)} cannot be a request's Id`, hint);
  }
  return findings;
}
