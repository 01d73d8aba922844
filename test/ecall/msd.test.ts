import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decodeMsd } from '../../src/codecs/msd/decode.js';
import { encodeMsd, unfitToSend } from '../../src/codecs/msd/encode.js';
import { readMsds } from '../../src/codecs/msd/forms.js';
import { formatPoint, trackOf } from '../../src/codecs/msd/meaning.js';
import { toHex } from '../../src/codecs/msd/model.js';
import { msdFromValue, msdToValue } from '../../src/codecs/msd/value.js';
import { msdFromXml, msdToXml } from '../../src/codecs/msd/xml.js';
import { writeXml } from '../../src/codecs/xml/write.js';
import { fromJson } from '../../src/core/value.js';
import { msdRows, msdSummary } from '../../src/services/ecall/vehicle/report.js';
import { describeWith, shared, sharedData } from '../support/needs.js';
import { brief, hexOf, MSD, sharedLines, xml } from './fixtures.js';

const read = (input) => [...readMsds('input', Buffer.from(input))];
const HEX = hexOf();
const BYTES = Buffer.from(HEX, 'hex');
const PADDED = Buffer.concat([BYTES], 140);
const XML = writeXml(msdToXml(MSD), { indent: true });

describeWith([sharedData], 'vectors from other ASN.1 compilers', () => {
  const vectors = sharedLines('ecall', 'msd-vectors.jsonl');
  const decoded = (name) =>
    decodeMsd(Buffer.from(vectors.find((each) => each.name === name).hex, 'hex')).msd;

  it('decodes each to its value, and encodes the canonical ones to their hex', () => {
    expect(vectors.length).toBeGreaterThan(100);
    for (const { name, hex, value, canonical } of vectors) {
      expect(msdToValue(read(hex)[0].msd), name).toEqual(value);
      const msd = msdFromValue(fromJson(value));
      if (canonical) expect(toHex(encodeMsd(msd)), name).toBe(hex);
      expect(unfitToSend(msd), name).toEqual([]);
      expect(msdFromXml(xml(writeXml(msdToXml(msd)))), name).toEqual(msd);
    }
  });

  it('refuses each invalid one with its field and bit, alone and in a batch', () => {
    const lines = sharedLines('ecall', 'msd-invalid.jsonl').map(({ hex }) => hex);
    const readings = [...lines.flatMap(read), ...read(lines.join('\n'))];
    expect(readings).toHaveLength(lines.length * 2);
    for (const { msd, findings } of readings) {
      expect(msd).toBeUndefined();
      expect(findings[0].message).toMatch(/^[\w.]+ at bit \d+: /);
    }
  });

  it.each([
    ['msd-v1-example', 'published-en15722-v1-example'],
    ['msd-v2-example', 'published-en15722-v2-example'],
    ['msd-v3-example', 'published-en15722-v3-example'],
    ['msd-v3-additional-data', 'published-v3-trailing-zeros'],
  ])('reads and writes the XML of %s as asn1c does', (file, name) => {
    const text = readFileSync(shared('ecall', `${file}.xer.xml`), 'utf8');
    expect(read(text)[0].msd).toEqual(decoded(name));
    const withoutFalseFuels = text
      .replace(/\s/g, '')
      .replace(/<(\w+(Present|Gas|Storage))><false\/><\/\1>/g, '');
    expect(writeXml(msdToXml(decoded(name)))).toBe(withoutFalseFuels);
  });

  it('counts N2 from N1', () => {
    expect(
      Object.values(trackOf(decoded('published-en15722-v1-example'))).map(formatPoint),
    ).toEqual(['48.30033333,11.61736667', '48.30061111,11.61708889', '48.30088889,11.61653333']);
  });
});

describe('the forms an MSD comes in', () => {
  const pairs = HEX.match(/../g);
  it.each([
    ['lower case', HEX.toLowerCase()],
    ['spaces', pairs.join(' ')],
    ['colons', pairs.join(':')],
    ['hyphens, as .NET prints bytes', pairs.join('-')],
    ['one 0x', `0x${HEX}\r\n`],
    ['a C array', `{${pairs.map((pair) => `0x${pair.replace(/^0/, '')}`).join(', ')}}`],
    ['escapes', pairs.map((pair) => `\\x${pair}`).join('')],
    ['quotes', `"${HEX}"`],
    ['UTF-16 with a mark', Buffer.from(`\uFEFF${HEX}\r\n`, 'utf16le')],
    ['base64', BYTES.toString('base64')],
    ['base64url', BYTES.toString('base64url')],
    ['binary', BYTES],
    ['binary padded to 140 bytes', PADDED],
    ['XML', XML],
    ['XML after a declaration', `<?xml version="1.0"?>\n${XML.replace(/\s/g, '')}`],
    ['the base64 of XML', Buffer.from(XML).toString('base64')],
    ['JSON', JSON.stringify(msdToValue(MSD), null, 2)],
    ['JSON with whole numbers as 2.0', JSON.stringify(msdToValue(MSD)).replace(/:\d+/g, '$&.0')],
    ['a dump of 60 columns', toHex(PADDED).replace(/.{60}/g, '$&\n')],
    ['wrapped base64', PADDED.toString('base64').replace(/.{76}/g, '$&\n')],
  ])('reads %s', (_, input) => {
    expect(read(input).map(({ msd }) => msd)).toEqual([MSD]);
  });

  it('goes on after a bad line, and says which it was', () => {
    const readings = read(`# two cars\n${HEX}\n\n${HEX.slice(0, 40)}\nhello!\n${HEX}\n`);
    expect(readings.map(({ line, msd }) => [line, msd?.vin])).toEqual([
      [2, MSD.vin],
      [4, undefined],
      [5, undefined],
      [6, MSD.vin],
    ]);
    expect(readings[1].findings[0]).toMatchObject({ code: 'msd/truncated', line: 4 });
    expect(readings[1].findings[0].message).toBe(
      'timestamp at bit 149: the message ends at bit 160',
    );
  });

  it('never joins lines that were each cut short', () => {
    const readings = read(`${HEX.slice(0, 38)}\n${HEX.slice(0, 38)}`);
    expect(readings.map(({ msd }) => msd)).toEqual([undefined, undefined]);
  });

  it.each([
    [HEX.slice(1), 'msd/unreadable'],
    [HEX.replace(/.$/, 'O'), 'msd/unreadable'],
    [`04${HEX.slice(2)}`, 'msd/version'],
    [`0330${HEX.slice(4)}`, 'msd/truncated'],
    [XML.replace('<testCall>', '<testcall>').replace('</testCall>', '</testcall>'), 'msd/schema'],
    [XML.replace('>45<', '>256<'), 'msd/schema'],
    [XML.replace('TES', 'TOS'), 'msd/schema'],
    ['<a/>', 'msd/schema'],
    ['{"msd": 1}', 'msd/version'],
  ])('refuses bad input %#', (input, code) => {
    const [{ msd, findings }] = read(input);
    expect([msd, findings[0].code]).toEqual([undefined, code]);
  });

  it('warns of a second message on the same line', () => {
    expect(brief(read(HEX + HEX)[0].findings)).toEqual(['warning msd/trailing-bytes']);
  });
});

describe('what the values mean', () => {
  it.each([
    [2147483647, 2147483647],
    [159923340, 2147483647],
    [0, 0],
    [324000001, 5],
  ])('reads the position %d, %d as unknown, and the earlier ones too', (latitude, longitude) => {
    const msd = { ...MSD, positionLatitude: latitude, positionLongitude: longitude };
    expect(msdSummary(msd)).toMatchObject({ position: null, n1: null, positionTrusted: false });
    expect(
      msdRows(msd)
        .slice(0, 3)
        .map(([, text]) => text),
    ).toEqual(Array(3).fill('unknown'));
  });

  it('reads the other unknown values as unknown', () => {
    const unknown = { timestamp: 0, vehicleDirection: 255, occupants: 255, vin: '0'.repeat(17) };
    const summary = msdSummary({ ...MSD, ...unknown });
    expect(summary).toMatchObject({ time: null, heading: null, occupants: null, vin: null });
  });

  it('says where the vehicle came from', () => {
    expect(Object.fromEntries(msdRows(MSD))).toMatchObject({
      Position: '44.423150, 26.984760 (trusted)',
      'Before (N1)': '44.423150, 26.983760 (79 m west of the vehicle)',
      Heading: '90° (east)',
    });
  });

  it('follows a track across the date line', () => {
    expect(trackOf({ ...MSD, positionLongitude: -648000000 }).n1.longitude).toBe(179.999);
  });

  it('will not write what a vehicle may not send', () => {
    const additionalData = { oid: '8.1', data: 'AB'.repeat(100) };
    expect(brief(unfitToSend({ ...MSD, vehicleDirection: 200, additionalData }))).toEqual([
      'error msd/schema',
      'error msd/too-long',
    ]);
  });
});
