import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { displayKmehr } from '../../src/codecs/kmehr/display.js';
import { kmehrToJson, readFolders } from '../../src/codecs/kmehr/message.js';
import { checkKmehrStructure } from '../../src/codecs/kmehr/structure.js';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { allElements } from '../../src/codecs/xml/tree.js';
import { Xsd } from '../../src/codecs/xml/xsd.js';
import { describeWith, shared, sharedData } from '../support/needs.js';
import { cd, FOLDER, id, KMEHR, MESSAGE } from './fixtures.js';

const parse = (text) => parseXml({ name: 'test', text });
const folders = (text) => readFolders({ name: 'test', text });
const check = (text) => checkKmehrStructure(parse(text));

describe('reading decrypted content', () => {
  it.each([
    ['one folder without a namespace', FOLDER, ['folder']],
    ['two folders without a root', FOLDER + FOLDER, ['folder', 'folder']],
    ['a declaration', `<?xml version="1.0"?>\n${FOLDER}`, ['folder']],
    ['a whole message', MESSAGE, ['header', 'folder']],
    ['something else beside a folder', `${FOLDER}<note>x</note>`, ['folder', 'note']],
  ])('takes %s', (_, text, names) => {
    expect(folders(text).map(({ local, uri }) => [local, uri])).toEqual(
      names.map((name) => [name, KMEHR]),
    );
  });

  it('gives JSON whose lists are lists even with one member', () => {
    const { patient, transaction } = kmehrToJson(folders(FOLDER)[0]);
    expect(patient.id).toEqual([{ S: 'ID-PATIENT', SV: '1.0', value: '00010199747' }]);
    expect(transaction[0].heading[0].item[0].content[0].decimal).toBe('112');
  });
});

describe('display', () => {
  it('names the patient, and each item with its value', () => {
    const sections = displayKmehr(folders(FOLDER));
    const rows = (title) => Object.fromEntries(sections.find((s) => s.title === title)!.rows);
    expect(rows('Patient')).toEqual({
      Name: 'Zoé Testpatiënt',
      SSIN: '00010199747',
      Born: '1900-01-01',
      Sex: 'female',
      Address: 'Teststraat 3, 1000 Testville (home)',
    });
    expect(rows('Transaction 1: Part A')).toMatchObject({
      Date: '2026-03-14 10:42:00',
      complaint: 'Douleur & dyspnée',
    });
    expect(rows('Transaction 1: Part A > vitals')).toEqual({
      'Heart rate': '112 bpm',
      seen: '2026-03-14 10:02:11',
    });
  });

  it('drops no unknown element, wherever it stands', () => {
    const parents = allElements(parse(FOLDER)).filter((each) => each.span.contentEnd > 0);
    for (const { span, children, local } of parents) {
      if (children.every((node) => typeof node === 'string')) continue;
      const extra = '<novel kind="odd"><deep>needle</deep></novel>';
      const text = FOLDER.slice(0, span.contentEnd) + extra + FOLDER.slice(span.contentEnd);
      const shown = JSON.stringify(displayKmehr(folders(text)));
      expect(shown, local).toMatch(/novel.*odd.*deep: needle/i);
      expect(JSON.stringify(kmehrToJson(folders(text)[0])), local).toContain('"deep":"needle"');
    }
  });

  it('shows an item that has no content', () => {
    const text = FOLDER.replace('<heading>', `<item>${id(9)}${cd('bare')}</item><heading>`);
    expect(displayKmehr(folders(text))[1].rows).toContainEqual(['bare', '(no value)']);
  });
});

describe('structure', () => {
  it('passes a sound message', () => expect(check(MESSAGE)).toEqual([]));

  it.each([
    [/<sex>.*<\/sex>/, '', 'patient has no sex', 'add it after birthdate'],
    ['>female<', '>F<', 'sex cannot be "F"', 'male, female'],
    ['1900-01-01', '1900-02-30', 'date cannot be "1900-02-30"', '2026-03-01'],
    [/familyname/g, 'famillyname', 'unexpected element famillyname', 'did you mean familyname'],
    [/(<zip>.*<\/zip>)(<city>.*<\/city>)/, '$2$1', 'zip is out of order', 'before city'],
    ['<text L="fr">', '<text>', 'text has no L', 'language'],
    ['<patient>', '<patient xmlns="urn:other">', 'patient is in the wrong namespace', KMEHR],
  ])('explains %s replaced by %j', (from, to, message, hint) => {
    expect(check(MESSAGE.replace(from, to))).toContainEqual(
      expect.objectContaining({
        code: 'kmehr/schema',
        line: expect.any(Number),
        message: expect.stringContaining(message),
        hint: expect.stringContaining(hint),
      }),
    );
  });
});

describeWith([sharedData], 'the official KMEHR schema', () => {
  it('agrees with us on every element dropped, doubled or moved to the front', async () => {
    const path = shared('ehealth/xsd/ehealth-kmehr/XSD/kmehr_elements-1_32.xsd');
    const read = (url) => readFileSync(new URL(url));
    const xsd = await Xsd.compile(path, pathToFileURL(path).href, readFileSync(path), read);
    const variants = allElements(parse(MESSAGE))
      .slice(1)
      .flatMap(({ span: { start, end }, parent, local }) => {
        const [own, front] = [MESSAGE.slice(start, end), parent.span.contentStart];
        const without = MESSAGE.slice(0, start) + MESSAGE.slice(end);
        return [
          [`${local} dropped`, without],
          [`${local} doubled`, MESSAGE.slice(0, end) + MESSAGE.slice(start)],
          [`${local} first`, without.slice(0, front) + own + without.slice(front)],
        ];
      });
    const disagreements = [['unchanged', MESSAGE], ...variants]
      .filter(([, text]) => (check(text).length === 0) !== (xsd.validate(parse(text)).length === 0))
      .map(([name]) => name);
    xsd.dispose();
    expect(variants.length).toBeGreaterThan(150);
    expect(disagreements).toEqual([]);
  });
});
