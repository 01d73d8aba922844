import { error, warning, type Finding } from '../../core/findings.js';
import type { Place } from '../../core/source.js';
import { quote } from '../../core/words.js';
import type { DataDocument } from '../document.js';

/** One message's worth of a file that holds many. */
export interface Row {
  /** As a spreadsheet numbers it in CSV; the line in JSON Lines; from 1 in a list. */
  number: number;
  place?: Place;
  /** Absent when the row cannot be read; `findings` then says why. */
  document?: DataDocument;
  findings: Finding[];
  /** In CSV: the column that a finding is about, and its cell in this row. */
  cellOf?(finding: Finding): { header: string; place: Place; empty: boolean } | undefined;
}

/** A file of rows, which can be read any number of times. */
export interface Rows extends Iterable<Row> {
  /** What concerns every row, such as an unknown column. */
  findings: Finding[];
}

/** A finding that says which row and column it is about, and points there. */
export function locate(row: Row, finding: Finding): Finding {
  const { severity, code, path, message, hint } = finding;
  const make = severity === 'error' ? error : warning;
  const cell = row.cellOf?.(finding);
  if (!cell) {
    return make(code, `row ${row.number}: ${message}`, {
      path,
      place: finding.place ?? row.place,
      hint,
    });
  }
  const missing = cell.empty && message === `${path} is missing`;
  const said = missing
    ? 'the cell is empty'
    : message.slice(message.startsWith(`${path}: `) ? `${path}: `.length : 0);
  return make(code, `row ${row.number}, column ${quote(cell.header)}: ${said}`, {
    path,
    place: cell.place,
    hint: missing && hint ? `fill it in, or ${hint}` : hint,
  });
}
