import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { emsctl, spawnEmsctl } from '../support/cli.js';
import { ROOT } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';

const page = readFileSync(join(ROOT, 'docs/ci.md'), 'utf8');
const [github, gitlab] = [...page.matchAll(/```yaml\n([^`]*)```/g)].map(([, text]) => parse(text));
const { steps } = github.jobs.sandbox;
const { script, artifacts } = gitlab['emergency-interfaces'];

it.each([
  [
    'GitHub',
    steps.map(({ run }) => run),
    steps.flatMap((step) => step.with?.sarif_file ?? step.with?.path ?? []),
  ],
  ['GitLab', script, [...artifacts.paths, ...artifacts.reports.junit]],
])('the %s example passes, and leaves the files that it uploads', async (_, lines, uploads) => {
  const cwd = temporaryFolder();
  for (const folder of ['messages', 'scenarios']) mkdirSync(join(cwd, folder));
  const message = await emsctl('template show smureg/intervention');
  writeFileSync(join(cwd, 'messages/intervention.yaml'), message.stdout);
  writeFileSync(
    join(cwd, 'scenarios/dispatch.yaml'),
    'version: 1\nsteps:\n  - run: smureg save\n    file: ../messages/intervention.yaml\n',
  );
  for (const line of lines.filter((each) => each?.startsWith('emsctl '))) {
    const [command, file] = line.slice('emsctl '.length).split(' > ');
    const { code, stdout, stderr } = await spawnEmsctl(command, { cwd }).done;
    expect(code, stderr).toBe(0);
    if (file) writeFileSync(join(cwd, file), stdout);
  }
  expect(uploads.length).toBeGreaterThan(1);
  expect(uploads.filter((path) => !existsSync(join(cwd, path)))).toEqual([]);
});
