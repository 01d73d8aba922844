import { CLIENT, openBroker } from '../broker.js';
import { sideBySide } from '../measure.js';
import { here } from '../workspace.js';

const MESSAGES = 10_000;

export async function* hubSend(workspace) {
  const broker = await openBroker(workspace);
  const { stdout } = await broker.hubSend(MESSAGES, ['--dry-run', '--wire', '--json']);
  const envelopes = stdout
    .split('\n')
    .flatMap((line) => (line && JSON.parse(line).data?.body) || []);
  const file = workspace.write('envelopes.jsonl', envelopes.join('\n'));
  const { endpoint, vhost, ca, cert, key } = broker.settings;
  const raw = [here('others/amqplib-send.js'), `${endpoint}/${vhost}`, ca, cert, key, CLIENT, file];
  const [ours, theirs] = await sideBySide(3, [
    () => broker.send(MESSAGES),
    async () => broker.stored(await workspace.run(process.execPath, raw), MESSAGES),
  ]);
  const rate = ({ ms }) => (MESSAGES * 1000) / ms;
  yield {
    work: 'hub send 10,000, beside amqplib',
    ours: rate(ours),
    theirs: rate(theirs),
    unit: '/s',
    atLeast: 0.6,
  };
}
