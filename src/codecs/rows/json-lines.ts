import { InvalidInputError } from '../../core/errors.js';
import { parseJson } from '../json.js';
import type { Line } from './lines.js';
import type { Row } from './row.js';

/** One row for each line that is not blank. A malformed line spoils no other. */
export function* jsonLineRows(name: string, lines: Iterable<Line>): Generator<Row> {
  for (const { number, text } of lines) {
    if (!/\S/.test(text)) continue;
    const source = { name, text, firstLine: number };
    const place = { source, offset: 0, length: 1 };
    let row: Row;
    try {
      const value = parseJson(source);
      const bytes = Buffer.from(text);
      const document = { format: 'json' as const, name, bytes, source, value, findings: [] };
      row = { number, place, document, findings: [] };
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      row = { number, place, findings: thrown.findings };
    }
    yield row;
  }
}
