import { lazy } from '../../core/lazy.js';
import { plural } from '../../core/words.js';
import { credentialOf, targetOf } from '../../services/hub/exchange/identity.js';
import { queueStatus, type QueueStatus } from '../../services/hub/exchange/status.js';
import { ADD_A_PACK, choosePack } from '../../services/hub/models/models.js';
import { SchemaPacks } from '../../store/schema-packs.js';
import { checkDates } from './certificate-check.js';
import type { Check, Observation, Patient } from './check.js';
import { caughtVerdict, checkName, failOn } from './network-checks.js';

/** Each later stage of one login, and the failures that are its own. */
const LATER_STAGES = {
  tls: /^(transport\/tls|amqp\/certificate)$/,
  login: /^amqp\/login$/,
  vhost: /^amqp\/vhost$/,
  queues: /^amqp\/queue$/,
};

export async function* hubChecks(patient: Patient): AsyncGenerator<Check> {
  const target = lazy(() => targetOf(patient));
  const attempt = lazy(async () =>
    queueStatus(patient, (await patient.run()).signal).catch(caughtVerdict),
  );
  const stage = (name: keyof typeof LATER_STAGES, describe: () => Promise<string>): Check => [
    name,
    async () => {
      failOn(await attempt(), (code) => LATER_STAGES[name].test(code));
      return { message: await describe() };
    },
  ];

  async function checkCertificate(): Promise<Observation | undefined> {
    const credential = (await target()).clientCertificate && (await credentialOf(patient));
    return credential && checkDates(credential.certificate, 'ask for a new one: emsctl hub csr');
  }

  async function checkConnection(): Promise<Observation> {
    failOn(
      await attempt(),
      (code) => !Object.values(LATER_STAGES).some((codes) => codes.test(code)),
    );
    return { message: `${(await target()).url.host} answers` };
  }

  function checkPack(): Observation {
    const pack = choosePack(new SchemaPacks(patient.home), patient.settings.text('schemas'));
    return pack
      ? { message: `the pack ${pack}` }
      : {
          status: 'warning',
          message: 'no pack is in use, so content is not checked',
          hint: ADD_A_PACK,
        };
  }

  yield ['certificate', checkCertificate];
  yield ['schemas', checkPack];
  yield ['dns', () => patient.run().then(async () => checkName((await target()).url))];
  yield ['connection', checkConnection];
  yield stage('tls', async () =>
    (await target()).url.protocol === 'amqps:'
      ? 'each side trusts the other'
      : 'not used on loopback',
  );
  yield stage('login', async () => `as ${(await target()).login}`);
  yield stage('vhost', async () => (await target()).vhost);
  yield stage('queues', async () => {
    const queues = (await attempt()) as QueueStatus[];
    return `${plural(queues.length, 'queue')}; waiting: ${queues.map(({ kind, messages }) => `${messages} ${kind}`).join(', ')}`;
  });
}
