import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { create } from 'tar';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { temporaryFolder } from '../support/temporary.js';
import { drill, packFiles, writePack } from './fixtures.js';
import { newUser } from './user.js';

const RESOURCES = 'Models-3.4.1/src/main/resources';
const root = temporaryFolder();
const zip = zipSync(
  Object.fromEntries(
    Object.entries(packFiles()).map(([path, text]) => [`${RESOURCES}/${path}`, strToU8(text)]),
  ),
);
const server = createServer(({ url }, response) => {
  const body = url === '/models.zip' ? zip : packFiles()[url.replace('/3.4.1/', '')];
  if (url === '/moved') response.writeHead(302, { location: '/models.zip' }).end();
  else response.writeHead(body ? 200 : 404).end(body);
});
let site;

beforeAll(async () => {
  writePack(join(root, RESOURCES));
  await create({ gzip: true, cwd: root, file: join(root, 'models.tar.gz') }, ['Models-3.4.1']);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  site = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => server.close());

const add = (user, ...args) =>
  user.run(['hub', 'schemas', 'add', ...args, '--schemas-url', `${site}/{tag}`]);
const check = (user, ...flags) =>
  user.run(['validate', '-', '--as', 'hub', '--strict', ...flags], {
    input: JSON.stringify(drill()),
  });

describe('hub schemas', () => {
  it.each([
    ['a repository', () => join(root, 'Models-3.4.1'), '3.4.1'],
    ['its json-schema folder', () => join(root, RESOURCES, 'json-schema'), '26.01.01'],
    ['a tar archive', () => join(root, 'models.tar.gz'), '3.4.1'],
    ['a zip archive', (user) => user.file('m.zip', zip), '3.4.1'],
    ['a URL that redirects', () => `${site}/moved`, '3.4.1'],
    ['a tag', () => 'v3.4.1', '3.4.1'],
  ])('installs %s, as the default pack', async (_, source, name) => {
    const user = newUser();
    const { rows, stderr } = await add(user, source(user), '--json');
    expect([rows, stderr]).toMatchObject([
      [{ name, useCases: ['XX-DRILL', 'RC-REF', 'customContent'] }],
      '',
    ]);
    expect((await check(user)).code).toBe(0);
  });

  it.each([
    ['an empty folder', () => [temporaryFolder()], 'holds no EDXL-DE-full'],
    [
      'half an archive',
      (user) => [user.file('x.tgz', readFileSync(join(root, 'models.tar.gz')).subarray(0, 300))],
      'not a whole',
    ],
    ['a text file', (user) => [user.file('x.zip', 'hello')], 'not a whole'],
    ['an unknown tag', () => ['9.9.9'], 'the tag 9.9.9 has no'],
    ['a name that is a path', () => [root, '--name', '../x'], 'cannot be the name'],
    [
      'a broken reference',
      () => [writePack(temporaryFolder(), { drill: { definitions: {} } })],
      'which is not there',
    ],
  ])('refuses %s, and installs nothing', async (_, args, text) => {
    const user = newUser();
    const { code, stderr } = await add(user, ...args(user));
    expect([code, stderr]).toEqual([2, expect.stringContaining(text)]);
    expect((await user.run(['hub', 'schemas', 'list', '--json'])).rows).toEqual([]);
  });

  it('warns of a schema that is itself wrong', async () => {
    const source = writePack(temporaryFolder(), { drill: { required: ['note', 'note'] } });
    expect((await add(newUser(), source)).stderr).toContain(
      '/required must NOT have duplicate items',
    );
    expect((await add(newUser(), root)).stderr).not.toContain('JSON Schema');
  });

  it('keeps versions side by side, chosen by flag or profile, and without their source', async () => {
    const user = newUser();
    const source = writePack(temporaryFolder(), { drill: { required: ['note'] } });
    await add(user, source, '--name', 'strict');
    rmSync(source, { recursive: true });
    await add(user, root, '--name', 'lax');
    expect(await check(user)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('lax and strict'),
    });
    expect((await check(user, '--schemas', 'lax')).code).toBe(0);
    await user.run(['profile', 'add', 'p']);
    await user.run(['profile', 'set', 'p', 'hub.schemas', 'strict']);
    expect((await check(user, '-p', 'p')).code).toBe(1);

    expect((await add(user, root, '--name', 'strict')).code).toBe(2);
    expect((await add(user, root, '--name', 'strict', '--force')).code).toBe(0);
    expect((await check(user, '-p', 'p')).code).toBe(0);
    await user.run(['hub', 'schemas', 'remove', 'strict']);
    expect((await check(user)).code).toBe(0);
  });

  it('makes a valid skeleton of any use case', async () => {
    const user = newUser();
    expect((await user.run(['template', 'show', 'hub/RS-DR'])).stderr).toContain('hub schemas add');
    await add(user, root);
    const { stdout } = await user.run(['template', 'show', 'hub/xx-drill']);
    expect(stdout).toMatch(/^ {2}caseId: .* # The case$/m);
    expect(stdout).toMatch(/^ {2}# postcode: "\d{5}"$/m);
    expect(
      (await user.run(['validate', '--as', 'hub', '--strict', user.file('s.yaml', stdout)])).code,
    ).toBe(0);
  });
});
