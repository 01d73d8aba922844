import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { describeWith } from '../support/needs.js';
import { connectionCases } from './cases/connection.js';
import { dispatcherCases } from './cases/dispatcher.js';
import { listenCases } from './cases/listen.js';
import { lossCases } from './cases/loss.js';
import { sendCases } from './cases/send.js';
import { A, B } from './fixtures.js';
import { FIRE, rabbitmq, startTestHub, XML_CLIENT } from './test-hub.js';

// A broker takes seconds to start, so all these suites share one.
describeWith([rabbitmq], 'over a real RabbitMQ', () => {
  const hub = {};
  beforeAll(async () => void Object.assign(hub, await startTestHub()));
  afterAll(() => hub.stop?.());
  afterEach(async () => {
    for (const id of [A, B, XML_CLIENT, FIRE]) {
      await hub.asClient(id, async (session) => {
        for (const kind of ['message', 'ack', 'info']) {
          await session.ask((channel) => channel.purgeQueue(`${id}.${kind}`));
        }
      });
    }
    expect(hub.bugs.splice(0)).toEqual([]);
  });

  sendCases(hub);
  listenCases(hub);
  dispatcherCases(hub);
  connectionCases(hub);
  lossCases(hub);
});
