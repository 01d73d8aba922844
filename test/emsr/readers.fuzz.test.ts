import fc from 'fast-check';
import { expect, it } from 'vitest';
import { displayKmehr } from '../../src/codecs/kmehr/display.js';
import { kmehrToJson } from '../../src/codecs/kmehr/message.js';
import { payloadOf } from '../../src/codecs/soap.js';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { allElements, childElements } from '../../src/codecs/xml/tree.js';
import { checkKmehr } from '../../src/services/emsr/kmehr-rules.js';
import { readRequest } from '../../src/services/emsr/read-request.js';
import { verdictOnReply } from '../../src/services/emsr/reply.js';
import { checkSearch } from '../../src/services/emsr/rules.js';
import { csvRows, tableOf } from '../../src/services/emsr/tables.js';
import { field, MESSAGE, reply, request } from './fixtures.js';

const NAMES = [
  '__proto__',
  'constructor',
  'id',
  'cd',
  'item',
  'heading',
  'folder',
  'time',
  'Status',
];

/** The document with some elements renamed, emptied, or given other text. */
const mutated = (text) =>
  fc
    .array(fc.tuple(fc.nat(), fc.option(fc.constantFrom(...NAMES)), fc.option(fc.string())), {
      maxLength: 5,
    })
    .map((changes) => {
      const root = payloadOf(parseXml({ name: 'test', text }));
      const elements = allElements(root).slice(1);
      for (const [index, name, content] of changes) {
        const element = elements[index % elements.length];
        element.local = name ?? element.local;
        if (content !== null) element.children = [content];
      }
      return root;
    });

it('checks, shows and converts any KMEHR tree, and loses none of an item’s text', () => {
  fc.assert(
    fc.property(mutated(MESSAGE), (root) => {
      for (const { code } of checkKmehr(root)) expect(code).toMatch(/^kmehr\//);
      const json = JSON.stringify(kmehrToJson(root));
      const shown = JSON.stringify(displayKmehr(childElements(root)));
      const kept = allElements(root).some(({ children }) => children[0] === 'Douleur & dyspnée');
      expect([json.includes('Douleur'), shown.includes('Douleur')]).toEqual([kept, kept]);
    }),
    { examples: [[parseXml({ name: 'test', text: MESSAGE.replace(/(<\/?)item>/g, '$1cd>') })]] },
  );
});

it('gives every finding about a request a code and a hint', () => {
  const period = field('Period', field('StartDate', '2026-03-01T00:00:00'), field('EndDate', 'x'));
  const criteria = field('SearchByPatientSsin', field('PatientSsin', '00010199747'), period);
  fc.assert(
    fc.property(mutated(request('GetSheetList', criteria)), (root) => {
      const { search, findings } = readRequest('sheets', root);
      for (const { code, hint } of [...findings, ...checkSearch(search)]) {
        expect([code.split('/')[0], !!hint]).toEqual(['emsr', true]);
      }
    }),
  );
});

it('makes a rectangular table of any reply that it accepts', () => {
  const sheet = field(
    'Sheet',
    field('RecordNumber', '1'),
    field('CallDateTime', '2026-03-01T00:00:00'),
  );
  const text = reply(
    'GetSheetListResponse',
    ['Success'],
    `<e:SheetList>${sheet}${sheet}</e:SheetList>`,
  );
  fc.assert(
    fc.property(mutated(text), (root) => {
      const rows = verdictOnReply('sheets', root, 'id-1').data?.rows ?? [];
      const { headers, rows: cells } = tableOf('sheets', rows);
      for (const table of [csvRows('sheets', rows), [headers, ...cells]]) {
        expect(new Set(table.map((row) => row.length)).size).toBe(1);
      }
    }),
  );
});
