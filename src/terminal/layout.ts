import type { ChalkInstance } from 'chalk';
import type { Report, ReportRow, ReportSection, ReportTable } from '../core/report.js';
import { safeLine, safeText } from './safe-text.js';

const GAP = '  ';
const NARROWEST_COLUMN = 8;
/** Room for a UUID. A longer word is cut before it squeezes the other columns. */
const LONGEST_WHOLE_WORD = 40;
const WIDEST_LABEL = 30;

/** Breaks a line at spaces. A longer word is cut only when `hard`: a path must stay whole. */
export function wrap(line: string, width: number, hard = false): string[] {
  const lines: string[] = [];
  let start = 0;
  while (line.length - start > width) {
    const before = line.slice(start, start + width + 1).lastIndexOf(' ');
    const space = before > 0 ? start + before : hard ? -1 : line.indexOf(' ', start + width);
    if (space < 0 && !hard) break;
    lines.push(line.slice(start, space < 0 ? start + width : space));
    start = space < 0 ? start + width : space + 1;
  }
  return [...lines, line.slice(start)];
}

function fitColumns(rows: readonly string[][], width: number): number[] {
  const widest = (measure: (cell: string) => number): number[] =>
    (rows[0] ?? []).map((_, column) =>
      rows.reduce((most, row) => Math.max(most, measure(row[column] ?? '')), 0),
    );
  const widths = widest((cell) => Math.min(cell.length, width));
  const words = widest((cell) =>
    cell
      .split(' ')
      .reduce((most, word) => Math.max(most, Math.min(word.length, LONGEST_WHOLE_WORD)), 0),
  );
  const excess = (): number =>
    widths.reduce((sum, each) => sum + each + GAP.length, -GAP.length) - width;
  // Sentences give way before ids do.
  for (const floors of [words, widths.map(() => NARROWEST_COLUMN)]) {
    while (excess() > 0) {
      const spare = widths.map((each, column) => (each > (floors[column] ?? 0) ? each : 0));
      const column = spare.indexOf(Math.max(...spare));
      if (!spare[column]) break;
      widths[column] = spare[column] - 1;
    }
  }
  return widths;
}

/** Aligned columns. What does not fit wraps inside its column: nothing is cut off. */
export function formatTable(table: ReportTable, width: number, style: ChalkInstance): string[] {
  const rows = [table.headers, ...table.rows].map((row) => row.map(safeLine));
  const widths = fitColumns(rows, width);
  return rows.flatMap((row, index) => {
    const cells = widths.map((each, column) => wrap(row[column] ?? '', each, true));
    const height = Math.max(...cells.map((cell) => cell.length));
    return Array.from({ length: height }, (_, line) => {
      const text = cells.map((cell, column) => (cell[line] ?? '').padEnd(widths[column] ?? 0));
      return index === 0 ? style.bold(text.join(GAP).trimEnd()) : text.join(GAP).trimEnd();
    });
  });
}

function formatRows(rows: readonly ReportRow[], width: number, style: ChalkInstance): string[] {
  const shown = rows.flatMap(([label, value]) =>
    value ? [[safeLine(label), value] as const] : [],
  );
  const labelWidth = shown.reduce(
    (most, [label]) => Math.max(most, Math.min(label.length, WIDEST_LABEL)),
    0,
  );
  return shown.flatMap(([label, value]) => {
    const lines = safeText(value)
      .split('\n')
      .flatMap((line) => wrap(line, width - labelWidth - GAP.length));
    if (label.length > labelWidth) lines.unshift('');
    return lines.map((line, index) =>
      (style.dim((index === 0 ? label : '').padEnd(labelWidth)) + GAP + line).trimEnd(),
    );
  });
}

function formatSection(section: ReportSection, width: number, style: ChalkInstance): string[] {
  const { title, rows, table, text } = section;
  const inner = width - GAP.length;
  const body = [
    ...formatRows(rows ?? [], inner, style),
    ...(table?.rows.length ? formatTable(table, inner, style) : []),
    ...(text ? safeText(text).split('\n') : []).flatMap((line) => wrap(line, inner)),
  ].map((line) => line && GAP + line);
  if (body.length === 0) return [];
  return title ? ['', style.bold(safeLine(title)), ...body] : body;
}

export function formatReport(
  { title, sections }: Pick<Report, 'title' | 'sections'>,
  width: number,
  style: ChalkInstance,
): string[] {
  const heading = wrap(safeLine(title), width).map((line) => style.bold(line));
  return [...heading, ...sections.flatMap((section) => formatSection(section, width, style))];
}
