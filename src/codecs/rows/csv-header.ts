import { leavesOf, type Model } from '../../core/fields/model.js';
import { resolvePath } from '../../core/fields/names.js';
import { error, warning, type Finding } from '../../core/findings.js';
import type { Source } from '../../core/source.js';
import { joinPath } from '../../core/value.js';
import { looseKey, nearest, quote } from '../../core/words.js';
import { csvRecords, type CsvRecord } from './csv-records.js';
import type { Line } from './lines.js';

const DELIMITERS = [',', ';', '\t', '|'];
const LINES_SEARCHED = 30;
const MOST_COLUMNS = 500;
const LONGEST_NAME = 200;
const COLUMNS_LISTED = 12;

export interface Column {
  header: string;
  /** The field that it fills; absent when it names none. */
  path?: string;
}

export interface Header {
  delimiter: string;
  record: CsvRecord;
  /** Its row, as a spreadsheet numbers it. */
  number: number;
  columns: Column[];
  /** How many of the columns name a field. */
  known: number;
}

export const nameInCell = (text: string): string => text.trim().replace(/\s+/g, ' ');

function columnsOf({ cells }: CsvRecord, model: Model): Column[] {
  return cells.map(({ text }) => {
    const header = nameInCell(text);
    const named = header !== '' && header.length <= LONGEST_NAME;
    const steps = named ? resolvePath(model.fields, header) : undefined;
    return { header, path: steps?.reduce<string>(joinPath, '') };
  });
}

export function firstLines(lines: Iterable<Line>): Line[] {
  const first: Line[] = [];
  for (const line of lines) if (first.push(line) === LINES_SEARCHED) break;
  return first;
}

/** The line and delimiter that name the most fields. What stands above it is a title. */
export function findHeader(lines: readonly Line[], model: Model): Header | undefined {
  const stated = /^"?sep=(.)"?[,;\t ]*$/i.exec(lines[0]?.text ?? '')?.[1];
  let best: Header | undefined;
  for (let index = 0; index < lines.length; index++) {
    for (const delimiter of stated ? [stated] : DELIMITERS) {
      const [record] = csvRecords(lines.slice(index), delimiter);
      if (!record || record.problem) continue;
      if (record.cells.filter(({ text }) => text !== '').length > MOST_COLUMNS) continue;
      // A whole line such as "event;unit" must not pass for one loosely spelt name.
      if (record.cells.length === 1 && DELIMITERS.some((each) => record.text.includes(each))) {
        continue;
      }
      const columns = columnsOf(record, model);
      const known = columns.filter(({ path }) => path).length;
      const number = record.firstLine - (stated ? 1 : 0);
      if (known > (best?.known ?? 0)) best = { delimiter, record, number, columns, known };
    }
    if (best && best.known > 1 && best.known * 2 > best.columns.length) break;
  }
  return best;
}

/** The name to give each field's column: the shortest that reaches it. */
export function columnNames(model: Model): string[] {
  return leavesOf(model.fields).map(({ path, flag }) => (path.includes('.') && flag) || path);
}

function unknownColumn(header: string, model: Model, taken: Set<string | undefined>): Finding {
  const free = leavesOf(model.fields).filter(({ path }) => !taken.has(path));
  const spellings = free.flatMap(({ path, flag, field }) => [
    ...(path.includes('.') && flag ? [flag] : []),
    path,
    ...(field.aliases ?? []),
  ]);
  const meant = nearest(header, spellings);
  // A misspelt column would lose its data. One that is like no field is the sheet's own.
  if (meant) {
    const hint = `did you mean ${meant}? Rename the column, or remove it`;
    return error('csv/unknown-column', `unknown column ${quote(header)}`, { hint });
  }
  const names = columnNames(model);
  const longestFirst = spellings.toSorted((a, b) => b.length - a.length);
  const close =
    nearest(header, names) ??
    longestFirst.find((name) => name.length > 3 && looseKey(header).includes(looseKey(name)));
  const all =
    names.length > COLUMNS_LISTED
      ? 'a column is named like a field or its flag: see --help'
      : `the columns are ${names.join(', ')}`;
  return warning('csv/unknown-column', `unknown column ${quote(header)}: it is left out`, {
    hint: close ? `the nearest name is ${close}` : all,
  });
}

/** Unknown and repeated columns. */
export function checkHeader(name: string, { record, columns }: Header, model: Model): Finding[] {
  const source: Source = { name, text: record.text, firstLine: record.firstLine };
  const taken = new Set(columns.map(({ path }) => path));
  return columns.flatMap(({ header, path }, index) => {
    const { offset = 0, length = 0 } = record.cells[index] ?? {};
    const place = { source, offset, length };
    if (header === '') return [];
    if (!path) {
      const { severity, code, message, hint } = unknownColumn(header, model, taken);
      return [(severity === 'error' ? error : warning)(code, message, { place, hint })];
    }
    const first = columns.find((column) => column.path === path);
    if (!first || first === columns[index]) return [];
    const message = `the columns ${quote(first.header)} and ${quote(header)} both give ${path}`;
    return [error('csv/duplicate-column', message, { path, place, hint: 'remove one of them' })];
  });
}
