import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { ROOT } from '../support/needs.js';

const explain = async (...words) => (await emsctl(['explain', ...words, '--json'])).lines;

describe('explain', () => {
  const soa = [
    '00001',
    '01001',
    '01002',
    '02001',
    '02002',
    ...[1, 2, 3, 4, 5, 6, 7].map((n) => `0300${n}`),
  ];
  it.each([...soa.map((n) => `SOA-${n}`), 'smureg:100', 'smureg:200', 'smureg:300'])(
    'knows %s, and whether to retry',
    async (code) => {
      const text = expect.stringMatching(/\w/);
      expect(await explain(code)).toEqual([
        { code, title: text, meaning: text, action: text, retry: text },
      ]);
    },
  );

  it.each([
    ['soa-03006', 'SOA-03006'],
    ['smureg:SOA-02001', 'SOA-02001'],
    ['refused[SOA-03004]: something', 'SOA-03004'],
    ['XSD compliance failure.', 'SOA-03006'],
    ['SDS already exists', 'smureg:300'],
    ['Received field values do not match', 'smureg:200'],
    ['Service is not available. Please contact service desk.', 'SOA-02001'],
    ['versionMismatch', 'ehealth:VersionMismatch'],
    ['emsr:Client', 'ehealth:Client'],
    ['smureg:RequestDenied', 'ehealth:RequestDenied'],
    ['http/418', 'http/4xx'],
  ])('finds %j', async (query, code) => {
    expect((await explain(query)).map((entry) => entry.code)).toContain(code);
  });

  it('suggests the nearest code', async () => {
    expect(await emsctl('explain smureg/event-numbr')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('did you mean smureg/event-number?'),
    });
  });

  it('has each code once, and every finding code that the source names', async () => {
    const codes = (await explain()).map(({ code }) => code);
    expect(codes.filter((code, index) => codes.indexOf(code) !== index)).toEqual([]);
    const areas = [...new Set(codes.flatMap((code) => /^(\w+)\//.exec(code)?.[1] ?? []))].join('|');
    const templates = (await emsctl('template list --json')).lines.map(({ name }) => name);
    const named = readdirSync(join(ROOT, 'src'), { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .flatMap((name) => [
        ...readFileSync(join(ROOT, 'src', name), 'utf8').matchAll(
          new RegExp(`'((?:${areas})/[a-z-]+)'`, 'g'),
        ),
      ])
      .map(([, code]) => code);
    expect(named.length).toBeGreaterThan(50);
    expect(
      [...new Set(named)].filter((code) => !codes.includes(code) && !templates.includes(code)),
    ).toEqual([]);
  });
});
