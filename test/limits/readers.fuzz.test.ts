import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { zipEntries } from '../../src/codecs/zip.js';
import { UsageError } from '../../src/core/errors.js';
import { readArchive } from '../../src/services/hub/models/archive.js';
import { emsctl } from '../support/cli.js';
import { mutationsOf } from '../support/mutations.js';
import { ROOT } from '../support/needs.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { tarHeader } from './hostile.js';

const env = { EMSCTL_DEBUG: '1', EMSCTL_HOME: temporaryFolder() };

/** Whatever the damage, the command judges the file, and never ends as a bug. */
async function survives(samples) {
  for (const { bytes, run } of samples) {
    const { code, stderr } = await run(bytes);
    expect(code, stderr).toBe(0);
  }
  const damaged = samples.map(({ bytes, run }) => fc.tuple(mutationsOf(bytes), fc.constant(run)));
  await fc.assert(
    fc.asyncProperty(fc.oneof(...damaged), async ([bytes, run]) => {
      const { code, stderr } = await run(bytes);
      expect([0, 1, 2], stderr).toContain(code);
    }),
  );
}

const PROFILE = {
  hub: '--to fr.health.b --client-id fr.health.a',
  ecall: '--sender TPSP_TEST --tpsp-code TST --callback-number +40210000000',
};

it('survives damage to each built-in template, placeholders included', async () => {
  const path = temporaryFile('template.yaml', '');
  const folder = join(ROOT, 'templates');
  const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.yaml'));
  await survives(
    names.map((name) => {
      const bytes = readFileSync(join(folder, name));
      const [, service, operation] = /# For: emsctl (\w+) (\w+)/.exec(bytes);
      const flags = PROFILE[service]?.split(' ') ?? [];
      const args = [service, operation, '--template', path, '--dry-run', ...flags];
      return { bytes, run: (content) => (writeFileSync(path, content), emsctl(args, { env })) };
    }),
  );
});

it('survives damage to a scenario', async () => {
  const bytes = Buffer.from(`version: 1
name: Fuzzed
settings: { retries: 0 }
variables:
  unit: { help: a unit, default: 'TEST{{digits 5}}' }
steps:
  - name: Save
    id: save
    run: &save smureg save --template smureg/intervention --unit-id \${unit} --operator "a 'b'"
    expect:
      values: { data.acknowledged: true }
  - name: Again
    needs: save
    run: *save
    expect: { outcome: refused, code: [100, 300] }
`);
  await survives([{ bytes, run: (input) => emsctl('run - --dry-run', { env, input }) }]);
});

describe('an archive', () => {
  it('gives the files that fflate finds in it', () => {
    const content = fc.oneof(
      fc.uint8Array({ maxLength: 300 }),
      fc.lorem({ maxCount: 200 }).map(strToU8),
    );
    const files = fc.dictionary(fc.stringMatching(/^[a-zé][a-z/.]{0,20}$/), content);
    fc.assert(
      fc.property(files, fc.constantFrom(0, 1, 9), (given, level) => {
        const zip = Buffer.from(zipSync(given, { level }));
        const ours = [...zipEntries(zip)].map(({ path, read }) => [path, Uint8Array.from(read())]);
        const theirs = Object.entries(unzipSync(zip)).map(([path, bytes]) => [
          path,
          Uint8Array.from(bytes),
        ]);
        expect(ours).toEqual(theirs);
      }),
    );
  });

  it('gives its true content or a plain error, however it is damaged', async () => {
    const content = Buffer.alloc(512, '<schema/>');
    const tar = Buffer.concat([tarHeader('a.xsd', 512), content, Buffer.alloc(1024)]);
    const archives = [Buffer.from(zipSync({ 'a.xsd': content })), gzipSync(tar)];
    await fc.assert(
      fc.asyncProperty(fc.oneof(...archives.map(mutationsOf)), (bytes) =>
        readArchive(bytes, 'archive', () => true).then(
          (files) => files.forEach((found) => expect(found).toEqual(content)),
          (thrown) => void expect(thrown).toBeInstanceOf(UsageError),
        ),
      ),
    );
  });
});
