import { MAX_MESSAGE_BYTES, MAX_NODES } from '../../core/limits.js';
import { rowTooLarge, type Line } from './lines.js';

// Written here because a finding needs each cell's place, and a bad row must not end the reading.
// A property test holds it equal to csv-parse on well-formed files.

const MOST_LINES = 250_000;

/** A cell's content, and its span in the text of its record. */
export interface Cell {
  text: string;
  offset: number;
  length: number;
}

export interface CsvRecord {
  firstLine: number;
  lastLine: number;
  /** As it stands in the file. */
  text: string;
  /** The line break after it; empty at the end of the file. */
  end: string;
  cells: Cell[];
  problem?: { kind: 'never-closed' | 'after-quote'; offset: number };
}

/** Where the quoted text that is open at `from` closes, or -1. Two quotes stand for one. */
function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

class RecordReader {
  private readonly record: CsvRecord;
  /** Where the current line starts in the record's text, and how far it has been read. */
  private base = 0;
  private at = 0;

  constructor(
    private line: Line,
    private readonly lines: Iterator<Line>,
    private readonly delimiter: string,
  ) {
    const { number, text, end } = line;
    this.record = { firstLine: number, lastLine: number, text, end, cells: [] };
  }

  read(): CsvRecord {
    const { cells } = this.record;
    for (; this.at <= this.line.text.length; this.at++) {
      const { text } = this.line;
      while (text[this.at] !== this.delimiter && /[ \t\xA0]/.test(text.charAt(this.at))) this.at++;
      cells.push(text[this.at] === '"' ? this.quoted() : this.plain());
      if (cells.length > MAX_NODES) throw rowTooLarge(this.record.firstLine, `${MAX_NODES} cells`);
    }
    return this.record;
  }

  private plain(): Cell {
    const start = this.at;
    const next = this.line.text.indexOf(this.delimiter, start);
    this.at = next < 0 ? this.line.text.length : next;
    const text = this.line.text.slice(start, this.at).trimEnd();
    return { text, offset: this.base + start, length: text.length };
  }

  private quoted(): Cell {
    const offset = this.base + this.at;
    let content = '';
    let from = this.at + 1;
    let close: number;
    while ((close = closingQuote(this.line.text, from)) < 0) {
      content += this.line.text.slice(from) + this.line.end;
      from = 0;
      if (this.takeNextLine()) continue;
      this.record.problem = { kind: 'never-closed', offset };
      this.at = this.line.text.length;
      return { text: content, offset, length: 1 };
    }
    content += this.line.text.slice(from, close);
    const length = this.base + close + 1 - offset;
    this.at = close + 1;
    if (this.plain().text !== '') this.record.problem ??= { kind: 'after-quote', offset };
    return { text: content.replaceAll('""', '"'), offset, length };
  }

  private takeNextLine(): boolean {
    const next = this.lines.next();
    if (next.done) return false;
    const { record } = this;
    this.base += this.line.text.length + this.line.end.length;
    this.line = next.value;
    record.text += record.end + this.line.text;
    record.end = this.line.end;
    record.lastLine = this.line.number;
    if (record.text.length > MAX_MESSAGE_BYTES) throw rowTooLarge(record.firstLine);
    if (record.lastLine - record.firstLine >= MOST_LINES) {
      throw rowTooLarge(record.firstLine, `${MOST_LINES} lines`);
    }
    return true;
  }
}

/** The records of a CSV file, one at a time. A quoted cell may hold line breaks. */
export function* csvRecords(lines: Iterable<Line>, delimiter: string): Generator<CsvRecord> {
  const rest = lines[Symbol.iterator]();
  for (let next = rest.next(); !next.done; next = rest.next()) {
    yield new RecordReader(next.value, rest, delimiter).read();
  }
}
