import { UsageError, VerdictError } from '../../core/errors.js';
import { lazy } from '../../core/lazy.js';
import { formatUtc } from '../../core/time.js';
import { listOf, plural } from '../../core/words.js';
import { openKeystore } from '../../services/connection.js';
import { describeCaller, ROLES, type Role } from '../../services/ehealth/identity.js';
import { Depot } from '../../services/ehealth/sealing/depot.js';
import { ownEtk } from '../../services/ehealth/sealing/etk-source.js';
import { EhealthSession } from '../../services/ehealth/session.js';
import { callerOf } from '../../services/ehealth/signer.js';
import { checkDates } from './certificate-check.js';
import type { Check, Observation, Patient } from './check.js';
import { checksOfEachServer } from './network-checks.js';

const ADMITTED: Readonly<Record<string, readonly Role[]>> = {
  smureg: ['central'],
  emsr: ['ambulance', 'hospital'],
};

async function checkToken(session: EhealthSession): Promise<Observation> {
  const given = await session.givenToken();
  const [problem] = given?.findings ?? [];
  if (problem)
    throw new VerdictError({
      outcome: 'unauthenticated',
      code: problem.code,
      message: problem.message,
      hint: problem.hint,
    });
  const { result, token } = given ? { ...given, result: undefined } : await session.askSts(0);
  if (result && !token) throw new VerdictError(result);
  const until = token?.notOnOrAfter && formatUtc(token.notOnOrAfter);
  return {
    message: `${given ? 'the given one holds' : 'the STS certifies the caller'}, until ${until}`,
  };
}

export async function* ehealthChecks(patient: Patient): AsyncGenerator<Check> {
  const { settings, service } = patient;
  const keystore = lazy(() => openKeystore(patient, settings.required('keystore')));
  const signer = lazy(async () =>
    (await keystore()).signingEntry(settings.text('keyAlias')).open(),
  );
  const session = lazy(async () => {
    const opened = new EhealthSession(await patient.run(), await keystore());
    patient.afterwards(() => opened.close());
    return opened;
  });

  async function checkRole(): Promise<Observation> {
    const caller = callerOf(patient, await signer());
    const admitted = ADMITTED[service] ?? [];
    if (admitted.includes(caller.role)) return { message: describeCaller(caller) };
    const labels = listOf(admitted.map((role) => ROLES[role].label));
    const message = `${service} is for the role ${labels}, and this is ${describeCaller(caller)}`;
    // One eHealth profile has both services' address, and serves the one that fits its keystore.
    if (!patient.named) return { status: 'skipped', message };
    throw new VerdictError({
      outcome: 'unauthenticated',
      code: 'ehealth/role',
      message,
      hint: `give the right one as ${service}.keystore`,
    });
  }

  async function checkEtk(): Promise<Observation> {
    const { context, soap } = await session();
    if ((await keystore()).encryptionEntries().length === 0) {
      throw new UsageError(
        'the keystore has no encryption key, so no sheet could be opened',
        "register one with eHealth's certificate manager",
      );
    }
    const refresh = settings.text('etk') === undefined;
    const { from } = await ownEtk(settings, await keystore(), {
      depot: () => new Depot(context, soap),
      retries: 0,
      refresh,
    });
    return { message: `the keystore holds the key of the ETK in the ${from}` };
  }

  yield [
    'keystore',
    async () => ({
      message: `opens with its password, and holds ${plural((await keystore()).entries.length, 'key')}`,
    }),
  ];
  yield [
    'certificate',
    async () =>
      checkDates((await signer()).certificate, "renew it with eHealth's certificate manager"),
  ];
  yield ['role', checkRole];
  yield* checksOfEachServer(patient, { clockMatters: true });
  yield ['token', async () => checkToken(await session())];
  if (service === 'emsr') yield ['etk', checkEtk];
}
