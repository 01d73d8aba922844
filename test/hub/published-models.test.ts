import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { describeWith, shared, sharedData, tool } from '../support/needs.js';
import { A, B } from './fixtures.js';
import { newUser } from './user.js';

const resource = (...parts) => shared('hubsante/models/src/main/resources', ...parts);
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function verdicts() {
  const lines = readFileSync(shared('hubsante/verdicts.tsv'), 'utf8').trim().split('\n').slice(1);
  return lines
    .map((line) => line.split('\t'))
    .map(([file, verdict, , , shape, schema]) => ({
      path: shared('hubsante', file),
      verdict,
      shape,
      schema,
    }));
}

const examples = () => verdicts().filter(({ path }) => /examples.*\.json$/.test(path));

function publishedSchemas() {
  const ajv = addFormats(new Ajv({ strict: false }));
  for (const file of readdirSync(resource('json-schema'))) {
    ajv.addSchema({ ...readJson(resource('json-schema', file)), $id: undefined }, file);
  }
  return ajv;
}

/** The files that xmllint refuses. */
function refusedByXmllint(xsd, files) {
  const { stderr } = spawnSync(
    'xmllint',
    ['--noout', '--nonet', '--schema', resource('xsd', xsd), ...files],
    {
      encoding: 'utf8',
    },
  );
  return files.filter((file) => !stderr.includes(`${file} validates`));
}

const leaves = (xml) =>
  [...xml.replace(/<!--[^]*?-->/g, '').matchAll(/<(\w+)[^>]*?(?:\/>|>([^<]*))/g)].map(
    ([, name, text = '']) => [
      name,
      /^-?\d+\.\d+$/.test(text)
        ? Number(text) + ''
        : text
            .trim()
            .replace(/&quot;/g, '"')
            .replace(/&apos;/g, "'"),
    ],
  );

describeWith([sharedData, tool('xmllint')], "ANS's published models", () => {
  const user = newUser();
  const validate = async (paths) =>
    (await user.run(['validate', '--as', 'hub', '--json', ...paths])).rows;
  beforeAll(() => user.run(['hub', 'schemas', 'add', shared('hubsante/models'), '--name', 'ans']));

  it('give every sample its recorded verdict', async () => {
    const samples = verdicts();
    const rows = await validate(samples.map(({ path }) => path));
    expect(samples.length).toBeGreaterThan(140);
    expect(rows.map(({ source, valid }) => [source, valid ? 'valid' : 'invalid'])).toEqual(
      samples.map(({ path, verdict }) => [path, verdict]),
    );
  });

  it('convert each JSON and XML pair both ways', async () => {
    expect(examples().length).toBeGreaterThan(50);
    for (const { path } of examples()) {
      const twin = path.replace(/json$/, 'xml');
      const [xml, json] = [
        await user.run(['hub', 'convert', path]),
        await user.run(['hub', 'convert', twin]),
      ];
      expect(leaves(xml.stdout), path).toEqual(leaves(readFileSync(twin, 'utf8')));
      const expected = JSON.parse(readFileSync(path, 'utf8'), (_, value) =>
        Array.isArray(value) && value.length === 0 ? undefined : value,
      );
      expect(JSON.parse(json.stdout), twin).toEqual(expected);
    }
  });

  it('accept our envelopes around every example, template and skeleton, in XML and JSON', async () => {
    const useCases = (await user.run(['hub', 'schemas', 'list', 'ans', '--json'])).rows;
    const sources = [...examples().map(({ path }) => [path])];
    for (const name of ['ping', 'rs-eda', 'rs-ri', 'rs-sr', 'geo-pos'])
      sources.push(['--template', `hub/${name}`]);
    for (const { key } of useCases.filter(({ key }) => !['error', 'customContent'].includes(key))) {
      const { stdout } = await user.run(['template', 'show', `hub/${key}`]);
      const everyField = stdout.replace(
        /^( +(?:- )?)((?:# +(?:- )?)+)/gm,
        (_, a, b) => a + b.replaceAll('# ', ''),
      );
      sources.push(
        [user.file(`${key}.yaml`, stdout)],
        [user.file(`${key}-whole.yaml`, everyField)],
      );
    }
    const whole = publishedSchemas().getSchema('EDXL-DE-full.schema.json');
    const files = [];
    for (const source of sources) {
      const send = ['hub', 'send', ...source, '--client-id', A, '--to', B, '--dry-run', '--strict'];
      const json = await user.run(send);
      expect([json.code, json.stderr], source.join(' ')).toEqual([0, '']);
      expect(whole(JSON.parse(json.stdout)), source.join(' ')).toBe(true);
      files.push(user.file(`${files.length}.xml`, (await user.run([...send, '--xml'])).stdout));
    }
    const headless = refusedByXmllint('EDXL-DE-full.xsd', files);
    expect(headless.length).toBeLessThan(6);
    expect(refusedByXmllint('EDXL-DE-full-no-header.xsd', headless)).toEqual([]);
  });

  it('judge damaged JSON as ajv does', async () => {
    const ajv = publishedSchemas();
    const odd = [
      undefined,
      null,
      7,
      1.5,
      true,
      '',
      'x',
      [],
      {},
      ['x'],
      [{}],
      '2026-02-30T10:00:00+01:00',
    ];
    const damages = fc.sample(
      fc.tuple(fc.constantFrom(...examples()), fc.nat(), fc.constantFrom(...odd)),
      600,
    );
    const cases = damages.map(([{ path, schema }, pick, value], index) => {
      const message = readJson(path);
      const slots = [];
      const walk = (node) =>
        Object.entries(node).forEach(([key, child]) => {
          slots.push([node, key]);
          if (typeof child === 'object' && key !== 'errorCode') walk(child);
        });
      walk(Object.values(message)[0]);
      const [node, key] = slots[pick % slots.length];
      node[key] = value;
      const text = JSON.stringify(message);
      return [
        user.file(`d${index}.json`, text),
        ajv.validate(schema, Object.values(JSON.parse(text))[0]),
      ];
    });
    const rows = await validate(cases.map(([file]) => file));
    expect(rows.map(({ source, valid }) => [source, valid])).toEqual(cases);
    expect(new Set(cases.map(([, valid]) => valid)).size).toBe(2);
  });

  it('judge damaged XML as xmllint does', async () => {
    const edits = [
      (lines, at) => lines.toSpliced(at, 1),
      (lines, at) => lines.toSpliced(at, 0, lines[at]),
      (lines, at) => lines.toSpliced(at - 1, 2, lines[at], lines[at - 1]),
      ...['', '+7', '1.5', 'true', '<x/>'].map(
        (text) => (lines, at) => lines.with(at, lines[at].replace(/>[^<]*</, `>${text}<`)),
      ),
    ];
    // We are stricter on these: the hub pairs error codes, and GEO-REQ's XSD omits a pattern.
    const samples = examples().filter(({ schema }) => !/^(RS-ERROR|GEO-REQ)/.test(schema));
    const damages = fc.sample(
      fc.tuple(fc.constantFrom(...samples), fc.nat(), fc.constantFrom(...edits)),
      600,
    );
    const byXsd = {};
    damages.forEach(([{ path, schema }, pick, edit], index) => {
      const lines = readFileSync(path.replace(/json$/, 'xml'), 'utf8').split('\n');
      const fields = [...lines.keys()].filter((at) => /^\s*<(\w+)>[^<]*<\/\1>\s*$/.test(lines[at]));
      if (fields.length === 0) return;
      const file = user.file(`d${index}.xml`, edit(lines, fields[pick % fields.length]).join('\n'));
      (byXsd[schema.replace('.schema.json', '.xsd')] ??= []).push(file);
    });
    const refused = Object.entries(byXsd).flatMap(([xsd, files]) => refusedByXmllint(xsd, files));
    const rows = await validate(Object.values(byXsd).flat());
    expect(rows.filter(({ valid }) => !valid).map(({ source }) => source)).toEqual(refused);
    expect(refused.length).toBeGreaterThan(100);
  });

  it('install from the json-schema folder alone', async () => {
    const { rows } = await newUser().run([
      'hub',
      'schemas',
      'add',
      join(resource('json-schema')),
      '--json',
    ]);
    expect(rows).toMatchObject([
      { namespace: 'urn:emergency:eda:1.9', useCases: expect.arrayContaining(['EMSI']) },
    ]);
  });
});
