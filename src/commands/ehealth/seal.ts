import { InvalidInputError, UsageError } from '../../core/errors.js';
import { hasErrors, warning, type Finding } from '../../core/findings.js';
import { listOf } from '../../core/words.js';
import { commonName } from '../../security/certificates.js';
import { checkEtk, type Etk } from '../../security/cms/etk.js';
import { seal } from '../../security/cms/seal.js';
import type { Trust } from '../../security/cms/unseal.js';
import { openKeystore } from '../../services/connection.js';
import { trustFrom } from '../../services/ehealth/sealing/trust.js';
import { openSigner } from '../../services/ehealth/signer.js';
import type { Surroundings } from '../../services/service.js';
import { writeUserFile } from '../../store/files.js';
import type { Context, Flags } from '../context.js';
import { readInputBytes } from '../read-input.js';
import { EtkFinder } from './etk-finder.js';
import { isProduction, reporting } from './sealing-result.js';

function checkRecipient(etk: Etk, trust: Trust): Finding[] {
  const findings = checkEtk(etk, trust);
  if (hasErrors(findings)) throw new InvalidInputError(findings);
  if (trust.anchors.length > 0) return findings;
  const message = `the recipient ${commonName(etk.certificate)} is unverified`;
  const hint = "give --trust with the certificate of the recipient's authority";
  return [...findings, warning('etk/unverified-owner', message, { hint })];
}

export function sealFile(
  context: Context,
  surroundings: Surroundings,
  path: string,
  recipients: readonly string[],
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const { settings } = surroundings;
  const file = flags.out as string | undefined;
  if (recipients.length === 0) {
    const hint =
      'give --to with an ETK file, or with an identifier such as NIHII-HOSPITAL=71999140';
    throw new UsageError('there is no recipient', hint);
  }
  if (file === undefined && !flags.base64 && !out.asJson && context.io.stdout.isTTY) {
    throw new UsageError(
      'a sealed message is binary',
      'give --out FILE or --base64, or redirect it',
    );
  }
  return reporting(context, 'seal', async () => {
    const trust = trustFrom(settings, isProduction(settings));
    const plaintext = await readInputBytes(context, path);
    const keystore = await openKeystore(surroundings, settings.required('keystore'));
    const sender = await openSigner(surroundings, keystore);
    const finder = new EtkFinder(context, surroundings, flags);
    const tokens: Etk[] = [];
    try {
      for (const whose of new Set(recipients)) tokens.push((await finder.named(whose)).etk);
    } finally {
      await finder.close();
    }
    const findings = tokens.flatMap((etk) => checkRecipient(etk, trust));
    if (sender.key.asymmetricKeyType !== 'rsa') {
      const message = "it is signed with ECDSA, which eHealth's library refuses";
      findings.push(warning('cms/profile', message, { hint: 'seal with an RSA keystore' }));
    }

    const certificates = tokens.map(({ certificate }) => certificate);
    const sealed = seal(plaintext, sender, certificates);
    const content = flags.base64 ? `${sealed.toString('base64')}\n` : sealed;
    if (file !== undefined) writeUserFile(file, content);
    const base64 = out.asJson && file === undefined ? sealed.toString('base64') : undefined;
    const [signer, names] = [commonName(sender.certificate), certificates.map(commonName)];
    return {
      data: { signer, recipients: names, bytes: sealed.length, file, base64 },
      findings,
      show: () => {
        if (file === undefined) out.data(content);
        out.note(`Sealed by ${signer} for ${listOf(names, 'and')}.`);
      },
    };
  });
}
