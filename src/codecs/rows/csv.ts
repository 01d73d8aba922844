import { leavesOf, type Model } from '../../core/fields/model.js';
import { error, warning, type Finding } from '../../core/findings.js';
import type { Place, Source } from '../../core/source.js';
import { scalar, type ValueMap } from '../../core/value.js';
import { plural, quote } from '../../core/words.js';
import { checkHeader, nameInCell, type Header } from './csv-header.js';
import { csvRecords, type Cell, type CsvRecord } from './csv-records.js';
import type { Line } from './lines.js';
import type { Row, Rows } from './row.js';

const FORMULA_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!|#{3,})$/;

const SYNTAX_PROBLEMS = {
  'never-closed': ['a quote is never closed', 'close it, or check that the file is whole'],
  'after-quote': [
    'a quoted cell goes on after its closing quote',
    'put the whole cell in quotes, and write each quote inside it twice',
  ],
} as const;

const isBlank = ({ text }: Cell): boolean => text.trim() === '';

function* linesAfter(lines: Iterable<Line>, last: number): Generator<Line> {
  for (const line of lines) if (line.number > last) yield line;
}

class CsvRows implements Rows {
  readonly findings: Finding[];
  private readonly idPaths: Set<string>;
  private evenWidth?: boolean;

  constructor(
    private readonly name: string,
    private readonly lines: () => Iterable<Line>,
    private readonly header: Header,
    model: Model,
  ) {
    this.findings = checkHeader(name, header, model);
    const ids = leavesOf(model.fields).filter(({ field }) => field.type === 'token');
    this.idPaths = new Set(ids.map(({ path }) => path));
  }

  *[Symbol.iterator](): Generator<Row> {
    for (const [number, record] of this.records()) yield this.rowOf(number, record);
  }

  /** Without empty rows, comments, and the header where joined files repeat it. */
  private *records(): Generator<[number, CsvRecord]> {
    const { delimiter, record: headerRecord, columns } = this.header;
    let { number } = this.header;
    for (const record of csvRecords(linesAfter(this.lines(), headerRecord.lastLine), delimiter)) {
      number++;
      const { cells, text, problem } = record;
      const skipped =
        cells.every(isBlank) ||
        (cells.length === 1 && columns.length > 1 && text.startsWith('#')) ||
        columns.every(({ header }, index) => nameInCell(cells[index]?.text ?? '') === header);
      if (problem || !skipped) yield [number, record];
    }
  }

  /** Whether all rows have as many cells, as when each ends in a delimiter and the header does not. */
  private hasEvenWidth(): boolean {
    let width: number | undefined;
    for (const [, { cells }] of this.evenWidth === undefined ? this.records() : []) {
      if ((width ??= cells.length) !== cells.length) return (this.evenWidth = false);
    }
    return (this.evenWidth ??= true);
  }

  private contentOf({ text }: Cell): string {
    const { end } = this.header.record;
    // A line break like the file's own was converted with the file.
    const content = (end === '\r\n' ? text.replaceAll(end, '\n') : text).trim();
    if (end === '\r') return content.replace(/\r(?!\n)/g, '\n');
    // ="0123" is how an export keeps a spreadsheet from reading a number.
    return /^="([^"]*)"$/.exec(content)?.[1] ?? content;
  }

  /** What makes it unsafe to match the cells to the columns. */
  private shapeProblem({ cells, end, problem }: CsvRecord, source: Source): Finding | undefined {
    const { columns, delimiter } = this.header;
    const at = ({ offset = 0, length = 1 }: Partial<Cell> = {}): Place => ({
      source,
      offset,
      length,
    });
    if (problem) {
      const [message, hint] = SYNTAX_PROBLEMS[problem.kind];
      return error('csv/syntax', message, { place: at(problem), hint });
    }
    const counts = `${plural(cells.length, 'cell')}, and the header has ${columns.length}`;
    const stray = cells.find((cell, index) => !columns[index]?.header && !isBlank(cell));
    if (cells.length > columns.length && (stray || !this.hasEvenWidth())) {
      const what = delimiter === ',' ? 'a comma, as 51,05 does' : 'the delimiter';
      const hint = `put quotes around a cell that holds ${what}`;
      return error('csv/columns', `it has ${counts}`, { place: at(cells[columns.length]), hint });
    }
    if (stray) {
      const message = `${quote(stray.text)} is in a column without a name`;
      const hint = 'name the column or remove it, and check that no cell has moved';
      return error('csv/columns', message, { place: at(stray), hint });
    }
    if (!columns.slice(cells.length).some(({ header }) => header !== '')) return undefined;
    const place = at(cells.at(-1));
    if (end === '') {
      const hint = 'check that the file is whole; if it is, end it with a line break';
      return error('csv/short-row', `the file ends after ${counts}`, { place, hint });
    }
    const hint = 'the last columns are taken as empty: check that no cell is missing before them';
    return warning('csv/short-row', `it has ${counts}`, { place, hint });
  }

  private cellProblems(text: string, path: string, place: Place): Finding[] {
    if (FORMULA_ERROR.test(text)) {
      const details = { path, place, hint: 'repair the cell in the spreadsheet' };
      return [error('csv/cell-error', `${text} is a spreadsheet's error`, details)];
    }
    const whole = this.idPaths.has(path) && /^(\d+)[.,]0+$/.exec(text)?.[1];
    if (!whole) return [];
    const hint = `if the id is ${whole}, format the column as text`;
    const message = `${quote(text)} looks like an id saved as a number, and is taken as it stands`;
    return [warning('csv/decimal-id', message, { path, place, hint })];
  }

  private rowOf(number: number, record: CsvRecord): Row {
    const { name } = this;
    const { columns } = this.header;
    const source = { name, text: record.text, firstLine: record.firstLine };
    const place = { source, offset: 0, length: record.text.length };
    const shape = this.shapeProblem(record, source);
    const findings = shape ? [shape] : [];
    if (shape?.severity === 'error') return { number, place, findings };

    const value: ValueMap = { type: 'map', entries: new Map(), place };
    const cells = record.cells.flatMap((cell, index) => {
      const { header = '', path } = columns[index] ?? {};
      if (!path) return [];
      const text = this.contentOf(cell);
      const cellPlace = { source, offset: cell.offset, length: cell.length };
      findings.push(...this.cellProblems(text, path, cellPlace));
      // An empty cell leaves the field to the template, the profile or its default.
      if (text !== '') value.entries.set(path, scalar(text, cellPlace));
      return [{ header, path, place: cellPlace, empty: text === '' }];
    });
    const cellOf = (finding: Finding): (typeof cells)[number] | undefined =>
      cells.find((cell) => cell.place === finding.place) ??
      cells.find(({ path, empty }) => empty && `.${finding.path}`.endsWith(`.${path}`));
    const bytes = Buffer.from(record.text);
    const document = { format: 'csv' as const, name, bytes, source, value, findings: [] };
    return { number, place, document, findings, cellOf };
  }
}

/** The rows below a header, each as the fields of one message. */
export function csvRows(
  name: string,
  lines: () => Iterable<Line>,
  header: Header,
  model: Model,
): Rows {
  return new CsvRows(name, lines, header, model);
}
