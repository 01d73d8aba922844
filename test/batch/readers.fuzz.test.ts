import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { csvRecords } from '../../src/codecs/rows/csv-records.js';
import { encodingOf, linesOf } from '../../src/codecs/rows/lines.js';
import { emsctl } from '../support/cli.js';
import { temporaryFile } from '../support/temporary.js';

const textOf = (pieces, maxLength = 6) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((chosen) => chosen.join(''));

function inPieces(bytes, size) {
  const count = Math.ceil(bytes.length / size);
  return Array.from({ length: count }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
}

it('gives the same lines wherever the pieces of a file end', () => {
  const text = textOf(['a', 'é', '€', '🚑', '\r', '\n', '\r\n'], 30);
  const encode = fc.constantFrom(
    (given) => Buffer.from(given),
    (given) => Buffer.from(`\uFEFF${given}`, 'utf16le'),
    (given) => Buffer.from(`\uFEFF${given}`, 'utf16le').swap16(),
  );
  fc.assert(
    fc.property(text, encode, fc.constantFrom(4, 6, 10), (given, save, size) => {
      const pieces = inPieces(save(`${given}.`), size);
      const lines = [...linesOf(pieces, encodingOf(pieces))];
      expect(lines.map((line) => line.text)).toEqual(`${given}.`.split(/\r\n?|\n/));
      expect(lines.map((line) => line.text + line.end).join('')).toBe(`${given}.`);
    }),
  );
});

it('reads well-formed CSV as csv-parse does, and knows where each cell stands', () => {
  const cell = textOf(['a', 'é', ' ', ',', ';', '\t', '"', '\n', '\r\n']);
  const table = fc.array(fc.array(cell, { minLength: 2, maxLength: 4 }), { minLength: 1 });
  const style = fc.tuple(fc.constantFrom(',', ';', '\t'), fc.constantFrom('\n', '\r\n'));
  fc.assert(
    fc.property(table, style, (rows, [delimiter, end]) => {
      const written = (text) => (/^[aé]*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
      const text = rows.map((row) => row.map(written).join(delimiter) + end).join('');
      const records = [...csvRecords(linesOf([Buffer.from(text)], 'utf-8'), delimiter)];
      expect(records.map(({ cells }) => cells.map((each) => each.text))).toEqual(
        parse(text, { delimiter, relax_column_count: true }),
      );
      for (const record of records) {
        for (const { text: content, offset, length } of record.cells) {
          expect(record.text.slice(offset, offset + length)).toBe(written(content));
        }
      }
    }),
  );
});

it('answers any damaged batch with a verdict, never a crash', async () => {
  const start = fc.constantFrom('', 'unit,status,time\n', 'sep=;\nevent;unit\n', '{"unit":1}\n');
  const pieces = [...',;"\n\r{}[]#\0é', '13/03/26 1:00', 'available', 'unit', '{"event":"1"}\n'];
  const name = fc.constantFrom('a.csv', 'a.jsonl', 'a.txt');
  await fc.assert(
    fc.asyncProperty(start, textOf(pieces, 20), name, async (head, rest, file) => {
      const { code, lines } = await emsctl([
        'validate',
        '--json',
        temporaryFile(file, head + rest),
      ]);
      expect(lines.length).toBeGreaterThan(0);
      expect(code).toBe(lines.every(({ valid }) => valid) ? 0 : 1);
    }),
  );
});
