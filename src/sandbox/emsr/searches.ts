import { textAt, type ValueMap } from '../../core/value.js';
import { readTime } from '../../services/emsr/period.js';
import { alertOf, type Records, type Sds, type Sheet } from './records.js';

type Times = readonly (Date | undefined)[];

/** Ascending by each time in turn; a missing time comes last, as in a database. */
function orderedBy<T>(all: readonly T[], timesOf: (each: T) => Times): T[] {
  const keyed = all.map((each) => ({
    each,
    times: timesOf(each).map((time) => time?.getTime() ?? Number.MAX_SAFE_INTEGER),
  }));
  keyed.sort((a, b) => a.times.map((time, at) => time - (b.times[at] ?? 0)).find(Boolean) ?? 0);
  return keyed.map(({ each }) => each);
}

/** Whether one of the times is in the search's period, both ends included. No period: all are. */
function periodOf(search: ValueMap): (times: Times) => boolean {
  const [start, end] = ['startDate', 'endDate'].map((name) => readTime(textAt(search, name)));
  return (times) => !start || !end || times.some((time) => time && time >= start && time <= end);
}

function fits(search: ValueMap, fields: Record<string, string | undefined>): boolean {
  return Object.entries(fields).every(
    ([name, own]) => (textAt(search, name)?.trim() ?? own) === own,
  );
}

export function findSheets(search: ValueMap, records: Records): Sheet[] {
  const by = textAt(search, 'by');
  const inPeriod = periodOf(search);
  const parts = (sheet: Sheet): Times => [sheet.partBUpdated, sheet.partB, sheet.partA];
  const timesOf = (sheet: Sheet): Times => {
    if (by === 'part-a') return [sheet.partA];
    if (by === 'update') return [sheet.anonymized, sheet.deleted, ...parts(sheet)];
    return [alertOf(sheet, records)?.call, ...parts(sheet)];
  };
  const found = records.sheets.filter(
    (sheet) =>
      (by === 'update' || !sheet.deleted) &&
      fits(search, {
        teamIdentification: sheet.team,
        missionIdentification: sheet.mission,
        recordNumber: sheet.record,
        patientSsin: sheet.patient?.ssin,
      }) &&
      inPeriod(by === 'update' ? timesOf(sheet) : timesOf(sheet).slice(0, 1)),
  );
  return orderedBy(found, timesOf);
}

export function findSds(search: ValueMap, { sds }: Records): Sds[] {
  const byUpdate = textAt(search, 'by') === 'update';
  const inPeriod = periodOf(search);
  const found = sds.filter(
    (each) =>
      fits(search, { teamIdentification: each.team, missionIdentification: each.mission }) &&
      (byUpdate ? inPeriod([each.created, each.deleted]) : !each.deleted && inPeriod([each.call])),
  );
  return orderedBy(found, (each) => [byUpdate ? each.deleted : each.call, each.created]);
}
