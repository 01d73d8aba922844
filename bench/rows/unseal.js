import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { sideBySide } from '../measure.js';
import { shared } from '../workspace.js';

const SHEET_BYTES = 1_500_000;
const KEYSTORES = { 'hospital.p12': '3DES keystore', 'hospital-pbes2.p12': 'AES keystore' };

const etee = (name) => shared(`ehealth/etee/${name}`);

/** A folder with an attachment, which is what makes a sheet large. */
function largeSheet() {
  const attachment = randomBytes(SHEET_BYTES * 0.75).toString('base64');
  const link = `<lnk TYPE="multimedia" MEDIATYPE="application/pdf">${attachment}</lnk>`;
  return readFileSync(etee('folder.xml'), 'utf8').replace(/<\/folder>\s*$/, `${link}</folder>`);
}

async function withOpenssl(workspace, keystore) {
  let ms = 0;
  const openssl = async (words, ...more) => {
    ms += (await workspace.run('openssl', [...words.split(' '), ...more])).ms;
  };
  await openssl('pkcs12 -legacy -passin pass:test -nodes -out entries.pem -in', keystore);
  const entries = readFileSync(workspace.path('entries.pem'), 'utf8').split('Bag Attributes');
  const key = entries.find((each) => /PRIVATE KEY/.test(each) && !/authentication/.test(each));
  workspace.write('encryption.pem', key);
  const cms = 'cms -binary -inform DER';
  const outer = '-verify -in sheet.cms -purpose any -signer signer.pem -out enveloped.der -CAfile';
  await openssl(`${cms} ${outer}`, etee('root-ca.pem'));
  await openssl(`${cms} -decrypt -in enveloped.der -inkey encryption.pem -out inner.der`);
  await openssl(
    `${cms} -verify -in inner.der -certfile signer.pem -nointern -noverify -out plain.xml`,
  );
  return { ms };
}

export async function* unseal(workspace) {
  const options = { env: { EMSCTL_KEYSTORE_PASSWORD: 'test' } };
  const trust = ['--trust', etee('root-ca.pem')];
  const sheet = largeSheet();
  const parties = ['--to', etee('hospital.etk'), '--keystore', etee('sender.p12'), ...trust];
  await workspace.emsctl(
    'ehealth seal --out sheet.cms',
    [workspace.write('sheet.xml', sheet), ...parties],
    options,
  );
  const opened = (run) => {
    const plain = workspace.path('plain.xml');
    if (readFileSync(plain, 'utf8') !== sheet) throw new Error('the plaintext differs');
    rmSync(plain);
    return run;
  };
  for (const [name, label] of Object.entries(KEYSTORES)) {
    const words = 'ehealth unseal sheet.cms --out plain.xml --keystore';
    const [ours, theirs] = await sideBySide(9, [
      () => workspace.emsctl(words, [etee(name), ...trust], options).then(opened),
      () => withOpenssl(workspace, etee(name)).then(opened),
    ]);
    yield {
      work: `unseal 1.5 MB, ${label}`,
      ours: ours.ms,
      theirs: theirs.ms,
      unit: ' ms',
      atMost: 4,
    };
  }
}
