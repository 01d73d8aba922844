import { expect, it } from 'vitest';
import { payloadOf } from '../../src/codecs/soap.js';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { writeEtk } from '../../src/security/cms/etk.js';
import { parseOwner } from '../../src/services/ehealth/sealing/depot-messages.js';
import { Depot } from '../../src/services/ehealth/sealing/depot.js';
import { ownEtk } from '../../src/services/ehealth/sealing/etk-source.js';
import { temporaryFolder } from '../support/temporary.js';
import { encryptionKey, entry, hospital, hospitalEtk, sender } from './pki.js';

const settings = { text: (key) => (key === 'etkEndpoint' ? 'https://127.0.0.1' : undefined) };

/** A depot that gives these answers, one for each request. */
function depotAnswering(...answers) {
  const post = async () => {
    const [code, content] = answers.shift();
    const text = `<GetEtkResponse><Status><Code>${code}</Code></Status>${content}</GetEtkResponse>`;
    return { http: {}, payload: payloadOf(parseXml({ name: 'reply', text })) };
  };
  const journal = { open: () => ({ close: async () => undefined }) };
  return new Depot({ settings, journal, home: { state: temporaryFolder() } }, { post });
}

const token = (bytes) => [200, `<ETK>${bytes.toString('base64')}</ETK>`];
const matching = (application) =>
  `<MatchingEtk><Identifier><Type>EHP</Type><Value>1</Value><ApplicationID>${application}</ApplicationID></Identifier></MatchingEtk>`;

it.each([
  ['several tokens', [200, matching('A') + matching('B')], 'etk/several', 'EHP=1,A or EHP=1,B'],
  ["someone else's token", token(hospitalEtk), 'etk/reply', 'NIHII-HOSPITAL=71999140'],
  ['a damaged token', token(hospitalEtk.subarray(0, 99)), 'etk/reply', 'no sound ETK'],
  ['a server error', [500, '<Error><Message>down</Message></Error>'], 'etk/500', 'undelivered'],
])('explains %s, and caches nothing', async (_, answer, code, text) => {
  const [depot, owner] = [depotAnswering(answer), parseOwner('ehp=1')];
  const { verdict } = await depot.fetch(owner, 0).catch((thrown) => thrown);
  expect([verdict.code, depot.cached(owner)]).toEqual([code, undefined]);
  expect(JSON.stringify(verdict)).toContain(text);
});

it('asks again when the keystore was renewed since its token was cached', async () => {
  const renewed = await encryptionKey(hospital);
  const depot = depotAnswering(
    token(hospitalEtk),
    token(writeEtk(renewed.certificate, hospital, sender)),
  );
  await depot.fetch(parseOwner('NIHII-HOSPITAL=71999140'), 0);
  const entries = [entry(renewed)];
  const keystore = { entries, encryptionEntries: () => entries };
  const find = () => ownEtk(settings, keystore, { depot: () => depot, retries: 0 });
  expect([(await find()).from, (await find()).from]).toEqual(['depot', 'cache']);
});
