import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { timingsOf } from '../../src/commands/run/evidence/timings.js';
import { emsctl } from '../support/cli.js';
import { temporaryFolder } from '../support/temporary.js';
import { filesIn, POST, scenario, useRecorder } from './support.js';

const recorder = useRecorder();
const run = (text, folder) =>
  emsctl(['run', scenario(text), '--evidence', folder], { env: recorder.env });
const ONE_STEP = `\nsteps:\n  - name: Déjà ../vu\n    run: ${POST} --vehicle-id 7`;

it('writes results, timings, and each request and answer as it was', async () => {
  recorder.reply = '{"updated": 1}';
  const folder = join(temporaryFolder(), 'new', 'folder');
  expect((await run(ONE_STEP, folder)).stderr).toContain('report.html');
  const files = filesIn(folder);
  const [request, answer] = ['request', 'answer'].map(
    (side) => `exchanges/01-deja-vu/1-${side}.json`,
  );
  expect(Object.keys(files).sort()).toEqual([
    answer,
    request,
    'junit.xml',
    'report.html',
    'results.json',
    'timings.csv',
  ]);
  expect(JSON.parse(files[request])).toEqual(recorder.bodies[0]);
  expect(files[answer]).toBe(recorder.reply);
  const exchange = {
    durationMs: expect.any(Number),
    request: { file: request, headers: { Authorization: '***' } },
    answer: { file: answer, status: 'HTTP 200 OK' },
  };
  expect(JSON.parse(files['results.json'])).toMatchObject({
    version: 1,
    passed: true,
    timings: [{ operation: 'emresource ambulance', answers: 1 }],
    steps: [{ status: 'passed', outcome: 'accepted', exchanges: [exchange] }],
  });
  expect(files['timings.csv']).toMatch(
    /\r\n1,Déjà ..\/vu,passed,emresource,ambulance,7,\S+Z,\d+\r\n$/,
  );
});

it('makes a page of its own tags only, whatever a scenario or a server says', async () => {
  const odd = '</pre><script src=x></script><img src=x onerror=y>&lt;';
  recorder.reply = JSON.stringify({ error: `${odd}\u202e` });
  const folder = temporaryFolder();
  await run(
    `
name: '${odd}'
description: '${odd}'
variables: { odd: '${odd}' }
steps:
  - name: '=${odd}'
    run: ${POST} --vehicle-id \${odd}
    expect: { code: '${odd}' }`,
    folder,
  );
  const files = filesIn(folder);
  const page = files['report.html'];
  const tags = new Set([...page.matchAll(/<([a-z]\w*)/g)].map(([, name]) => name));
  expect([...tags].filter((tag) => /script|img|link|iframe/.test(tag))).toEqual([]);
  expect(page.match(/<pre>/g)).toHaveLength(page.match(/<\/pre>/g).length);
  expect(page).toContain(
    '&lt;/pre&gt;&lt;script src=x&gt;&lt;/script&gt;&lt;img src=x onerror=y&gt;&amp;lt;',
  );
  expect(page).not.toMatch(/href="[^#]|url\(|\u202e/);
  expect(files['timings.csv']).toContain("'=</pre>");
});

it('sends nothing when the folder holds something already', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'report.html'), 'earlier');
  const { code, stderr } = await run(ONE_STEP, folder);
  expect([code, stderr, recorder.bodies]).toEqual([2, expect.stringContaining('not empty'), []]);
  expect(filesIn(folder)).toEqual({ 'report.html': 'earlier' });
});

it('takes the median over the answered requests of an operation', () => {
  const exchanges = [40, 10, undefined, 100, 20].map((durationMs) => ({
    service: 'a',
    operation: 'b',
    durationMs,
  }));
  expect(timingsOf({ steps: [{ exchanges }] })).toEqual([
    { operation: 'a b', answers: 4, fastestMs: 10, medianMs: 30, slowestMs: 100 },
  ]);
});
