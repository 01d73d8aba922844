import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EMRESOURCE_CATALOGUE } from '../../src/services/emresource/catalogue.js';
import { emsctl } from '../support/cli.js';
import { ROOT } from '../support/needs.js';
import { AIR_1, AIR_2, build, codesOf, envelope, examine, HEADER, RESOURCES } from './fixtures.js';

const BODY = `<?xml version="1.0" encoding="UTF-8"?>\n${RESOURCES}`;
const ROW = {
  'Resource ID': AIR_1,
  Name: 'Air 1',
  lat: '33,25',
  lng: -96.5,
  Status: 'Delayed',
  Comment: 'Fog',
  'Last Update Time': '2026-03-01T07:47:00-06:00',
};
const NESTED = {
  resourceId: AIR_1,
  name: 'Air 1',
  location: { latitude: 33.25, longitude: -96.5 },
  availability: { code: 3001003, label: 'Delay', commentText: 'Fog' },
  lastUpdateTime: '2026-03-01T13:47:00Z',
};

describe('building', () => {
  it.each([
    ['a flat row', ROW],
    ['nested fields', NESTED],
    ['a plain list', [ROW]],
    ['a named list', { resources: [NESTED] }],
    ["JSON in the XML's shape", { resourceStatus: { resource: NESTED } }],
    ['bare XML', RESOURCES],
    ['an envelope', envelope(RESOURCES, HEADER)],
  ])('gives the same message from %s', async (_, input) => {
    expect(await build('helicopter', [], input)).toMatchObject({
      body: BODY,
      id: AIR_1,
      findings: [],
    });
    expect(await examine('validate', input)).toMatchObject({
      kind: 'emresource',
      valid: true,
      findings: [],
    });
  });

  it.each([
    ['3001000', '3001000', 'Available'],
    ['UNAVAILABLE', '3001001', 'Unavailable'],
    ['delay', '3001003', 'Delay'],
  ])('writes the availability %s with its label', async (typed, code, label) => {
    const { body, findings } = await build('helicopter', ['--availability', typed], RESOURCES);
    expect(body).toMatch(new RegExp(`<code>${code}</code>\\s*<label>${label}</label>`));
    expect(findings).toEqual([]);
  });

  it('leaves out what is optional, and dates it now', async () => {
    const { body } = await build('helicopter', [
      '--resource-id',
      AIR_1,
      '--name',
      'A',
      '--availability',
      'delay',
    ]);
    expect(body).not.toMatch(/location|commentText/);
    expect(body).toContain('<lastUpdateTime>2026-03-01T14:00:00</lastUpdateTime>');
  });

  it('changes one of several by the path on the wire', async () => {
    const flags = ['--set', 'resource[1].availability.code=available'];
    const { body } = await build('helicopter', flags, [NESTED, { ...NESTED, resourceId: AIR_2 }]);
    expect(body.match(/300100\d/g)).toEqual(['3001003', '3001000']);
  });

  it.each([
    [{ ...ROW, Status: '3001002' }, 'code-list'],
    [{ ...ROW, lat: 91, lng: 91 }, 'coordinate'],
    [{ ...ROW, lat: -96.5, lng: 33.25 }, 'swapped-coordinates'],
    [{ ...ROW, Name: undefined }, 'schema'],
    [{ ...ROW, Comment: 'a\u0001' }, 'schema'],
    [{ ...NESTED, latitude: 1 }, 'schema'],
    [[ROW, ROW], 'duplicate'],
  ])('refuses %j', async (input, code) => {
    const result = await build('helicopter', [], input);
    expect([result.exit, codesOf(result)[0]]).toEqual([1, code]);
  });
});

describe('validate and inspect', () => {
  const misplaced = RESOURCES.replace(/(<resourceId>.*)(\s*)(<name>.*)/, '$3$2$1');

  it.each([
    ['a placeholder id', RESOURCES.replace(AIR_1, 'an id'), true, ['guid']],
    ['a contradicting label', RESOURCES.replace('Delay', 'Available'), true, ['label']],
    ['a time with a zone', RESOURCES.replace('13:47:00', '13:47:00+01:00'), true, ['wire-form']],
    ['the header alone', HEADER, true, ['header']],
    ['a name for a code', RESOURCES.replace('3001003', 'Delay'), false, ['schema']],
    ['no code', RESOURCES.replace(/<code>.*/, ''), false, ['schema']],
    ['a decimal comma', RESOURCES.replace('33.25', '33,25'), false, ['coordinate']],
    ['an unknown element', RESOURCES.replace(/commentText/g, 'comment'), false, ['schema']],
    ['a misplaced element', misplaced, false, ['schema']],
    ['no resource', '<resourceStatus/>', false, ['schema']],
    ['no header', envelope(RESOURCES), false, ['schema']],
    ['no division', envelope(RESOURCES, HEADER.replace('North', '')), false, ['schema']],
  ])('judge XML with %s', async (_, xml, valid, codes) => {
    const result = await examine('validate', xml);
    expect([result.kind, result.valid, codesOf(result)]).toEqual(['emresource', valid, codes]);
    expect(result.findings[0].line).toBeGreaterThan(0);
  });

  it('are stricter than building, which puts elements in order', async () => {
    expect(await build('helicopter', [], misplaced)).toMatchObject({ exit: 0, body: BODY });
  });

  it('show the header and the meaning of the code', async () => {
    const { stdout } = await emsctl('inspect -', { input: envelope(RESOURCES, HEADER) });
    expect(stdout).toMatch(/Division +North[^]*Availability +3001003 \(Delay\)/);
  });
});

describe('templates and catalogue', () => {
  it.each([
    ['ambulance', 'ambulance'],
    ['fleet', 'ambulance'],
    ['helicopter', 'helicopter'],
    ['helicopters', 'helicopter'],
  ])(
    'the template %s, and what it builds, are valid without a warning',
    async (name, operation) => {
      const shown = await emsctl(`template show emresource/${name}`);
      const built = await emsctl(`emresource ${operation} --template ${name} --dry-run`);
      const raw = await emsctl(`template show emresource/${name} --raw`);
      for (const { stdout } of [shown, built, raw]) {
        const { json } = await emsctl('validate - --json', { input: stdout });
        expect(json).toMatchObject({ kind: 'emresource', valid: true, findings: [] });
      }
    },
  );

  it('the catalogue has exactly the finding codes in use', () => {
    const folder = join(ROOT, 'src/services/emresource');
    const source = readdirSync(folder)
      .filter((name) => name !== 'catalogue.ts')
      .map((name) => readFileSync(join(folder, name), 'utf8'));
    const used = new Set([
      ...source.join().match(/(?<=')emresource\/[a-z-]+/g),
      'emresource/code-list',
    ]);
    expect(
      new Set(EMRESOURCE_CATALOGUE.map(({ code }) => code).filter((code) => code.includes('/'))),
    ).toEqual(used);
  });
});
