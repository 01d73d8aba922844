import { UsageError } from '../../core/errors.js';
import { Models, openModels } from '../../services/hub/models/models.js';
import type { Home } from '../../store/home.js';
import { stayConnected } from '../../transport/amqp-reconnect.js';
import type { AmqpSession } from '../../transport/amqp.js';
import type { Broker } from './broker.js';
import { Dispatcher, type DispatcherOptions } from './dispatcher.js';
import { ECHO, startEcho } from './echo.js';
import { DISPATCHER } from './topology.js';

const FRESH_MS = 500;

/**
 * The pack that is named or the only one, looked up again now and then, so that a pack added
 * while the sandbox runs is used. With several and none named, only the built-in rules apply.
 */
export function currentModels(home: Home, named: string | undefined): () => Models {
  let models = named === undefined ? new Models() : openModels(home, named).loadAll();
  let readAt = 0;
  return () => {
    if (Date.now() - readAt < FRESH_MS) return models;
    readAt = Date.now();
    try {
      const latest = openModels(home, named);
      if (latest.edition !== models.edition) models = latest.loadAll();
    } catch (thrown) {
      if (!(thrown instanceof UsageError)) throw thrown;
      models = new Models();
    }
    return models;
  };
}

/** Runs the dispatcher and the echo client on a broker. Resolves, once both work, with their stop. */
export async function runHub(
  broker: Broker,
  options: DispatcherOptions,
): Promise<() => Promise<void>> {
  const stopping = new AbortController();
  const running: Promise<void>[] = [];
  const run = (user: string, start: (session: AmqpSession) => Promise<void>): Promise<void> =>
    new Promise((resolve, reject) => {
      const work = {
        signal: stopping.signal,
        retries: 3,
        longestWaitMs: 1000,
        start: (session: AmqpSession) => start(session).then(resolve),
      };
      running.push(
        stayConnected(broker.targetFor(user), work).catch((thrown: unknown) => {
          options.onBug(thrown);
          reject(thrown);
        }),
      );
    });
  const stop = async (): Promise<void> => {
    stopping.abort();
    await Promise.all(running);
  };
  await Promise.all([
    run(DISPATCHER, (session) => new Dispatcher(session, options).start()),
    run(ECHO, (session) => startEcho(session, options.models)),
  ]).catch(async (thrown: unknown) => {
    await stop();
    throw thrown;
  });
  return stop;
}
