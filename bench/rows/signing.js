import { sign } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { interventions, numbered, tokenFile } from '../inputs.js';
import { sideBySide } from '../measure.js';

const MESSAGES = 1000;

async function timed(work) {
  const start = performance.now();
  await work();
  return { ms: performance.now() - start };
}

/** The steps of a send between reading a row and journalling it. */
export async function* signing(workspace) {
  const emsctl = await workspace.inside();
  const path = (await workspace.sandbox())['ehealth.keystore'];
  const keystore = await emsctl.Keystore.open(readFileSync(path), 'test', path);
  const credential = await keystore.signingEntry().open();
  const text = readFileSync(await tokenFile(workspace), 'utf8');
  const token = emsctl.findToken(emsctl.parseXml({ name: 'token', text }));
  const { settings, scopes } = emsctl.smureg;
  const input = {
    settings: new emsctl.Settings(settings, scopes, { flags: {}, env: {} }),
    reading: { now: new Date() },
    random: new emsctl.Random(),
    overrides: [],
    flags: {},
    validate: true,
  };
  const rows = numbered(MESSAGES, await interventions(workspace)).map((row) => Buffer.from(row));

  let envelope;
  async function buildAndSign() {
    for (const row of rows) {
      const document = await emsctl.readDocument('row.json', row);
      const [{ body, findings }] = await emsctl.OPERATIONS.save.build({ ...input, document });
      if (findings.length > 0) throw new Error(findings[0].message);
      const assertion = { id: token.id, element: { ...token.element, verbatim: token.xml } };
      const payload = emsctl.parseXml({ name: 'message', text: body });
      envelope = Buffer.from(emsctl.signWithAssertion(payload, credential, assertion));
    }
  }
  const signOnly = () => rows.forEach(() => sign('sha256', envelope, credential.key));

  const [ours, theirs] = await sideBySide(5, [() => timed(buildAndSign), () => timed(signOnly)]);
  await workspace.emsctl('ehealth verify -p sandbox', [workspace.write('signed.xml', envelope)]);
  const rate = ({ ms }) => (MESSAGES * 1000) / ms;
  yield {
    work: 'build, validate, sign',
    ours: rate(ours),
    theirs: rate(theirs),
    unit: '/s',
    atLeast: 0.5,
  };
}
