import { findCode } from '../../core/fields/model.js';
import type { Report, ReportRow, ReportSection } from '../../core/report.js';
import { textAt, toJson } from '../../core/value.js';
import { plural } from '../../core/words.js';
import { replyEntry } from './catalogue.js';
import type { RequestDefinition } from './helicopter-xml.js';
import { AMBULANCE, AVAILABILITIES, STATUSES, type Shape } from './model.js';
import { COUNTERS, type Reply } from './reply.js';
import type { Roster, Unit } from './roster.js';
import { refusalIn } from './verdict.js';

function unitSection(shape: Shape, { fields }: Unit): ReportSection {
  const text = (name: string): string | undefined => textAt(fields, name)?.trim() || undefined;
  const state = text(shape.state) ?? '';
  const known = findCode(shape === AMBULANCE ? STATUSES : AVAILABILITIES, state);
  const position = shape.position.map(text);
  return {
    title: `${shape === AMBULANCE ? 'Vehicle' : 'Resource'} ${text(shape.id) ?? 'without an id'}`,
    rows: [
      ['Name', text('name')],
      [
        shape === AMBULANCE ? 'Status' : 'Availability',
        known ? `${state} (${known.label})` : state,
      ],
      ['Comment', text('commentText')],
      ['Facility', text('facility_name')],
      ['Facility id', text('facility_id')],
      ['Time (UTC)', text(shape.time)?.replace('T', ' ').replace(/Z$/, '')],
      ['Position', position.every(Boolean) ? position.join(', ') : undefined],
    ],
  };
}

export function requestReport(shape: Shape, roster: Roster, header: RequestDefinition): Report {
  const { agency, units, findings } = roster;
  const rows: ReportRow[] = [
    ['Agency', textAt(agency, 'ems_name')],
    ['Agency id', textAt(agency, 'ems_id')],
    ['Action', header.actionName],
    ['System', header.systemName],
    ['Division', header.divisionName],
  ];
  const fields = {
    ...(toJson(agency) as object),
    [shape.listNames[0]]: units.map((unit) => toJson(unit.fields)),
  };
  return {
    title: `EMResource ${shape.operation} status: ${plural(units.length, shape.noun)}`,
    sections: [{ rows }, ...units.map((unit) => unitSection(shape, unit))],
    data: { message: shape.operation, ...header, fields },
    findings,
  };
}

export function replyReport(reply: Reply): Report {
  const { counters, errors, warnings, fault } = reply;
  const refusal = refusalIn(reply);
  const entry = replyEntry(refusal?.code ?? (counters.statusFailures ? 'status-failures' : ''));
  const rows: ReportRow[] = [
    ['Message', refusal?.message],
    ['Code', refusal && entry?.code],
    ...COUNTERS.map((name): ReportRow => [name, counters[name]?.toString()]),
    ['Warnings', warnings.join('\n')],
    ['Meaning', entry?.meaning],
    ['What to do', entry?.action],
    ['Retry', entry?.retry],
  ];
  const accepted = !refusal;
  return {
    title: `EMResource reply: ${accepted ? 'accepted' : 'refused'}`,
    sections: [{ rows }],
    data: { message: 'reply', accepted, code: refusal?.code, ...counters, fault, errors, warnings },
  };
}
