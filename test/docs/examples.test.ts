import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { describeWith, ROOT, tool } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';
import { envWithEmsctl } from '../support/terminal.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const scriptOf = (page) =>
  [...read(page).matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) => block).join('\n');

/** In an empty folder and an empty home, stopping at the first command that fails. */
function runScript(script, env) {
  const options = { cwd: temporaryFolder(), env: envWithEmsctl(env) };
  return promisify(execFile)('bash', ['-e', '-o', 'pipefail', '-x', '-c', script], options);
}

describeWith([tool('bash'), tool('rabbitmq-server')], "the docs' examples", () => {
  const env = { EMSCTL_SANDBOX: join(temporaryFolder(), 'sandbox') };
  afterAll(() => emsctl('sandbox stop', { env }));

  // The README starts the sandbox and stops it, and the other pages are run in between.
  const [untilStop, fromStop] = scriptOf('README.md').split(/^(?=emsctl sandbox stop)/m);

  it('in the README go from nothing to an accepted message on each interface', async () => {
    const { stdout } = await runScript(untilStop, env);
    for (const service of ['smureg', 'emsr', 'ecall', 'hub', 'emresource']) {
      expect(stdout).toMatch(new RegExp(`\\d\\d +accepted +${service} `));
    }
  });

  it.each(PAGES.slice(1).filter(scriptOf))('in %s run', async (page) => {
    await expect(
      runScript(scriptOf(page), { ...env, EMSCTL_PROFILE: 'sandbox' }),
    ).resolves.toBeDefined();
  });

  it('in the README end by stopping the sandbox', async () => {
    expect((await runScript(fromStop, env)).stdout).toContain('Stopped the sandbox');
  });
});

it('every link in the docs leads to a file and a heading that exist', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : [`${page}: ${link}`];
      },
    ),
  );
  expect(broken).toEqual([]);
});
