import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { beforeAll, describe, expect, it } from 'vitest';
import { append } from '../../src/codecs/xml/build.js';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { child } from '../../src/codecs/xml/tree.js';
import { Keystore } from '../../src/security/keystore.js';
import { signWithAssertion, signWithCertificate } from '../../src/security/ws-security.js';
import { createSignature, x509Data } from '../../src/security/xml-signature.js';
import { findToken } from '../../src/services/ehealth/token.js';
import { useSandbox } from '../support/cli.js';
import { envelope } from '../support/servers.js';
import { INTERVENTION_FILE } from '../support/smureg.js';

const sandbox = useSandbox('smureg');
const parse = (text) => parseXml({ name: 'test', text });
let signed, credential, alive;

beforeAll(async () => {
  signed = (await sandbox.run(['smureg', 'save', INTERVENTION_FILE, '--dry-run', '--wire'])).stdout;
  alive = (await sandbox.run('smureg alive --dry-run')).stdout;
  const keystore = await Keystore.open(
    readFileSync(sandbox.info.profiles.sandbox['ehealth.keystore']),
    'test',
    '',
  );
  credential = await keystore.signingEntry().open();
});

function post(body, headers = { SOAPAction: '""' }) {
  const options = { method: 'POST', headers, ca: readFileSync(sandbox.info.caFile) };
  return new Promise((resolve, reject) => {
    request(`${sandbox.info.url}/smureg/smuregsdsservice/v1`, options, async (response) => {
      resolve(Buffer.concat(await response.toArray()).toString());
    })
      .on('error', reject)
      .end(body);
  });
}

const bodyOf = (xml) => /<soap:Body.*Body>/s.exec(xml)[0];

describe("the sandbox's gate, as another client meets it", () => {
  it('takes a signed file that was saved again with CRLF', async () => {
    expect(await post(signed.replaceAll('\n', '\r\n'))).toContain('<acknowledged>true');
  });

  it.each([
    ['not XML', () => '<a>', 'SOA-03001'],
    ['not SOAP', () => '<a/>', 'SOA-03002'],
    ['an empty body', () => envelope(''), 'SOA-03003'],
    ['two bodies in one', () => envelope('<a/><b/>'), 'SOA-03004'],
    ['no signature', () => envelope('<a/>'), 'no WS-Security signature'],
    ['no token', () => signWithCertificate(parse(alive), credential), 'SOA-01001'],
    ['a changed body', () => signed.replace('SMUR07', 'SMUR08'), 'Body (reference'],
    [
      'a changed token',
      () => signed.replace('>1990999036<', '>1990999135<'),
      'Assertion (reference',
    ],
    ['a changed timestamp', () => signed.replace(/(Expires>)\d/, '$13'), 'Timestamp (reference'],
    [
      'a changed signature',
      () => signed.replace(/(.*<ds:SignatureValue>)..../s, '$1AAAA'),
      'was not made by',
    ],
    [
      'an unlisted algorithm',
      () => signed.replace(/(.*)rsa-sha256/s, '$1hmac-sha256'),
      'algorithm is not accepted',
    ],
    [
      'the signed body moved into the header',
      () =>
        signed
          .replace(bodyOf(signed), '<soap:Body><other/></soap:Body>')
          .replace('</soap:Header>', () => `${bodyOf(signed)}</soap:Header>`),
      'Body is not signed',
    ],
    [
      'two elements with the body’s id',
      () => signed.replace('<soap:Header>', () => `<soap:Header>${bodyOf(signed)}`),
      'two elements have the id',
    ],
    ['a second body', () => signed.replace('</soap:Envelope>', '<soap:Body/>$&'), 'two Body'],
  ])('refuses %s', async (_, make, expected) => {
    const answer = await post(make());
    expect(answer).toContain('<soap:Fault>');
    expect(answer).toContain(expected);
  });

  it('wants the SOAPAction in quotes', async () => {
    expect(await post(signed, { SOAPAction: 'bare' })).toContain('SOA-03004');
  });

  it.each([
    [-61_000, 'the timestamp ran out'],
    [1000, '<acknowledged>true'],
    [600_000, 'the timestamp was made at'],
  ])('judges a timestamp %i ms from now', async (shift, expected) => {
    const now = new Date(Date.now() + shift);
    expect(
      await post(signWithAssertion(parse(alive), credential, findToken(parse(signed)), { now })),
    ).toContain(expected);
  });

  it('refuses a token that a member signed for itself', async () => {
    const { id, element } = findToken(parse(signed));
    element.children = element.children.filter((node) => node !== child(element, 'Signature'));
    append(
      element,
      createSignature(
        [{ id, element, enveloped: true }],
        credential.key,
        x509Data(credential.certificate),
      ),
    );
    expect(await post(signWithAssertion(parse(alive), credential, { id, element }))).toContain(
      'is not trusted',
    );
  });
});
