import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { INTERVENTION, INTERVENTION_FILE, interventionWith } from '../support/smureg.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';

describe('validate', () => {
  it('walks folders in order, one line for each message file', async () => {
    const folder = temporaryFolder();
    mkdirSync(join(folder, 'sub'));
    writeFileSync(join(folder, 'sub', 'b.xml'), interventionWith({ site: null }));
    writeFileSync(join(folder, 'a.xml'), INTERVENTION);
    writeFileSync(join(folder, 'notes.txt'), 'not a message');
    const { code, lines } = await emsctl(['validate', folder, '--json']);
    expect(code).toBe(1);
    expect(lines.map(({ source, valid }) => [source, valid])).toEqual([
      [join(folder, 'a.xml'), true],
      [join(folder, 'sub', 'b.xml'), false],
    ]);
  });

  it('goes on after a file that cannot be opened, and exits 2', async () => {
    const { code, lines } = await emsctl(['validate', 'missing.xml', INTERVENTION_FILE, '--json']);
    expect([code, lines.map(({ valid }) => valid)]).toEqual([2, [false, true]]);
  });

  it('does not pass an empty folder', async () => {
    expect((await emsctl(['validate', temporaryFolder()])).code).toBe(2);
  });

  it('is silent under -q but for errors', async () => {
    expect(await emsctl(['validate', '-q', INTERVENTION_FILE])).toMatchObject({
      code: 0,
      stdout: '',
      stderr: '',
    });
    expect(await emsctl('validate -q -', { input: '<a' })).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('xml/syntax'),
    });
  });

  it.each([
    ['m.xml', '<a>\n<b></a>', 'xml/syntax', 2],
    ['m.xml', '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 'xml/doctype', 1],
    ['m.xml', '<unknown/>', 'input/unknown-kind', 1],
    ['m.json', '{\n"unitId": }', 'json/syntax', 2],
    ['m.json', '{"a": 1,\n"a": 2}', 'json/duplicate-key', 2],
    ['m.yaml', 'a: 1\n b: [', 'yaml/syntax', 1],
    ['m.xml', ' \n', 'input/empty', undefined],
  ])('%s holding %j is %s', async (name, content, code, line) => {
    const result = await emsctl(['validate', temporaryFile(name, content), '--json']);
    expect([result.code, result.json.findings[0].code, result.json.findings[0].line]).toEqual([
      1,
      code,
      line,
    ]);
    expect(result.json.findings[0].hint).toBeTruthy();
  });

  it('never lets a control character reach the terminal', async () => {
    const input = '{"eventNumber": "\\u001b[2J\x9B\u202E", "\\u001b]0;x": 1}';
    for (const command of [
      'validate -',
      'inspect -',
      'validate - --json',
      'smureg save - --dry-run',
    ]) {
      const { stdout, stderr } = await emsctl(command, { input });
      expect(stdout + stderr).toContain('u001b');
      expect(stdout + stderr).not.toMatch(/[\x1B\x9B\u202E]/);
    }
  });

  it('colours only when asked to', async () => {
    const coloured = async (env) =>
      (await emsctl(['validate', INTERVENTION_FILE], { env })).stdout.includes('\x1B[');
    expect([
      await coloured({}),
      await coloured({ FORCE_COLOR: '1' }),
      await coloured({ FORCE_COLOR: '1', NO_COLOR: '1' }),
    ]).toEqual([false, true, false]);
  });
});
