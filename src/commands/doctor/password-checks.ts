import { VerdictError } from '../../core/errors.js';
import { deliver } from '../../core/pipeline.js';
import { PASSWORD } from '../../services/common-settings.js';
import { requireStatedCallType } from '../../services/ecall/build/message.js';
import { proxyClient } from '../../services/ecall/proxy/client.js';
import { divisionOf } from '../../services/emresource/address.js';
import type { Check, Observation, Patient } from './check.js';
import { checksOfEachServer } from './network-checks.js';

async function checkCredentialsGiven(patient: Patient): Promise<Observation> {
  const user = patient.settings.required('user');
  await patient.secret(PASSWORD);
  return { message: `the user is ${user}, and a password is given` };
}

async function logInToProxy(patient: Patient): Promise<Observation> {
  const run = await patient.run();
  const channel = proxyClient.connect(run);
  patient.afterwards(() => channel.close());
  const message = {
    service: 'ecall',
    operation: 'login',
    id: run.settings.required('user'),
    body: '',
    findings: [],
  };
  const result = await deliver(message, channel, run.journal.open(message), {
    retries: 0,
    signal: run.signal,
  });
  if (result.outcome !== 'accepted') throw new VerdictError(result);
  return { message: 'the proxy gave a token' };
}

async function checkCallType(patient: Patient): Promise<undefined> {
  requireStatedCallType(await patient.run());
}

export async function* ecallChecks(patient: Patient): AsyncGenerator<Check> {
  yield ['credentials', () => checkCredentialsGiven(patient)];
  yield ['call-type', () => checkCallType(patient)];
  yield* checksOfEachServer(patient);
  yield ['login', () => logInToProxy(patient)];
}

export async function* emresourceChecks(patient: Patient): AsyncGenerator<Check> {
  const { settings } = patient;
  yield ['credentials', () => checkCredentialsGiven(patient)];
  yield ['division', () => ({ message: divisionOf(settings) ?? settings.required('division') })];
  yield* checksOfEachServer(patient);
  yield [
    'login',
    () => ({
      status: 'skipped',
      message: 'EMResource has no login: only a message tests the password',
    }),
  ];
}
