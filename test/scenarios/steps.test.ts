import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { emsctl, spawnEmsctl } from '../support/cli.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { filesIn, POST, scenario, statuses, useRecorder } from './support.js';

const recorder = useRecorder();
const run = (text, flags = [], env = {}) =>
  emsctl(['run', scenario(text), '--json', ...flags], { env: { ...recorder.env, ...env } });
const sentIds = () => recorder.bodies.map(({ vehicles }) => vehicles[0].vehicle_id);

describe('input', () => {
  it('comes from flags, inline fields, inline text and a file beside the scenario', async () => {
    const path = scenario(`
steps:
  - run: emsctl ${POST} --vehicle-id "a b"
  - run: ${POST}
    input: { vehicle_id: 0123, lat: 40.50, long: -74.10 }
  - run: [emresource, ambulance, --ems-id, '1', --ems-name, It's "ours", --status, retired]
    input: |
      { "vehicle_id": "12E3" }
  - run: ${POST}
    file: unit.yaml`);
    writeFileSync(join(dirname(path), 'unit.yaml'), 'vehicle_id: from-file');
    expect((await emsctl(['run', path], { env: recorder.env })).code).toBe(0);
    expect(sentIds()).toEqual(['a b', '0123', '12E3', 'from-file']);
    expect(recorder.bodies[1].vehicles[0]).toMatchObject({ lat: '40.50', long: '-74.10' });
    expect(recorder.bodies[2].ems_name).toBe('It\'s "ours"');
  });

  it("keeps a variable's value as one text, wherever it is put", async () => {
    const odd = '--live "x" \\ <&> ${unit} {{now}}';
    const result = await run(
      `
variables: { unit: }
steps:
  - run: ${POST} --vehicle-id \${unit}
  - run: ${POST}
    input: { vehicle_id: '\${unit}' }
  - run: ${POST}
    input: '{ "vehicle_id": "\${unit}" }'
  - run: ${POST} --vehicle-id $\${unit}
  - run: smureg delete --dry-run --event-number 40260600001
    input: |
      <s:DeleteInterventionRequest xmlns:s="urn:be:fgov:ehealth:smuregsdsws:protocol:v1">
        <messageId>1</messageId><originator>C100</originator>
        <eventNumber>40260600001</eventNumber><unitId>\${unit}</unitId>
      </s:DeleteInterventionRequest>
    expect: { values: { data.body: { contains: '"x" \\ &lt;&amp;&gt; $' } } }`,
      ['--var', `unit=${odd}`],
    );
    expect(statuses(result)).toEqual(Array(5).fill('passed'));
    expect(sentIds()).toEqual([odd, odd, odd, '${unit}']);
  });

  it('keeps the type of a bare variable, and makes text of a quoted one', async () => {
    const result = await run(
      `
variables: { speed: 1 }
steps:
  - run: hub send --dry-run --to fr.health.b --client-id fr.health.a
    input:
      customContent:
        bare: \${speed}
        quoted: '\${speed}'
    expect: { values: { data.body: { matches: '"bare": ?48,\\s*"quoted": ?"48"' } } }`,
      ['--var', 'speed=48'],
      { EMSCTL_ENDPOINT: undefined },
    );
    expect(statuses(result)).toEqual(['passed']);
  });
});

describe('variables', () => {
  const text = `\nvariables: { unitId: usual }\nsteps:\n  - run: ${POST} --vehicle-id \${unitId}`;

  it('come from --var, then the environment, then --vars, then the default', async () => {
    const file = ['--vars', temporaryFile('vars.yaml', 'unitId: 007')];
    const env = { EMSCTL_VAR_UNIT_ID: 'environment' };
    await run(text, [...file, '--var', 'unit-id=flag'], env);
    await run(text, file, env);
    await run(text, file);
    await run(text);
    expect(sentIds()).toEqual(['flag', 'environment', '007', 'usual']);
  });

  it('must exist to be given', async () => {
    expect(await run(text, ['--var', 'unit=1'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('did you mean unitId?'),
    });
    const { json } = await run(text, ['--vars', temporaryFile('vars.yaml', '\nunti: 1')]);
    expect(json.findings).toMatchObject([{ code: 'scenario/variable', line: 2 }]);
  });

  it('are made up afresh, unless there is a seed', async () => {
    const generated = text.replace('usual', "'T{{digits 12}}'");
    for (const flags of [[], [], ['--seed', '1'], ['--seed', '1']]) await run(generated, flags);
    expect(new Set(sentIds()).size).toBe(3);
  });

  it('are captured for later steps, unless they were given', async () => {
    const capturing = `
variables: { last: }
steps:
  - run: ${POST} --vehicle-id a
    capture: { last: id, status: data.httpStatus }
  - run: ${POST} --vehicle-id \${last}-\${status}`;
    await run(capturing);
    await run(capturing, ['--var', 'last=given']);
    expect(sentIds()).toEqual(['a', 'a-200', 'a', 'given-200']);
  });
});

describe('after a failure', () => {
  const text = `
variables: { extra: false }
steps:
  - { id: a, run: ${POST} --vehicle-id a, expect: refused }
  - { run: ${POST} --vehicle-id b }
  - { run: ${POST} --vehicle-id c, needs: a, always: true }
  - { run: ${POST} --vehicle-id d, always: true }
  - { run: ${POST} --vehicle-id e, if: extra }
  - { sleep: 1ms, always: true }`;

  it('only the steps that always run are sent', async () => {
    const result = await run(text);
    expect(statuses(result)).toEqual([
      'failed',
      'skipped',
      'skipped',
      'passed',
      'skipped',
      'passed',
    ]);
    expect(sentIds()).toEqual(['a', 'd']);
  });

  it('--keep-going sends what does not need the failed step', async () => {
    expect((await run(text, ['--keep-going', '--var', 'extra=true'])).code).toBe(1);
    expect(sentIds()).toEqual(['a', 'b', 'd', 'e']);
  });

  it('refused credentials are not tried again and again', async () => {
    recorder.reply = '{"error": "You must specify a username and password"}';
    const result = await run(text.replaceAll(', always: true', ''), ['--keep-going']);
    expect([result.json.outcome, sentIds()]).toEqual(['unauthenticated', ['a']]);
  });

  it('a missing setting ends the run with exit 2', async () => {
    const result = await run(text, ['--keep-going'], { EMSCTL_PASSWORD: undefined });
    expect(result.code).toBe(2);
    expect(result.lines.slice(0, 2)).toMatchObject([
      { status: 'failed', hint: expect.stringContaining('EMSCTL_PASSWORD') },
      { status: 'skipped' },
    ]);
  });

  it('Ctrl-C sends nothing more, and still leaves the evidence', async () => {
    const folder = temporaryFolder();
    const { child, done } = spawnEmsctl(['run', scenario(text), '--evidence', folder], {
      env: recorder.env,
    });
    recorder.onRequest = () => child.kill('SIGINT');
    expect((await done).code).toBe(130);
    expect(sentIds()).toEqual(['a']);
    expect(JSON.parse(filesIn(folder)['results.json'])).toMatchObject({
      passed: false,
      steps: [{ outcome: 'unknown' }, ...Array(5).fill({ status: 'skipped' })],
    });
  });
});

it('takes a setting from the step, then from run, then from the scenario', async () => {
  const text = `
settings: { division: scenario }
steps:
  - run: ${POST} --vehicle-id 1
  - run: ${POST} --vehicle-id 1 --division step`;
  const divisions = async (flags) => {
    const folder = temporaryFolder();
    await run(text, [...flags, '--evidence', folder]);
    const { steps } = JSON.parse(filesIn(folder)['results.json']);
    return steps.map(({ exchanges }) => exchanges[0].request.target.split('/').at(-1));
  };
  expect(await divisions([])).toEqual(['scenario', 'step']);
  expect(await divisions(['--division', 'run'])).toEqual(['run', 'step']);
});
