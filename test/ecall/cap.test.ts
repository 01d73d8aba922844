import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { decodeText } from '../../src/codecs/text.js';
import { checkPlainCap } from '../../src/services/ecall/alert/check.js';
import { describeWith, shared, sharedData, tool } from '../support/needs.js';
import { alertText, brief, sharedLines, xml } from './fixtures.js';

const FULL = `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
<identifier>flood-2</identifier>
<sender>tests@example.org</sender>
<sent>2026-03-01T14:05:00+02:00</sent>
<status>Test</status>
<msgType>Update</msgType>
<source>gauge</source>
<scope>Private</scope>
<restriction></restriction>
<addresses>"river police" mayor</addresses>
<code>a</code>
<note>n</note>
<references>tests@example.org,flood-1,2026-03-01T13:00:00+02:00</references>
<incidents>i</incidents>
<info>
<language>ro-RO</language>
<category>Met</category>
<event>Flood</event>
<responseType>Avoid</responseType>
<urgency>Expected</urgency>
<severity>Minor</severity>
<certainty>Possible</certainty>
<audience>all</audience>
<eventCode><valueName>a</valueName><value>b</value></eventCode>
<effective>2026-03-01T14:05:00+02:00</effective>
<onset>2026-03-01T15:05:00+02:00</onset>
<expires>2026-03-02T14:05:00+02:00</expires>
<senderName>Tests</senderName>
<headline>Flood</headline>
<description>d</description>
<instruction>i</instruction>
<web>https://example.org/</web>
<contact>c</contact>
<parameter><valueName>a</valueName><value>b</value></parameter>
<resource>
<resourceDesc>map</resourceDesc>
<mimeType>image/png</mimeType>
<size>3</size>
<uri>map.png</uri>
<derefUri>YWJj</derefUri>
<digest>a9993e364706816aba3e25717850c26c9cd0d89d</digest>
</resource>
<area>
<areaDesc>Delta</areaDesc>
<polygon>45,29 45.1,29 45.1,29.1 45,29</polygon>
<circle>45,29 1.5</circle>
<geocode><valueName>a</valueName><value>b</value></geocode>
<altitude>0</altitude>
<ceiling>10.5</ceiling>
</area>
</info>
<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"/>
</alert>`;

const withText = (name, text) => FULL.replace(new RegExp(`(<${name}>)[^<]*`), `$1${text}`);
const check = (text) => checkPlainCap(xml(text));
const breaksSchema = (text) => check(text).some(({ code }) => code === 'cap/schema');

function xmllintAccepts(texts) {
  const folder = mkdtempSync(join(tmpdir(), 'emsctl-cap-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const names = texts.map((_, index) => `${index}.xml`);
  texts.forEach((text, index) => writeFileSync(join(folder, names[index]), text));
  const options = ['--noout', '--nonet', '--schema', shared('cap', 'CAP-v1.2.xsd')];
  const { stderr } = spawnSync('xmllint', [...options, ...names], {
    cwd: folder,
    encoding: 'utf8',
  });
  const verdicts = new Set(stderr.split('\n'));
  return names.map((name) => verdicts.has(`${name} validates`));
}

describeWith([sharedData, tool('xmllint')], 'against xmllint and the OASIS schema', () => {
  it('agrees on alerts of public agencies', () => {
    const files = sharedLines('cap', 'verdicts.jsonl').map(({ file }) =>
      readFileSync(shared('cap', file)),
    );
    const ours = files.map((bytes) => !breaksSchema(decodeText(bytes).text));
    expect(ours).toEqual(xmllintAccepts(files));
    expect(ours.filter(Boolean)).toHaveLength(8);
  });

  it('agrees when each element is dropped, doubled, moved or given another value', () => {
    const lines = FULL.split('\n');
    const values = [
      ...[
        '',
        ' ',
        'x y',
        '\nTest',
        'test',
        '-1',
        '+1.',
        '.',
        '1e3',
        'en_US',
        '<b/>',
        '%zz',
        'a#b#c',
        ':x',
      ],
      ...['Z', '-00:00', '.5+02:00', '+14:01', ',02:00'].map(
        (zone) => `2026-03-01T14:05:00${zone}`,
      ),
      ...['2026-02-29T14:05:00', '2026-03-01T24:00:00', '2026-03-01T14:05:60'].map(
        (time) => `${time}+02:00`,
      ),
    ];
    const mutants = lines.flatMap((line, index) => {
      const name = /^<(\w+)>.*<\/\1>$/.exec(line)?.[1];
      if (!name) return [];
      const others = lines.toSpliced(index, 1);
      return [
        others,
        lines.toSpliced(index, 0, line),
        others.toSpliced(index + 1, 0, line),
        others.toSpliced(1, 0, line),
        lines.with(index, line.replace('>', ' id="1">')),
        lines.with(index, line.replace('>', ' xmlns="">')),
        lines.with(index, `${line} text`),
        ...values.map((value) => lines.with(index, `<${name}>${value}</${name}>`)),
      ].map((each) => each.join('\n'));
    });
    const accepted = xmllintAccepts(mutants);
    const disagreements = mutants
      .filter((text, index) => breaksSchema(text) === accepted[index])
      .map((text) => text.split('\n').find((line, index) => line !== lines[index]));
    expect(mutants.length).toBeGreaterThan(1000);
    expect(disagreements).toEqual([]);
  });

  it('accepts our OASIS form, and refuses the Romanian one', () => {
    const references = 'TPSP_TEST,10029-1,2026-03-01T14:05:00+02:00';
    const texts = [
      alertText({ form: 'oasis' }),
      alertText({ form: 'oasis', msgType: 'Update', number: 2, references }),
      alertText({ form: 'oasis', msd: { positionLatitude: 2147483647 } }),
    ];
    expect(xmllintAccepts([...texts, alertText()])).toEqual([true, true, true, false]);
    expect(texts.flatMap(check)).toEqual([]);
  });
});

describe('structure', () => {
  it('finds nothing in an alert that has every element', () => {
    expect(check(FULL)).toEqual([]);
  });

  it('says where a misplaced element belongs', () => {
    const moved = (before) =>
      FULL.replace('<note>n</note>', '').replace(before, `<note>n</note>${before}`);
    expect(check(moved('<sender>'))).toMatchObject([
      { message: 'note is out of order', hint: 'it belongs after code', line: 3 },
    ]);
    expect(check(moved('<event>'))).toMatchObject([{ hint: 'it belongs inside alert' }]);
  });

  it('reports every mistake, each once', () => {
    const text = withText('status', '\nTest')
      .replace('<event>Flood</event>', '')
      .replace('Met', 'met');
    expect(check(text).map(({ path }) => path)).toEqual(['status', 'info.event', 'info.category']);
  });

  it('names an older CAP', () => {
    expect(check(FULL.replace('cap:1.2', 'cap:1.1'))[0].message).toBe('this is CAP 1.1, not 1.2');
  });
});

describe('the written rules', () => {
  it.each([
    ['identifier', 'a b', 'error cap/identifier'],
    ['sender', 'a,b', 'error cap/sender'],
    ['addresses', '', 'error cap/addresses'],
    ['addresses', '"river police', 'error cap/addresses'],
    ['restriction', 'staff', 'error cap/restriction'],
    ['references', '', 'warning cap/no-references'],
    ['references', 'flood-1', 'error cap/references'],
    ['references', 'tests@example.org,flood-2,2026-03-01T14:05:00+02:00', 'error cap/references'],
    ['references', 'a,b,2027-03-01T14:05:00+02:00', 'warning cap/references'],
    ['expires', '2026-03-01T14:05:00+03:00', 'warning cap/expires'],
    ['headline', 'x'.repeat(161), 'warning cap/headline'],
    ['web', 'example.org', 'error cap/uri'],
    ['mimeType', 'png', 'error cap/mime-type'],
    ['derefUri', 'YWJ!', 'error cap/deref-uri'],
    ['digest', 'abc', 'warning cap/digest'],
    ['polygon', '45,29 45.1,29 45,29', 'error cap/polygon'],
    ['polygon', '45,29 45.1,29 45.1,29.1 45,29.1', 'error cap/polygon'],
    ['circle', '45,29', 'error cap/circle'],
    ['circle', '95,29 1', 'error cap/circle'],
    ['ceiling', '-1', 'error cap/ceiling'],
  ])('%s %j', (name, text, expected) => {
    expect(brief(check(withText(name, text)))).toEqual([expected]);
  });
});
