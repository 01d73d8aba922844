import { expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { POST, scenario, statuses, useRecorder } from './support.js';

const recorder = useRecorder();
const run = (text) => emsctl(['run', scenario(text), '--json'], { env: recorder.env });

it.each([
  ['accepted', true],
  ['[refused, unknown]', false],
  ['{ code: error }', false],
  ['{ values: { id: 0123 } }', true],
  ['{ values: { id: 123 } }', false],
  ['{ values: { data.httpStatus: 200.0 } }', true],
  ['{ values: { data.httpStatus: [201, 204] } }', false],
  ['{ values: { data.httpStatus: { atLeast: 200, atMost: 299 } } }', true],
  ['{ values: { data.httpStatus: { atLeast: 200, atMost: 199 } } }', false],
  ['{ values: { id: { not: 1 } } }', true],
  ['{ values: { idd: { not: 1 } } }', false],
  ['{ values: { id: { matches: ^0\\d+$ } } }', true],
  ['{ values: { id: { contains: 9 } } }', false],
  ['{ values: { code: { exists: false }, hint: null } }', true],
  ['{ values: { constructor: { exists: true } } }', false],
  ['{ values: { data.errors: { count: 0 } } }', true],
  ["{ values: { 'findings[*].severity': warning } }", true],
  ["{ values: { 'findings[*].severity': error } }", false],
  ['{ findings: smureg/schema }', false],
  ['{ rows: 1, within: 10m }', true],
  ['{ rows: { atLeast: 2 } }', false],
])('expect: %s', async (expected, passes) => {
  const result = await run(
    `\nsteps:\n  - run: ${POST} --vehicle-id 0123 --latitude 1\n    expect: ${expected}`,
  );
  expect([result.code, result.json.status]).toEqual(passes ? [0, 'passed'] : [1, 'failed']);
});

it('says what was expected, what came, and at which line', async () => {
  recorder.reply = '{"error": "no such unit"}';
  const path = scenario(`\nsteps:\n  - run: ${POST} --vehicle-id 1\n    expect: accepted`);
  const { stdout } = await emsctl(['run', path], { env: recorder.env });
  expect(stdout).toMatch(
    /expected accepted, got refused error\n.*scenario\.yaml:4\n.*no such unit/,
  );
  expect(stdout).toMatch(/emsctl log show [0-9a-f]{8}-1/);
});

it('holds values against every row that where picks, and needs one', async () => {
  const result = await run(`
keepGoing: true
steps:
  - run: template list
    where: { command: smureg save }
    expect: { rows: 1, values: { name: smureg/intervention } }
  - run: template list
    expect: { values: { name: smureg/intervention } }
  - run: template list
    where: { name: absent }
  - run: template list
    capture: { x: absent }
  - run: explain \${x}`);
  expect(statuses(result)).toEqual(['passed', 'failed', 'failed', 'failed', 'skipped']);
});

it('fails a step that takes longer than it may', async () => {
  const { json } = await run(
    `\nsteps:\n  - run: ${POST} --vehicle-id 1\n    expect: { within: 1ms }`,
  );
  expect(json.checks.at(-1)).toMatchObject({ what: 'time', passed: false });
});
