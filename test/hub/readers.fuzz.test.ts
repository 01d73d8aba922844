import { basename } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { admit } from '../../src/sandbox/hub/checks.js';
import { safeName } from '../../src/services/hub/exchange/inbox.js';
import { readReceived } from '../../src/services/hub/exchange/received.js';
import { inFormat } from '../../src/services/hub/message/convert.js';
import { writeMessage } from '../../src/services/hub/message/write.js';
import { Models } from '../../src/services/hub/models/models.js';
import { reportOn } from '../../src/services/hub/report.js';
import { A, envelope, header } from './fixtures.js';

const models = new Models();
const json = JSON.stringify(
  envelope({ ...header(), reference: { distributionID: 'x', refused: true } }),
);
const xml = writeMessage(
  inFormat(readReceived(Buffer.from(json), 'json', models).message, 'xml', []),
  [],
);

const names = fc.constantFrom(
  '__proto__',
  'constructor',
  'message',
  'content',
  'error',
  'customContent',
  'x',
);
const renamed = fc.tuple(fc.constantFrom(json, xml), fc.nat(), names).map(([text, pick, name]) => {
  const words = text.match(/(?<=["<])[a-z]\w+/gi);
  return text.replaceAll(new RegExp(`\\b${words[pick % words.length]}\\b`, 'g'), name);
});
const replaced = fc.tuple(fc.nat(40), fc.jsonValue({ maxDepth: 3 })).map(([pick, other]) => {
  let count = 0;
  return JSON.stringify(JSON.parse(json, (_, value) => (count++ === pick ? other : value)));
});
const cut = fc
  .tuple(fc.constantFrom(json, xml), fc.nat(900), fc.nat(30), fc.string())
  .map(([text, at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length));

describe('whatever comes out of a queue', () => {
  it('is read, reported on and judged without a crash', async () => {
    await fc.assert(
      fc.asyncProperty(fc.oneof(renamed, replaced, cut), async (text) => {
        const contentType = text.startsWith('<') ? 'application/xml' : 'application/json';
        const { message, findings } = readReceived(Buffer.from(text), contentType, models);
        if (message) expect(reportOn(message, new Date()).data.id).toBeTruthy();
        else expect(findings).not.toEqual([]);
        const published = { routingKey: A, contentType, persistent: true, text };
        const admission = await admit(published, { models, disabled: [], now: new Date() });
        if (!message) expect(admission.fault).toBeDefined();
      }),
      { numRuns: Math.max(1000, fc.readConfigureGlobal().numRuns) },
    );
  });

  it('gets a plain file name of its own', () => {
    const ids = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 400 }),
      fc.constantFrom('..', '../x', 'C:\\x', 'NUL', '-rf', 'a/b', 'a_b'),
    );
    fc.assert(
      fc.property(ids, ids, (one, other) => {
        const name = safeName(one);
        expect(name).toMatch(/^(?!nul$)\w[\w.-]{0,140}$/i);
        expect(basename(name)).toBe(name);
        expect(name === safeName(other)).toBe(one === other);
      }),
    );
  });
});
