import { UsageError, VerdictError } from '../../core/errors.js';
import { quote } from '../../core/words.js';
import { commonName, validityProblem } from '../../security/certificates.js';
import type { Credential, Keystore } from '../../security/keystore.js';
import type { Surroundings } from '../service.js';
import { identityOf, type Caller, type Role } from './identity.js';

/** The keystore's signing key, unless its certificate is out of date. */
export async function openSigner(
  { settings }: Surroundings,
  keystore: Keystore,
): Promise<Credential> {
  const entry = keystore.signingEntry(settings.text('keyAlias'));
  const problem = validityProblem(entry.certificate, new Date());
  if (!problem) return entry.open();
  throw new VerdictError({
    outcome: 'unauthenticated',
    code: 'ehealth/certificate',
    message: `the certificate in ${keystore.name} ${problem}`,
    hint: "renew it with eHealth's certificate manager, or check this machine's clock",
  });
}

/** Who the certificate says is calling, unless `--role` and `--caller-number` say otherwise. */
export function callerOf({ settings }: Surroundings, { certificate }: Credential): Caller {
  const identity = identityOf(certificate);
  const role = (settings.text('role') as Role | undefined) ?? identity?.role;
  const number = settings.text('callerNumber') ?? identity?.number;
  if (role && number) return { role, number };
  throw new UsageError(
    `the certificate of ${quote(commonName(certificate))} is not that of a central, hospital or ambulance service`,
    'use an eHealth keystore, or give --role and --caller-number',
  );
}
