import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readReply } from '../../src/services/emresource/reply.js';
import { AGENCY, build, counters, examine, fault, FLEET, RESOURCES } from './fixtures.js';

const key = fc.constantFrom(
  ...'vehicles resources resourceStatus ems_id vehicle_id status lat long arrival_time resourceId name location latitude availability code label lastUpdateTime __proto__'.split(
    ' ',
  ),
);
const { fields } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('available', 'en_route', '3001000', '', 1e21, -0.5, null, true),
    fc.string(),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('fields'),
  ),
  fields: fc.dictionary(key, tie('value'), { maxKeys: 5 }),
}));

const damaged = (text) =>
  fc
    .tuple(fc.nat(text.length), fc.nat(30), fc.string({ maxLength: 4 }))
    .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));

it('judges any file, and builds only what validate accepts', async () => {
  const file = fc.oneof(fields, damaged(RESOURCES), damaged(JSON.stringify(FLEET)));
  await fc.assert(
    fc.asyncProperty(file, async (input) => {
      expect([0, 1]).toContain((await examine('inspect', input, '--as', 'emresource')).exit);
      for (const operation of ['ambulance', 'helicopter']) {
        const flags = operation === 'ambulance' ? AGENCY : [];
        expect([0, 1]).toContain((await build(operation, [...flags, '--no-validate'], input)).exit);
        const { exit, body } = await build(operation, flags, input);
        expect([0, 1]).toContain(exit);
        if (exit === 0) expect((await examine('validate', body)).valid).toBe(true);
      }
    }),
  );
});

it('reads any reply', async () => {
  const body = fc.oneof(
    fc.string(),
    fc.json(),
    damaged(counters(1, 2, 3, '<error>x</error>')),
    damaged(fault('x')),
  );
  await fc.assert(
    fc.asyncProperty(body, async (text) => {
      const reply = await readReply(text);
      expect(Object.values(reply.counters).every(Number.isSafeInteger)).toBe(true);
      expect(reply.errors).not.toContain('');
    }),
  );
});
