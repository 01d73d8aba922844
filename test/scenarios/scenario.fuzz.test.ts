import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readDocument } from '../../src/codecs/document.js';
import { readScenario } from '../../src/commands/run/scenario/read.js';
import { InvalidInputError } from '../../src/core/errors.js';
import { ROOT } from '../support/needs.js';

const SAMPLE = readFileSync(join(ROOT, 'scenarios/crash.yaml'), 'utf8');
const read = async (bytes) => readScenario(await readDocument('s.yaml', bytes), 's.yaml');

it('reads a damaged scenario, or says what is wrong with it', async () => {
  const pieces = ['', '[]', '{}', '~', '"', '${', '{{', '\n', ': ', '- ', '__proto__', '*trip'];
  const damage = fc.tuple(fc.nat(SAMPLE.length), fc.nat(40), fc.constantFrom(...pieces));
  await fc.assert(
    fc.asyncProperty(damage, async ([at, length, piece]) => {
      const text = SAMPLE.slice(0, at) + piece + SAMPLE.slice(at + length);
      await read(Buffer.from(text)).then(
        ({ steps }) => expect(steps.length).toBeGreaterThan(0),
        (thrown) => expect(thrown).toBeInstanceOf(InvalidInputError),
      );
    }),
  );
});

it('reads the same steps from a file that Windows saved', async () => {
  const wordsOf = ({ steps }) => steps.map(({ words }) => words.map(({ text }) => text));
  const saved = Buffer.from(`\uFEFF${SAMPLE.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(wordsOf(await read(saved))).toEqual(wordsOf(await read(Buffer.from(SAMPLE))));
});
