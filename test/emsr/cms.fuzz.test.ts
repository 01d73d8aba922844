import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InvalidInputError } from '../../src/core/errors.js';
import { checkEtk, readEtk } from '../../src/security/cms/etk.js';
import { seal } from '../../src/security/cms/seal.js';
import { unseal } from '../../src/security/cms/unseal.js';
import { entry, hospitalEtk, hospitalKey, sender, trust } from './pki.js';

const damaged = (original) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(original.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 }),
      fc.option(fc.nat(original.length), { freq: 2 }),
    )
    .map(([changes, cut]) => {
      const bytes = Buffer.from(original);
      for (const [at, byte] of changes) bytes[at] = byte;
      return cut !== null && cut % 4 === 0 ? bytes.subarray(0, cut) : bytes;
    });

it('gives the true plaintext or a finding, whatever is changed in a sealed message', async () => {
  const plaintext = Buffer.from('the sheet');
  const sealed = seal(plaintext, sender, [hospitalKey.certificate]);
  await fc.assert(
    fc.asyncProperty(damaged(sealed), fc.boolean(), (bytes, anchored) =>
      unseal(bytes, [entry(hospitalKey)], trust(anchored ? undefined : [])).then(
        (opened) => void expect(opened.plaintext).toEqual(plaintext),
        (thrown) => void expect(thrown).toBeInstanceOf(InvalidInputError),
      ),
    ),
  );
});

it('never passes an ETK whose key was changed', () => {
  fc.assert(
    fc.property(damaged(hospitalEtk), (bytes) => {
      let etk, findings;
      try {
        etk = readEtk(bytes);
        findings = checkEtk(etk, trust());
      } catch (thrown) {
        expect(thrown).toBeInstanceOf(InvalidInputError);
        return;
      }
      if (findings.length === 0) expect(etk.certificate.raw).toEqual(hospitalKey.certificate.raw);
    }),
  );
});
