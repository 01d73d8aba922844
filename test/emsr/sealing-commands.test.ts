import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { seal } from '../../src/security/cms/seal.js';
import { writePkcs12 } from '../../src/security/pkcs12-write.js';
import { emsctl, spawnEmsctl } from '../support/cli.js';
import { describeWith, shared, sharedData } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';
import { reply, sealedKmehr } from './fixtures.js';
import * as pki from './pki.js';

const folder = temporaryFolder();
const file = (name, content) => {
  if (content) writeFileSync(join(folder, name), content);
  return join(folder, name);
};
const keystore = (name, entries) => ['--keystore', file(name, writePkcs12(entries, 'test'))];

const SENDER = keystore('sender.p12', { authentication: pki.sender });
const HOSPITAL = keystore('hospital.p12', { authentication: pki.hospital, 1: pki.hospitalKey });
const TRUST = ['--trust', file('root.pem', String(pki.root.certificate))];
const ETK = file('hospital.etk', pki.hospitalEtk);
const env = { EMSCTL_KEYSTORE_PASSWORD: 'test' };

const ehealth = (args, input) => emsctl(['ehealth', ...args], { env, input });
const unseal = (input, ...flags) => ehealth(['unseal', '-', ...HOSPITAL, ...flags], input);

const plaintext = Buffer.concat([Buffer.from('\x1b\r\n'), randomBytes(300)]);
const sealed = seal(plaintext, pki.sender, [pki.hospitalKey.certificate]);
const lines = sealed.toString('base64').replace(/.{64}/g, '$&\r\n');

describe('ehealth unseal', () => {
  it.each([
    ['DER', sealed],
    ['base64 in lines', lines],
    ['base64 as PowerShell saves it', Buffer.from(`\uFEFF${lines}\r\n`, 'utf16le')],
    ['PEM', `-----BEGIN CMS-----\n${lines}\n-----END CMS-----\n`],
    ['a reply', reply('GetSheetResponse', ['Success'], sealedKmehr(sealed))],
  ])('writes the very bytes from %s', async (_, input) => {
    const { code, bytes, stderr } = await unseal(input, ...TRUST);
    expect([code, bytes]).toEqual([0, plaintext]);
    expect(stderr).not.toContain('unverified');
  });

  it('says that the signer is unverified without an anchor, even when quiet', async () => {
    for (const flags of [[], ['-q']]) {
      const { code, stderr } = await unseal(sealed, ...flags);
      expect([code, stderr]).toEqual([0, expect.stringContaining('unverified')]);
    }
    expect((await unseal(sealed, '--json')).json.data).toMatchObject({
      signer: { name: 'EHP=1990999135', verified: false },
      base64: plaintext.toString('base64'),
    });
  });

  it('needs an anchor in production', async () => {
    const home = { ...env, EMSCTL_HOME: temporaryFolder() };
    await emsctl('profile add live --preset ehealth-production', { env: home });
    const run = (...flags) =>
      emsctl(['ehealth', 'unseal', '-', '-p', 'live', ...HOSPITAL, ...flags], {
        env: home,
        input: sealed,
      });
    expect(await run()).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('trust anchor'),
    });
    expect((await run(...TRUST)).bytes).toEqual(plaintext);
  });

  const altered = Buffer.from(sealed);
  altered[900] ^= 1;
  it.each([
    [altered, 'cms/outer-signature'],
    [sealed.subarray(0, 1000), 'cms/structure'],
    [pki.hospitalEtk, 'signed, but not sealed'],
    ['', 'it is empty'],
    ['hello!', 'not whole base64'],
    [reply('GetSheetResponse', ['Requester'], '', 'No such sheet'), 'No such sheet'],
  ])('exits 1 and writes nothing for bad input %#', async (input, text) => {
    const { code, stdout, stderr } = await unseal(input, ...TRUST, '--out', file('never'));
    expect([code, stdout, existsSync(file('never'))]).toEqual([1, '', false]);
    expect(stderr).toContain(text);
  });
});

describe('ehealth seal', () => {
  it('seals what unseal opens, into private files', async () => {
    const to = ['--to', ETK, ...TRUST, '--base64'];
    const { stdout } = await ehealth(['seal', '-', ...SENDER, ...to], plaintext);
    await unseal(stdout, ...TRUST, '--out', file('plain'));
    expect(readFileSync(file('plain'))).toEqual(plaintext);
    expect(statSync(file('plain')).mode & 0o777).toBe(0o600);
  });

  it('refuses an untrusted recipient, a bare certificate, a wrong number and nobody', async () => {
    const stranger = await pki.authority('Other', undefined, pki.otherKey);
    const other = file('other.pem', String(stranger.certificate));
    const attempt = async (...flags) => {
      const { code, json } = await ehealth(['seal', '-', ...SENDER, '--json', ...flags], 'x');
      return [code, json?.code];
    };
    expect(await attempt('--to', ETK, '--trust', other)).toEqual([1, 'etk/untrusted']);
    expect(await attempt('--to', other)).toEqual([1, 'etk/structure']);
    expect(await attempt('--to', 'NIHII-HOSPITAL=71999141')).toEqual([1, 'etk/identifier']);
    expect(await attempt()).toEqual([2, undefined]);
  });

  it('round-trips 20 MB in under 400 MB of memory', { timeout: 60_000 }, async () => {
    const large = randomBytes(20_000_000);
    const probe = file(
      'probe.mjs',
      "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS));",
    );
    const measured = { env: { ...env, NODE_OPTIONS: `--import=${pathToFileURL(probe)}` } };
    const run = (args, input) => spawnEmsctl(['ehealth', ...args], { ...measured, input }).done;
    const there = await run(['seal', '-', ...SENDER, '--to', ETK, '--base64'], large);
    const back = await run(['unseal', '-', ...HOSPITAL], there.bytes);
    expect(back.bytes.equals(large)).toBe(true);
    for (const { stderr } of [there, back]) {
      expect(Number(/peak (\d+)/.exec(stderr)![1])).toBeLessThan(400_000);
    }
  });
});

describe('ehealth etk', () => {
  it('checks a token against the keystore', async () => {
    const own = await ehealth(['etk', '--etk', ETK, ...HOSPITAL, ...TRUST, '--json']);
    expect(own.json.data).toMatchObject({ from: 'file', keyInKeystore: true, verified: true });
    const foreign = await ehealth(['etk', '--etk', ETK, ...SENDER]);
    expect([foreign.code, foreign.stderr]).toEqual([2, expect.stringContaining('does not hold')]);
  });
});

describeWith([sharedData], 'a message of the official library', () => {
  it('opens from its KMEHR wrapper', async () => {
    const etee = (name) => shared('ehealth/etee', name);
    const { bytes } = await ehealth([
      ...['unseal', shared('ehealth/samples/kmehr-encrypted.xml')],
      ...['--keystore', etee('hospital-pbes2.p12'), '--trust', etee('root-ca.pem')],
    ]);
    expect(bytes).toEqual(readFileSync(etee('folder.xml')));
  });
});
