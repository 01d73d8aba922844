import { expect, it } from 'vitest';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { seal } from '../../src/security/cms/seal.js';
import { openSheet } from '../../src/services/emsr/sheet.js';
import { FOLDER, MESSAGE, reply, sealedKmehr } from './fixtures.js';
import { entry, hospitalKey, sender, trust } from './pki.js';

const open = (text, anchors) =>
  openSheet(parseXml({ name: 'reply', text }), { entries: [entry(hospitalKey)] }, trust(anchors));

const replyWith = (plaintext) =>
  reply(
    'GetSheetResponse',
    ['Success'],
    sealedKmehr(seal(Buffer.from(plaintext), sender, [hospitalKey.certificate])),
  );

it.each([
  ['a folder', FOLDER, 1],
  ['two folders', FOLDER + FOLDER, 2],
  ['a whole message', `<?xml version="1.0"?>${MESSAGE}`, 1],
])('puts %s under one header', async (_, plaintext, folders) => {
  const { kmehr } = (await open(replyWith(plaintext))).data;
  expect(Object.keys(kmehr)).toEqual(['header', 'folder']);
  expect([kmehr.header.date, kmehr.folder.length]).toEqual(['2026-03-14', folders]);
});

it('quotes nothing of content that is not KMEHR', async () => {
  const thrown = await open(replyWith('<folder><Secret></folder>')).catch((error) => error);
  expect(thrown.findings[0].code).toBe('kmehr/content');
  expect(JSON.stringify(thrown.findings)).not.toContain('Secret');
});

it('does not pass off a clear folder as sealed', async () => {
  const planted = FOLDER.replace('Zoé', 'Planted');
  const mixed = replyWith(FOLDER).replace('<Base64EncryptedData>', `${planted}$&`);
  expect((await open(mixed)).data.xml).not.toContain('Planted');
  await expect(open(MESSAGE)).rejects.toThrow('came in clear');
  expect((await open(MESSAGE, [])).findings).toMatchObject([{ code: 'emsr/not-sealed' }]);
});
