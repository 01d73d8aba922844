import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writeCsv } from '../../src/codecs/csv-write.js';

const readBack = (cell) => parse(writeCsv([[cell, 'next']]))[0][0];

it.each([
  ['=1+1', "'=1+1"],
  ['+32470123456', "'+32470123456"],
  ['-2+3', "'-2+3"],
  ['@SUM(A1)', "'@SUM(A1)"],
  [' =1', "' =1"],
  ['\tx', "'\tx"],
  ['a;=1', "a;'=1"],
  ['a\n=1', "a\n'=1"],
  ['\x1b[2J', '\\u001b[2J'],
])('keeps a spreadsheet from acting on %j', (cell, written) => {
  expect(readBack(cell)).toBe(written);
});

it.each(['-4.35', '2026-03-01T10:00:00+01:00', 'Rue "Haute", 3', 'a\r\nb', '02082017', 'Zoé'])(
  'leaves %j as it is',
  (cell) => expect(readBack(cell)).toBe(cell),
);

it('adds nothing but apostrophes, and no cell starts a formula', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'=+-@,;"\r\n\t a1') });
  fc.assert(
    fc.property(cell, (text) => {
      expect(readBack(text).replaceAll("'", '')).toBe(text);
      expect(readBack(text)).not.toMatch(/(^|;)\s*[=+@]/);
    }),
  );
});
