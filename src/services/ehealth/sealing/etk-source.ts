import { UsageError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings.js';
import { certificateFields, commonName } from '../../../security/certificates.js';
import { readEtk, type Etk } from '../../../security/cms/etk.js';
import type { Keystore } from '../../../security/keystore.js';
import { readUserFile } from '../../../store/files.js';
import { identityOf } from '../identity.js';
import type { EtkOwner } from './depot-messages.js';
import type { Depot } from './depot.js';
import { cmsInFile } from './sealed-bytes.js';

export interface FoundEtk {
  etk: Etk;
  from: 'file' | 'cache' | 'depot';
}

export interface LookUp {
  /** Opens the way to the depot; not called when a file answers. */
  depot(): Depot | Promise<Depot>;
  retries: number;
  refresh?: boolean;
}

export async function etkFromFile(path: string): Promise<Etk> {
  return readEtk(await cmsInFile('etk', path, readUserFile(path, 'the ETK')));
}

/** Whether what is sealed for this token can be opened with this keystore. */
function holdsKeyOf(keystore: Keystore, { certificate }: Etk): boolean {
  return keystore.entries.some((entry) => entry.certificate.raw.equals(certificate.raw));
}

/** From the cache, unless it is unwanted or `fits` turns it down; else from the depot. */
export async function lookUpEtk(
  owner: EtkOwner,
  { depot: open, retries, refresh }: LookUp,
  fits: (etk: Etk) => boolean = () => true,
): Promise<FoundEtk> {
  const depot = await open();
  const cached = refresh ? undefined : depot.cached(owner);
  if (cached && fits(cached)) return { etk: cached, from: 'cache' };
  return { etk: await depot.fetch(owner, retries), from: 'depot' };
}

function ownerOf(keystore: Keystore): EtkOwner {
  const [entry] = keystore.encryptionEntries();
  if (!entry) {
    const hint = "use the keystore in which eHealth's certificate manager completed the ETK";
    throw new UsageError(`the keystore ${keystore.name} holds no encryption key`, hint);
  }
  const identity = identityOf(entry.certificate);
  if (identity) {
    return { type: identity.type, value: identity.number, application: identity.applicationId };
  }
  const problem = `${commonName(entry.certificate)} is no eHealth identity that the depot knows`;
  throw new UsageError(problem, 'give the token as a file with --etk');
}

/** The caller's own token. Throws a UsageError unless the keystore holds its key. */
export async function ownEtk(
  settings: Settings,
  keystore: Keystore,
  lookUp: LookUp,
): Promise<FoundEtk> {
  const path = lookUp.refresh ? undefined : settings.text('etk');
  const fits = (etk: Etk): boolean => holdsKeyOf(keystore, etk);
  const found: FoundEtk =
    path === undefined
      ? await lookUpEtk(ownerOf(keystore), lookUp, fits)
      : { etk: await etkFromFile(path), from: 'file' };
  if (fits(found.etk)) return found;
  const { certificate } = found.etk;
  const key = `key ${certificateFields(certificate).serial} of ${commonName(certificate)}`;
  throw new UsageError(
    `the keystore ${keystore.name} does not hold the key of the ETK ${path ?? 'in the depot'}`,
    `a sheet sealed for it could not be opened: use the keystore with ${key}, or another --etk`,
  );
}
