import { join } from 'node:path';
import { errorMessage, UsageError } from '../../core/errors.js';
import { quote } from '../../core/words.js';
import { ERROR_NAMES } from '../../services/hub/vocabulary.js';
import { findHome } from '../../store/home.js';
import { StandInUnavailable, type StandIn, type StandInContext } from '../stand-in.js';
import { startPrivateBroker, useExistingBroker, type Broker } from './broker.js';
import type { Trouble } from './dispatcher.js';
import { ECHO } from './echo.js';
import { findRabbit } from './rabbit-node.js';
import { currentModels, runHub } from './run.js';
import { Traffic } from './traffic.js';

const USUAL_CLIENTS = {
  sandbox: 'fr.health.samuA',
  'sandbox-b': 'fr.health.samuB',
  'sandbox-fire': 'fr.fire.sdisZ',
};

const FAULT_CODES = Object.keys(ERROR_NAMES).filter((code) => Number(code) < 700);

const listIn = (flag: unknown): string[] => (flag as string[] | undefined) ?? [];

/** The clients, by the name of their profile. */
function clientsFrom(flags: StandInContext['flags']): Record<string, string> {
  const clients: Record<string, string> = { ...USUAL_CLIENTS };
  for (const id of [...listIn(flags.hubClient), ...listIn(flags.hubXml)]) {
    if (!/^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+$/.test(id) || id.length > 64) {
      const hint = 'write up to 64 letters, digits, dots and dashes, as in fr.health.samu440';
      throw new UsageError(`${quote(id)} cannot be a client id`, hint);
    }
    if (![ECHO, ...Object.values(clients)].includes(id)) clients[`sandbox-${id}`] = id;
  }
  return clients;
}

async function openBroker(context: StandInContext, clients: readonly string[]): Promise<Broker> {
  const { flags, env, pki } = context;
  const folder = join(context.folder, 'hub');
  if (typeof flags.amqpUrl === 'string') {
    return useExistingBroker(flags.amqpUrl, env, folder, clients);
  }
  const installation = findRabbit(env);
  if (installation) {
    return startPrivateBroker({ installation, folder, env }, await pki.authority, clients);
  }
  throw new StandInUnavailable(
    'Hub Santé needs RabbitMQ: apt install rabbitmq-server, brew install rabbitmq, or give --amqp-url',
  );
}

function nextTrouble({ faults, log }: StandInContext, broker: Broker): Trouble | undefined {
  // A delay or a drop that names no service is meant for an HTTP call.
  const onlyIfNamed = !faults.pending.some(({ code }) => FAULT_CODES.includes(code ?? ''));
  const fault = faults.take('hub', FAULT_CODES, { onlyIfNamed });
  const restart = (): void =>
    void broker.restart?.().catch((thrown: unknown) => log(`hub: ${errorMessage(thrown)}`));
  return (
    fault && {
      code: fault.code ? (Number(fault.code) as Trouble['code']) : undefined,
      delayMs: fault.delayMs,
      afterwards: fault.drop ? restart : undefined,
    }
  );
}

export async function start(context: StandInContext): Promise<StandIn> {
  const { flags, env, log } = context;
  const clients = clientsFrom(flags);
  const ids = [...Object.values(clients), ECHO];
  const models = currentModels(findHome(env), flags.schemas as string | undefined);
  const disabled = listIn(flags.hubDisable).map((name) => models().useCaseNamed(name).key);
  const broker = await openBroker(context, ids);
  const traffic = new Traffic(broker, ids, log);
  const stopHub = await runHub(broker, {
    models,
    disabled,
    xmlClients: listIn(flags.hubXml),
    trouble: () => nextTrouble(context, broker),
    onDispatched: (event) => traffic.add(event),
    onBug: (thrown) => log(`hub: ${errorMessage(thrown)}`),
  }).catch(async (thrown: unknown) => {
    await broker.stop();
    throw thrown;
  });
  return {
    profiles: Object.fromEntries(
      Object.entries(clients).map(([name, id]) => [name, broker.settingsFor(id)]),
    ),
    faultCodes: FAULT_CODES,
    status: () => traffic.status(models().packName),
    stop: () => stopHub().finally(() => broker.stop()),
  };
}
