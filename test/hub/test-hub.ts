import { startPrivateBroker } from '../../src/sandbox/hub/broker.js';
import { findRabbit } from '../../src/sandbox/hub/rabbit-node.js';
import { currentModels, runHub } from '../../src/sandbox/hub/run.js';
import { issueCertificate } from '../../src/security/issue-certificate.js';
import { findHome } from '../../src/store/home.js';
import { Profiles } from '../../src/store/profiles.js';
import { AmqpSession } from '../../src/transport/amqp.js';
import { temporaryFolder } from '../support/temporary.js';
import { A, B } from './fixtures.js';
import { newUser } from './user.js';

export const rabbitmq = { name: 'rabbitmq-server', present: () => !!findRabbit(process.env) };

export const XML_CLIENT = 'fr.health.xml';
export const FIRE = 'fr.fire.sdisZ';
export const ECHO = 'fr.health.echo';

export const newAuthority = (name) =>
  issueCertificate({ subject: [['CN', name]], usages: ['keyCertSign'], authority: true });

/** The stand-in's own parts, put together here so that a test can reach its CA and its broker. */
export async function startTestHub() {
  const user = newUser();
  const home = findHome({ EMSCTL_HOME: user.home });
  const clients = { a: A, b: B, xml: XML_CLIENT, fire: FIRE, echo: ECHO };
  const authority = await newAuthority('Test CA');
  const node = {
    installation: findRabbit(process.env),
    folder: temporaryFolder(),
    env: process.env,
  };
  const broker = await startPrivateBroker(node, authority, Object.values(clients));
  const bugs = [];
  const stopHub = await runHub(broker, {
    models: currentModels(home, undefined),
    xmlClients: [XML_CLIENT],
    disabled: ['resourcesRequest'],
    onDispatched: () => undefined,
    onBug: (thrown) => bugs.push(thrown),
  });
  for (const [name, id] of Object.entries(clients)) {
    new Profiles(home).save({ name, settings: broker.settingsFor(id) });
  }
  const asClient = async (id, use) => {
    const session = await AmqpSession.open(broker.targetFor(id));
    return use(session).finally(() => session.close());
  };
  return {
    user,
    broker,
    authority,
    bugs,
    /** Publishes anything at all, as a careless client would. */
    publish: (id, bodies, properties = {}) =>
      asClient(id, (session) =>
        Promise.all(
          [bodies].flat().map((body) => {
            const bytes = Buffer.from(body.constructor === Object ? JSON.stringify(body) : body);
            const options = { contentType: 'application/json', persistent: true, ...properties };
            return session.publish('hubsante', id, bytes, options);
          }),
        ),
      ),
    /** Goes round the dispatcher, which would let nothing unreadable through. */
    inject: (queue, bytes, options = {}) =>
      asClient('dispatcher', (session) => session.publish('distribution', queue, bytes, options)),
    depth: (queue) => asClient(A, async (session) => (await session.depth(queue)).messages),
    asClient,
    stop: () => stopHub().finally(() => broker.stop()),
  };
}
