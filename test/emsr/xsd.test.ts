import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { envelope } from './fixtures.js';

const schema = (content) =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t" xmlns="urn:t" elementFormDefault="qualified">${content}</xs:schema>`;

const folder = join(temporaryFolder(), 'schémas 100%');
mkdirSync(join(folder, 'parts'), { recursive: true });
const xsd = join(folder, 'main.xsd');
writeFileSync(xsd, schema('<xs:include schemaLocation="parts/list.xsd"/>'));
writeFileSync(
  join(folder, 'parts/list.xsd'),
  schema(
    '<xs:element name="list"><xs:complexType><xs:sequence>' +
      '<xs:element name="n" type="xs:int" maxOccurs="unbounded"/>' +
      '</xs:sequence></xs:complexType></xs:element>',
  ),
);

const validate = (input, path = xsd) =>
  emsctl(['validate', '-', '--json', '--xsd', path], { input });
const BAD = '<list xmlns="urn:t">\n<n>1</n><n>é</n>\n<m/></list>';

it('passes any XML that its schema allows, following includes', async () => {
  const { code, json } = await validate('<list xmlns="urn:t"><n>1</n></list>');
  expect([code, json.kind, json.findings]).toEqual([0, 'xsd', []]);
});

it.each([
  ['bare', BAD, 0],
  ['prefixed', BAD.replace(/<(\/?)/g, '<$1t:').replace('xmlns', 'xmlns:t'), 0],
  ['in an envelope', envelope(BAD), 1],
  ['in a fault', envelope(`<soap:Fault><detail>${BAD}</detail></soap:Fault>`), 1],
  ['in UTF-16 with CRLF', Buffer.from(`\uFEFF${BAD.replaceAll('\n', '\r\n')}`, 'utf16le'), 0],
])('points at each mistake, %s', async (name, input, shift) => {
  const { code, json } = await validate(input);
  expect(code).toBe(1);
  expect(json.findings).toMatchObject([
    { code: 'xsd/schema', line: 2 + shift, column: name === 'prefixed' ? 18 : 12 },
    { line: 3 + shift, hint: 'the schema expects n' },
  ]);
  expect(json.findings[0].message).toContain("'é' is not a valid value");
});

it('says so when the file is for another schema, or is not XML', async () => {
  expect((await validate('<other/>')).json.findings[0].hint).toContain('declares other');
  expect((await validate('{"n": 1}')).json.findings[0].message).toContain('not XML');
});

it.each([
  ['<broken', 'is broken'],
  ['<definitions/>', 'no XML Schema'],
  [schema('<xs:element name="a" type="nowhere"/>'), 'is broken'],
  [schema('<xs:include schemaLocation="gone.xsd"/>'), 'gone.xsd'],
])('refuses the schema %s as wrong usage', async (text, message) => {
  const { code, stderr } = await validate('<a/>', temporaryFile('a.xsd', text));
  expect(code).toBe(2);
  expect(stderr).toContain(message);
});
