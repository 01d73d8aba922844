import type { ReportTable } from '../../core/report.js';
import { formatWall, wallTimeIn } from '../../core/time.js';
import { readTime } from './period.js';
import { BELGIAN_TIME } from './protocol.js';
import { cellsOf, fieldOf, type Listing, type Row } from './rows.js';

const under = (group: string, names: string): string[] =>
  names.split(' ').map((name) => `${group}.${name}`);

/** Always present and in this order, so that a sheet built on the CSV keeps working. */
const CSV_COLUMNS: Readonly<Record<Listing, readonly string[]>> = {
  sheets: [
    ...['missionIdentification', 'teamIdentification', 'recordNumber', 'inamiNumber'],
    ...['hospitalArrivalIdentification', 'hospitalDepartureIdentification', 'callDateTime'],
    ...['creationDatePartA', 'creationDatePartB', 'interHospitalTransportFlag'],
    ...['timestampLastUpdatePartB', 'anonymized', 'deleted'],
  ],
  sds: [
    ...['missionIdentification', 'teamIdentification', 'serviceCode', 'siteCode'],
    ...['callDate', 'callTime', 'creationDate', 'deleted'],
    ...under('siteAddress', 'countryCode zipCode locality street streetNr'),
    ...under('timings', 'interventionTeamCallTime interventionTeamStart'),
    ...under('timings', 'interventionTeamSiteArrival patientSiteDeparture'),
    ...under('timings', 'patientHospitalArrival interventionTeamAvailable'),
  ],
};

/** A header and the rows, with a column for every field that any row has. */
export function csvRows(listing: Listing, rows: readonly Row[]): string[][] {
  const cells = rows.map((row) => new Map(cellsOf(row)));
  const columns = [
    ...new Set([...CSV_COLUMNS[listing], ...cells.flatMap((row) => [...row.keys()])]),
  ];
  return [columns, ...cells.map((row) => columns.map((column) => row.get(column) ?? ''))];
}

/** Belgian time to the minute; what is no time stays as it came. */
export function shortTime(text: string | undefined): string {
  const instant = readTime(text);
  if (!instant) return text ?? '';
  return formatWall(wallTimeIn(BELGIAN_TIME, instant)).slice(0, 16).replace('T', ' ');
}

function sheetTable(rows: readonly Row[], by: string | undefined): ReportTable {
  const changes = ['deleted', 'anonymized', 'timestampLastUpdatePartB', 'creationDatePartB'];
  const [title, ...times] = {
    'part-a': ['PART A', 'creationDatePartA'],
    update: ['CHANGED', ...changes, 'creationDatePartA'],
  }[by ?? ''] ?? ['CALL', 'callDateTime'];
  return {
    headers: [title ?? '', 'TEAM', 'RECORD', 'MISSION', 'STATE'],
    rows: rows.map((row) => {
      const field = (name: string): string => fieldOf(row, name) ?? '';
      const parts = field('creationDatePartB') ? 'A+B' : 'A only';
      return [
        shortTime(times.map(field).find(Boolean)),
        ...['teamIdentification', 'recordNumber', 'missionIdentification'].map(field),
        ['deleted', 'anonymized'].find(field) ?? parts,
      ];
    }),
  };
}

function sdsTable(rows: readonly Row[], by: string | undefined): ReportTable {
  const clock = (text: string): string => shortTime(text).replace(/^\d{4}-\d\d-\d\d /, '');
  const last = by === 'update' ? ['CREATED', 'DELETED'] : ['ON SITE', 'HOSPITAL', 'PLACE'];
  return {
    headers: ['CALL', 'MISSION', ...last],
    rows: rows.map((row) => {
      const field = (name: string): string => fieldOf(row, name) ?? '';
      const [date, time] = [field('callDate').slice(0, 10), field('callTime')];
      const call = [date && time ? shortTime(`${date}T${time}`) : date + time];
      const street = `${field('street')} ${field('streetNr')}`.trim();
      const rest =
        by === 'update'
          ? ['creationDate', 'deleted'].map((name) => shortTime(field(name)))
          : [
              clock(field('interventionTeamSiteArrival')),
              clock(field('patientHospitalArrival')),
              [field('locality'), street].filter(Boolean).join(', '),
            ];
      return [...call, field('missionIdentification'), ...rest];
    }),
  };
}

/** The few columns that a person scans; `by` picks the date that the search was about. */
export function tableOf(listing: Listing, rows: readonly Row[], by?: string): ReportTable {
  return listing === 'sheets' ? sheetTable(rows, by) : sdsTable(rows, by);
}
