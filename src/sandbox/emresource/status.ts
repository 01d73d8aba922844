import { formatDuration } from '../../core/duration.js';
import type { ReportSection } from '../../core/report.js';
import type { BoardView } from './board.js';

const ROWS_IN_STATUS = 20;

function wait(seconds: number | null): string {
  if (seconds === null) return '-';
  return seconds < 60 ? '0 min' : formatDuration(Math.floor(seconds / 60) * 60_000);
}

function section(title: string, headers: string[], rows: (string | number)[][]): ReportSection {
  const hidden = rows.length - ROWS_IN_STATUS;
  return {
    title: `EMResource ${title}`,
    table: { headers, rows: rows.slice(0, ROWS_IN_STATUS).map((row) => row.map(String)) },
    text: hidden > 0 ? `and ${hidden} more: see --json` : undefined,
  };
}

export function boardSections({ facilities, agencies, helicopters }: BoardView): ReportSection[] {
  return [
    section(
      'facilities',
      ['FACILITY', 'ARRIVED', 'EN ROUTE', 'MEAN WAIT', 'LONGEST WAIT'],
      facilities.map((each) => [
        each.facilityName ?? each.facilityId,
        each.arrived,
        each.enRoute,
        wait(each.meanWaitSeconds),
        wait(each.longestWaitSeconds),
      ]),
    ),
    section(
      'agencies',
      ['AGENCY', 'ARRIVED', 'EN ROUTE', 'AVAILABLE'],
      agencies.map((each) => [each.emsName, each.arrived, each.enRoute, each.available]),
    ),
    section(
      'helicopters',
      ['HELICOPTER', 'AVAILABILITY', 'UPDATED', 'COMMENT'],
      helicopters.map((each) => [
        each.name,
        each.availability,
        each.lastUpdateTime,
        each.comment ?? '',
      ]),
    ),
  ];
}
