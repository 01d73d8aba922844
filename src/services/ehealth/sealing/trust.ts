import { UsageError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings.js';
import { readCertificates } from '../../../security/certificates.js';
import type { Trust } from '../../../security/cms/unseal.js';

/** The anchors named by `--trust`. Production does not go without them. */
export function trustFrom(settings: Settings, production: boolean, now = new Date()): Trust {
  const path = settings.text('trust');
  if (path !== undefined) return { anchors: readCertificates(path, 'the trust file'), now };
  if (!production) return { anchors: [], now };
  throw new UsageError(
    'production needs a trust anchor, and none is set',
    "give --trust with the certificate of the other party's authority, or store it in the profile",
  );
}
