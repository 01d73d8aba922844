import { Chalk } from 'chalk';
import { expect, it } from 'vitest';
import { formatTable } from '../../src/terminal/layout.js';

it('a table fits its width, loses nothing, and wraps a very long id before a time', () => {
  const id = 'x'.repeat(70);
  const table = { headers: ['TIME', 'MESSAGE'], rows: [['12-21 17:39:50', `ack of ${id}`]] };
  const lines = formatTable(table, 80, new Chalk({ level: 0 }));
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
  expect(lines[1]).toMatch(/^12-21 17:39:50 {2}ack of/);
  expect(lines.join('').replaceAll(' ', '')).toContain(id);
});
