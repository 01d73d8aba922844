import { execFileSync } from 'node:child_process';
import { constants, publicEncrypt, randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { readCertificates } from '../../src/security/certificates.js';
import { readEnvelopedData, writeEnvelopedData } from '../../src/security/cms/enveloped-data.js';
import { checkEtk, readEtk, writeEtk } from '../../src/security/cms/etk.js';
import { seal } from '../../src/security/cms/seal.js';
import { writeSignedData } from '../../src/security/cms/signed-data.js';
import { unseal } from '../../src/security/cms/unseal.js';
import { generateRsaKey } from '../../src/security/issue-certificate.js';
import { Keystore, toPem } from '../../src/security/keystore.js';
import { describeWith, shared, sharedData, tool } from '../support/needs.js';
import * as pki from './pki.js';

const { sender, hospital, hospitalKey, entry, trust } = pki;
const text = Buffer.from('<folder>Zoé</folder>');
const open = (sealed, anchors) => unseal(sealed, [entry(hospitalKey)], trust(anchors));
const failure = (promise) =>
  promise.then(
    () => 'opened',
    (thrown) => thrown.findings?.[0] ?? thrown,
  );
const codes = (findings) => findings.map(({ code }) => code);

const signed = (content, by, carried = [by.certificate, ...by.issuers]) =>
  Buffer.concat(writeSignedData([content], by, carried, new Date()));
const enveloped = (content) =>
  Buffer.concat(writeEnvelopedData([content], [hospitalKey.certificate]));

describe('sealing', () => {
  it.each([0, 1, 15, 16, 17, 70_000])('round-trips %i bytes', async (size) => {
    const plaintext = randomBytes(size);
    const opened = await open(seal(plaintext, sender, [hospitalKey.certificate]));
    expect(opened.plaintext.equals(plaintext)).toBe(true);
    expect(opened).toMatchObject({ verified: true, findings: [] });
  });

  it('opens for each of several recipients, and with an expired older key', async () => {
    const old = await pki.encryptionKey(hospital, {
      key: pki.otherKey,
      validTo: new Date('2021-01-01'),
    });
    const both = seal(text, sender, [hospitalKey.certificate, old.certificate]);
    expect((await open(both)).plaintext).toEqual(text);
    const forOld = seal(text, sender, [old.certificate]);
    const keys = [entry(hospitalKey), entry(old)];
    expect((await unseal(forOld, keys, trust())).plaintext).toEqual(text);
    expect(await failure(open(forOld))).toMatchObject({ code: 'cms/no-matching-key' });
  });

  it('says that the signer is unverified without an anchor, and refuses another anchor', async () => {
    const sealed = seal(text, sender, [hospitalKey.certificate]);
    const opened = await open(sealed, []);
    expect([opened.verified, codes(opened.findings)]).toEqual([false, ['cms/unverified-signer']]);
    const namesake = await pki.authority('Test root', undefined, pki.otherKey);
    expect((await failure(open(sealed, [namesake.certificate]))).code).toBe('cms/untrusted');
  });

  it('judges the chain at signing time', async () => {
    const lapsed = await pki.signer('EHP=1', { validTo: new Date('2022-01-01') });
    const sealedOn = (date) => open(seal(text, lapsed, [hospitalKey.certificate], new Date(date)));
    expect(codes((await sealedOn('2021-06-01')).findings)).toEqual(['cms/signing-time']);
    expect((await failure(sealedOn('2022-06-01'))).message).toContain('expired on 2022-01-01');
  });

  it('refuses a short key, and one that is not for signing', async () => {
    const short = await pki.signer('EHP=1', { key: await generateRsaKey(1024) });
    const unfit = await pki.signer('EHP=1', { usages: ['keyEncipherment'] });
    for (const each of [short, unfit]) {
      const sealed = seal(text, each, [hospitalKey.certificate]);
      expect((await failure(open(sealed))).code).toBe('cms/signer');
    }
  });

  it.each([
    ['with', undefined],
    ['without', []],
  ])("refuses someone else's content, %s its certificate", async (_, carried) => {
    const sealed = signed(enveloped(signed(text, hospital, carried)), sender);
    expect((await failure(open(sealed))).code).toBe('cms/signers-differ');
  });

  it('refuses an inner signer who only has the same name', async () => {
    const forged = await pki.signer('EHP=1990999135', { issuer: undefined, key: pki.otherKey });
    const sealed = signed(enveloped(signed(text, forged)), sender);
    expect((await failure(open(sealed))).code).toBe('cms/untrusted');
  });

  it('refuses a message that lacks a layer', async () => {
    expect((await failure(open(signed(text, sender)))).code).toBe('cms/structure');
    expect((await failure(open(enveloped(text)))).code).toBe('cms/structure');
    expect((await failure(open(signed(enveloped(text), sender)))).code).toBe('cms/inner-layer');
  });

  it('gives one and the same error for bad padding, a wrong key and a bad signature', async () => {
    // Whole blocks, so that the last block is padding and nothing else.
    const bare = signed(text, sender, []);
    const inner = Buffer.concat([bare, Buffer.alloc(32 - (bare.length % 16))]);
    const damaged = (damage) => {
      const envelope = enveloped(inner);
      damage(readEnvelopedData(envelope));
      return failure(open(signed(envelope, sender)));
    };
    const wrongKey = publicEncrypt(
      { key: hospitalKey.certificate.publicKey, padding: constants.RSA_PKCS1_PADDING },
      randomBytes(16),
    );
    const altered = Buffer.from(inner);
    altered[altered.indexOf('Zo')] ^= 1;
    const results = [
      await damaged(({ recipients }) => (recipients[0].encryptedKey[100] ^= 1)),
      await damaged(({ recipients }) => recipients[0].encryptedKey.fill(0xff)),
      await damaged(({ recipients }) => wrongKey.copy(recipients[0].encryptedKey)),
      await damaged(({ ciphertext }) => (ciphertext[ciphertext.length - 17] ^= 0x40)),
      await damaged(({ ciphertext }) => (ciphertext[ciphertext.length - 32] ^= 1)),
      await failure(open(signed(enveloped(altered), sender))),
    ];
    expect(await damaged(() => undefined)).toBe('opened');
    expect(results[0].code).toBe('cms/inner-layer');
    for (const result of results) expect(result).toEqual(results[0]);
  });
});

describe('an ETK', () => {
  const check = (bytes, anchors) => codes(checkEtk(readEtk(bytes), trust(anchors)));
  const tokenWith = async (more) =>
    writeEtk((await pki.encryptionKey(hospital, more)).certificate, hospital, sender);

  it('gives its encryption certificate and its owner', () => {
    const etk = readEtk(pki.hospitalEtk);
    expect(etk.certificate.raw).toEqual(hospitalKey.certificate.raw);
    expect(etk.owner!.raw).toEqual(hospital.certificate.raw);
    expect(check(pki.hospitalEtk)).toEqual([]);
  });

  it('is refused when expired, not for encryption, not its owner’s or untrusted', async () => {
    expect(check(await tokenWith({ validTo: new Date('2021-01-01') }))).toEqual(['etk/validity']);
    expect(check(await tokenWith({ usages: ['keyEncipherment'] }))).toEqual(['etk/key']);
    expect(check(await tokenWith({ issuer: undefined }))).toEqual(['etk/owner']);
    const other = await pki.authority('Other root', undefined, pki.otherKey);
    expect(check(pki.hospitalEtk, [other.certificate])).toEqual(['etk/untrusted']);
  });

  it('warns before it expires, and when the platform’s signature is wrong', async () => {
    const soon = new Date(Date.now() + 86_400_000);
    expect(check(await tokenWith({ validTo: soon }))).toEqual(['etk/expiring']);
    const altered = Buffer.from(pki.hospitalEtk);
    altered[altered.length - 1] ^= 1;
    expect(check(altered)).toEqual(['etk/authority']);
  });
});

describeWith([sharedData], 'files sealed elsewhere', () => {
  const file = (name) => readFileSync(shared('ehealth/etee', name));
  const anchors = () => readCertificates(shared('ehealth/etee/root-ca.pem'), 'the anchor');
  const openWith = async (name, keystore) =>
    unseal(
      file(name),
      (await Keystore.open(file(keystore), 'test', keystore)).entries,
      trust(anchors()),
    );

  it.each([
    ['sealed-official.cms', 'hospital.p12'],
    ['sealed-official.cms', 'hospital-pbes2.p12'],
    ['sealed-official-for-ambulance.cms', 'ambulance.p12'],
    ['sealed-openssl-der.cms', 'hospital.p12'],
  ])('%s opens with %s', async (name, keystore) => {
    const opened = await openWith(name, keystore);
    expect(opened.plaintext).toEqual(file('folder.xml'));
    expect(codes(opened.findings)).not.toContain('cms/profile');
  });

  it.each([
    ['sealed-official-for-ambulance.cms', 'cms/no-matching-key'],
    ['reject-altered.cms', 'cms/outer-signature'],
  ])('%s is refused with %s', async (name, code) => {
    expect((await failure(openWith(name, 'hospital.p12'))).code).toBe(code);
  });

  it.each(['hospital', 'ambulance', 'central', 'sender'])('%s.etk is sound', (name) => {
    expect(checkEtk(readEtk(file(`${name}.etk`)), trust(anchors()))).toEqual([]);
  });

  it('seals with an EC key, and says that eHealth would refuse it', async () => {
    const keystore = await Keystore.open(file('central-ec.p12'), 'test', 'ec');
    const sealed = seal(text, await keystore.signingEntry().open(), [hospitalKey.certificate]);
    expect(codes((await open(sealed, anchors())).findings)).toEqual(['cms/profile']);
  });
});

describeWith([tool('openssl')], 'OpenSSL', () => {
  const folder = mkdtempSync(join(tmpdir(), 'emsctl-cms-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const openssl = (line, input) =>
    execFileSync('openssl', line.split(' '), { cwd: folder, input, stdio: 'pipe' });
  const write = (name, content) => writeFileSync(join(folder, name), content);
  write('root.pem', String(pki.root.certificate));
  write('issuing.pem', String(pki.issuing.certificate));
  write('auth.pem', toPem(sender).key + sender.certificate);
  write('enc.pem', toPem(hospitalKey).key + hospitalKey.certificate);

  const PSS = '-keyopt rsa_padding_mode:pss -keyopt rsa_pss_saltlen:32';
  const sealWith = (signing, encrypting) => {
    const sign = `cms -sign -binary -nodetach -signer auth.pem -certfile issuing.pem -outform DER ${signing}`;
    const encrypt = `cms -encrypt -binary -outform DER ${encrypting}`;
    return openssl(sign, openssl(encrypt, openssl(sign, text)));
  };

  it('opens what we seal', () => {
    const sealed = seal(text, sender, [hospital.certificate, hospitalKey.certificate]);
    const verify = 'cms -verify -binary -inform DER';
    const envelope = openssl(`${verify} -CAfile root.pem -purpose any -signer out.pem`, sealed);
    const inner = openssl('cms -decrypt -binary -inform DER -recip enc.pem', envelope);
    expect(openssl(`${verify} -certfile out.pem -nointern -noverify`, inner)).toEqual(text);
    const listing = String(openssl('cms -cmsout -print -inform DER', envelope));
    expect(listing).toMatch(/rsaEncryption[^]*aes-128-cbc/);
    expect(String(openssl('cms -cmsout -print -inform DER', inner))).toMatch(/rsassaPss/);
  });

  it.each([
    [`-md sha256 ${PSS}`, '-aes-128-cbc -recip enc.pem', []],
    ['-md sha256 -stream', '-aes-128-cbc -stream -recip enc.pem', []],
    ['-md sha512', '-aes-128-cbc -recip enc.pem', []],
    ['-md sha256 -noattr', '-aes-128-cbc -recip enc.pem', ['cms/signing-time']],
    ['-md sha256 -keyid', '-aes-128-cbc -keyid -recip enc.pem', ['cms/profile']],
    ['-md sha256', '-aes-256-cbc -recip enc.pem', ['cms/profile']],
    ['-md sha256', '-aes-128-cbc -recip enc.pem -keyopt rsa_padding_mode:oaep', ['cms/profile']],
  ])('seals with %s and %s, and we open it', async (signing, encrypting, warnings) => {
    const opened = await open(sealWith(signing, encrypting));
    expect([opened.plaintext, codes(opened.findings)]).toEqual([text, warnings]);
  });

  it('has SHA-1, 3DES and key agreement refused by name', async () => {
    openssl(
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=ec -out ec.pem -keyout ec.key',
    );
    const refusal = async (...options) => (await failure(open(sealWith(...options)))).message;
    expect(await refusal('-md sha1', '-aes-128-cbc -recip enc.pem')).toContain('sha1');
    expect(await refusal('-md sha256', '-des3 -recip enc.pem')).toContain('the cipher 1.2.840');
    expect(await refusal('-md sha256', '-aes-128-cbc -recip ec.pem')).toContain('key agreement');
  });
});
