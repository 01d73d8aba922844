import { formatDuration } from '../../core/duration.js';
import { leavesOf, spellCode, type Model } from '../../core/fields/model.js';
import type { Report, ReportRow, ReportSection } from '../../core/report.js';
import { textAt, toJson, valueAt, type ValueMap } from '../../core/value.js';
import { REPLY_CODES } from './catalogue.js';
import { readEventNumber } from './event-number.js';
import { timelineOf, type Step } from './timeline.js';

function spell(path: string, text: string): string {
  if (path === 'eventNumber') {
    const event = readEventNumber(text);
    return 'hint' in event
      ? text
      : `${text} (${event.central.name}, ${event.date}, number ${event.serial})`;
  }
  const [, type, subtype] =
    (path.startsWith('typeSubtype') && /^6(\d\d)(\d\d)01$/.exec(text)) || [];
  return type ? `${text} (type ${type}, subtype ${subtype})` : text;
}

function timelineSection(steps: readonly Step[]): ReportSection {
  let total = 0;
  const rows = steps.map(({ label, text, sincePrevious }) => {
    total += sincePrevious ?? 0;
    const spans = sincePrevious === undefined ? [] : [sincePrevious, total].map(formatDuration);
    return [label, text.replace('T', ' '), spans[0] ?? '', spans[1] ?? ''];
  });
  return {
    title: 'Timeline (Belgian time)',
    table: { headers: ['STEP', 'TIME', 'AFTER', 'IN ALL'], rows },
  };
}

export function requestReport(model: Model, message: ValueMap): Report {
  const steps = timelineOf(message);
  const rows = leavesOf(model.fields).flatMap(({ path, field }): ReportRow[] => {
    const text = textAt(message, path);
    if (text === undefined || steps.some((step) => step.path === path)) return [];
    return [[path, spellCode(field.codes, spell(path, text))]];
  });
  const inLocation = ([path]: ReportRow): boolean => path.startsWith('location.');
  const servers = valueAt(message, 'cadServers');
  const addresses =
    servers?.type === 'list'
      ? servers.items.map((item) => `${textAt(item, 'host')}:${textAt(item, 'port')}`)
      : [];
  const timeline = steps.map(({ path, text, sincePrevious }) => ({
    field: path,
    time: text,
    secondsAfterPrevious: sincePrevious === undefined ? undefined : sincePrevious / 1000,
  }));
  return {
    title: `SMUREG ${model.name}`,
    sections: [
      { rows: [...rows.filter((row) => !inLocation(row)), ['cadServers', addresses.join(', ')]] },
      {
        title: 'Location',
        rows: rows.filter(inLocation).map(([path, text]) => [path.replace('location.', ''), text]),
      },
      timelineSection(steps),
    ],
    data: { message: model.name, fields: toJson(message), timeline },
  };
}

export function responseReport(model: Model, message: ValueMap): Report {
  const [id, acknowledged, code, text] = model.fields.map(({ name }) =>
    textAt(message, name)?.trim(),
  );
  const known = REPLY_CODES.find((entry) => entry.code === `smureg:${code}`);
  const rows = [
    ['messageId', id],
    ['acknowledged', acknowledged],
    ['errorCode', known ? `${code} (${known.title})` : code],
    ['errorMessage', text],
    ['Meaning', known?.meaning],
    ['What to do', known?.action],
    ['Retry', known?.retry],
  ] as const;
  return {
    title: `SMUREG ${model.name}`,
    sections: [{ rows }],
    data: { message: model.name, fields: toJson(message) },
  };
}
