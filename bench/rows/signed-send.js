import { tokenFile } from '../inputs.js';
import { showing, sideBySide } from '../measure.js';
import { here } from '../workspace.js';

/** Debian's, the one that sees modules installed by apt. */
const PYTHON = '/usr/bin/python3';

/** A function that writes another request, since the service refuses one that it has seen. */
export async function requests(workspace) {
  await tokenFile(workspace);
  return workspace.once('requests', async () => {
    const words = 'smureg save --template smureg/intervention --dry-run -p sandbox';
    const { stdout } = await workspace.emsctl(words);
    let count = 0;
    const another = () => stdout.replace(/(<messageId>|<unitId>)\w+/g, `$1${++count + 10_000}`);
    return () => workspace.write('request.xml', another());
  });
}

export async function* signedSend(workspace) {
  const settings = await workspace.sandbox();
  const [token, request] = [await tokenFile(workspace), await requests(workspace)];
  const keystore = ['-in', settings['ehealth.keystore'], '-passin', 'pass:test'];
  await workspace.run('openssl', ['pkcs12', ...keystore, '-nodes', '-nocerts', '-out', 'key.pem']);
  const url = `${settings['ehealth.endpoint']}/smureg/smuregsdsservice/v1`;
  const zeep = () =>
    workspace.run(PYTHON, [
      here('others/zeep-send.py'),
      url,
      request(),
      token,
      'key.pem',
      settings.ca,
    ]);
  const [ours, theirs] = await sideBySide(15, [
    async () => showing(await workspace.emsctl('smureg save -p sandbox', [request()]), '^accepted'),
    async () => showing(await zeep(), '^accepted'),
  ]);
  yield {
    work: 'signed send, beside zeep',
    ours: ours.ms,
    theirs: theirs.ms,
    unit: ' ms',
    atMost: 1,
  };
}
