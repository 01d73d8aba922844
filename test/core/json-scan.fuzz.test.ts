import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scanJson } from '../../src/codecs/json-scan.js';
import { parseJsonInFull } from '../../src/codecs/json.js';
import { MAX_DEPTH } from '../../src/core/limits.js';
import { mutationsOf } from '../support/mutations.js';

const numRuns = 10 * fc.readConfigureGlobal().numRuns;
const pieces = String.raw`{ } [ ] , : "a" "\u0061" "\n" "\x" "é\"" "\ud800" 0 01 - -0.50 1e 2E+3 true nul null /**/`;

const correct = fc
  .tuple(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom('', '\t', '\r\n '))
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const damaged = correct.chain((json) => mutationsOf(Buffer.from(json))).map(String);
const jumbled = fc
  .array(fc.constantFrom(...pieces.split(' '), ' ', '\xA0', '"\t"'), { maxLength: 5 })
  .map((all) => all.join(''));

const flat = (root) =>
  JSON.stringify(root, (key, value) => (/^(entries|keyPlaces)$/.test(key) ? [...value] : value));

/** Whether the scanner took the text. jsonc-parser throws if it should not have. */
function agrees(text) {
  const source = { name: 'test', text };
  const scanned = scanJson(source);
  if (scanned) expect(flat(scanned)).toBe(flat(parseJsonInFull(source)));
  return scanned !== undefined;
}

describe('the scanner for correct JSON', () => {
  it('gives the values and places that jsonc-parser gives', () => {
    fc.assert(fc.property(correct, agrees), { numRuns });
  });

  it('takes nothing that jsonc-parser refuses', () => {
    const property = fc.property(fc.oneof(damaged, jumbled), (text) => void agrees(text));
    fc.assert(property, { numRuns });
  });

  it('leaves a repeated key, and nesting that is too deep, to it', () => {
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    const texts = [nested(MAX_DEPTH), nested(MAX_DEPTH + 1), String.raw`{"a":1,"\u0061":2}`];
    expect(texts.map(agrees)).toEqual([true, false, false]);
  });
});
