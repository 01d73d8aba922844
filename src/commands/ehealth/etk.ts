import { InvalidInputError } from '../../core/errors.js';
import { hasErrors } from '../../core/findings.js';
import { openKeystore } from '../../services/connection.js';
import { describeEtk } from '../../services/ehealth/sealing/examine.js';
import { trustFrom } from '../../services/ehealth/sealing/trust.js';
import type { Surroundings } from '../../services/service.js';
import { writeUserFile } from '../../store/files.js';
import type { Context, Flags } from '../context.js';
import { EtkFinder } from './etk-finder.js';
import { reporting } from './sealing-result.js';

export function showEtk(
  context: Context,
  surroundings: Surroundings,
  whose: string | undefined,
  flags: Flags,
): Promise<void> {
  const { settings } = surroundings;
  return reporting(context, 'etk', async () => {
    const finder = new EtkFinder(context, surroundings, flags);
    // A file given by --etk is checked against the keystore; one given as the argument is not.
    const finding =
      whose === undefined
        ? finder.own(await openKeystore(surroundings, settings.required('keystore')))
        : finder.named(whose);
    const { etk, from } = await finding.finally(() => finder.close());
    const { title, sections, data, findings = [] } = describeEtk(etk, trustFrom(settings, false));
    if (hasErrors(findings)) throw new InvalidInputError(findings);
    const file = flags.out as string | undefined;
    if (file !== undefined) writeUserFile(file, etk.bytes);
    const keyInKeystore = whose === undefined || undefined;
    const rows = [
      ...sections.flatMap((section) => section.rows ?? []),
      ['Private key', keyInKeystore && 'in the keystore'] as const,
      ['Written to', file] as const,
    ];
    return {
      data: { ...data, from, keyInKeystore, file, base64: etk.bytes.toString('base64') },
      findings,
      show: () => context.out.report({ title: `${title}, from the ${from}`, sections: [{ rows }] }),
    };
  });
}
