import type { CodeEntry, LeafField, Model } from '../../core/fields/model.js';
import { LARGEST_PAGE, type OperationName } from './protocol.js';

/** A search as people give it: flat, under the names that result rows have. */

const by = (code: string, label: string, ...aliases: string[]): CodeEntry => ({
  code,
  name: code,
  label,
  aliases,
});

const CALL = by('call', 'Time of the call', 'SearchByPeriod');
const UPDATE = by('update', 'Last change', 'updated', 'SearchByUpdateDate');
const PART_A = by('part-a', 'Registration of part A', 'SearchByPeriodPartA');

const token = (name: string, flag: string, help: string): LeafField => ({
  type: 'token',
  name,
  flag,
  help,
});

// Read as text first, because a date alone means another instant at each end of a period.
const period = (...codes: CodeEntry[]): LeafField[] => [
  token('startDate', 'from', 'start of the period: 2026-03-01, 01/03/2026, yesterday, -7d'),
  token('endDate', 'to', 'its end; a date alone includes that day (default: now)'),
  { ...token('by', 'by', 'the date that the period is about (default: call)'), codes },
];

const MISSION = token('missionIdentification', 'mission', "the mission's number, as 112 gave it");
const TEAM = token('teamIdentification', 'team', "the team's code, 9 characters");
const SSIN = token('patientSsin', 'ssin', "the patient's SSIN, with or without dots and dashes");
const RECORD = { ...token('recordNumber', 'record', "the sheet's number"), maxLength: 20 };

const ID: LeafField = {
  ...token('id', 'request-id', "the request's Id, which the reply repeats"),
  generated: true,
};

const PAGING: LeafField[] = [
  { name: 'offset', type: 'integer', help: 'how many results to skip (default: 0)' },
  {
    name: 'maxElements',
    flag: 'max',
    type: 'integer',
    help: `how many results to ask for, 1 to ${LARGEST_PAGE}`,
    default: String(LARGEST_PAGE),
  },
];

const required = (field: LeafField): LeafField => ({ ...field, required: true });

export const MODELS: Readonly<Record<OperationName, Model>> = {
  sheets: {
    area: 'emsr',
    name: 'GetSheetListRequest',
    fields: [...period(PART_A, CALL, UPDATE), MISSION, TEAM, RECORD, SSIN, ...PAGING, ID],
  },
  sheet: {
    area: 'emsr',
    name: 'GetSheetRequest',
    fields: [required(TEAM), required(RECORD), MISSION, ID],
  },
  sds: {
    area: 'emsr',
    name: 'GetSDSRequest',
    fields: [required(TEAM), ...period(CALL, UPDATE), MISSION, ...PAGING, ID],
  },
};
