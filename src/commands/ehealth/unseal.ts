import { MAX_MESSAGE_BYTES } from '../../core/limits.js';
import { unseal } from '../../security/cms/unseal.js';
import { openKeystore } from '../../services/connection.js';
import { cmsInFile } from '../../services/ehealth/sealing/sealed-bytes.js';
import { signerOf } from '../../services/ehealth/sealing/signer.js';
import { trustFrom } from '../../services/ehealth/sealing/trust.js';
import type { Surroundings } from '../../services/service.js';
import { writeUserFile } from '../../store/files.js';
import type { Context, Flags } from '../context.js';
import { inputName, readInputBytes } from '../read-input.js';
import { isProduction, reporting } from './sealing-result.js';

/** Room for the largest plaintext, sealed and in base64. */
const MAX_SEALED_BYTES = MAX_MESSAGE_BYTES * 1.5;

export function unsealFile(
  context: Context,
  surroundings: Surroundings,
  path: string,
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const { settings } = surroundings;
  return reporting(context, 'unseal', async () => {
    const trust = trustFrom(settings, isProduction(settings));
    const keystorePath = settings.required('keystore');
    const given = await readInputBytes(context, path, MAX_SEALED_BYTES);
    const sealed = await cmsInFile('sealed', inputName(path), given);
    const keystore = await openKeystore(surroundings, keystorePath);
    const opened = await unseal(sealed, keystore.entries, trust);
    const { plaintext, findings } = opened;
    const signer = signerOf(opened);
    const file = flags.out as string | undefined;
    if (file !== undefined) writeUserFile(file, plaintext);
    const base64 = out.asJson && file === undefined ? plaintext.toString('base64') : undefined;
    return {
      data: { signer, bytes: plaintext.length, file, base64 },
      findings,
      show: () => {
        if (file === undefined) out.data(plaintext);
        if (file === undefined && context.io.stdout.isTTY) out.note('');
        if (signer.verified) out.note(`Sealed by ${signer.name}, whose certificate is trusted.`);
        else if (out.quiet) out.error(`the signer, ${signer.name}, is unverified`, {}, 'warning');
      },
    };
  });
}
