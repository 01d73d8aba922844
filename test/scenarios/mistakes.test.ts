import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { temporaryFile } from '../support/temporary.js';
import { POST, scenario, useRecorder } from './support.js';

const recorder = useRecorder();
const SAVE = 'smureg save --template smureg/intervention';

/** A sound first step on lines 3 and 4, so that the mistake is on line 5 or later. */
const after = (steps) =>
  scenario(`\nsteps:\n  - run: ${POST} --vehicle-id 1\n    capture: { first: id }\n${steps}`);

describe('a mistake is found before anything is sent, with its line', () => {
  it.each([
    ['  - run: smureg sav', 'scenario/command', 5, 17, 'did you mean save?'],
    ['  - run: smurge save', 'scenario/command', 5, 10, 'did you mean smureg?'],
    ['  - run: smureg', 'scenario/command', 5, 10, 'add save, delete or alive'],
    ['  - run: smureg save --templte x', 'scenario/command', 5, 22, 'did you mean --template?'],
    ['  - run: smureg save --template smureg/intervenion', 'scenario/command', 5, 10, 'did you'],
    [`  - run: ${SAVE} --live`, 'scenario/command', 5, 53, 'emsctl run --live'],
    ['  - run: profile use prod', 'scenario/command', 5, 10, 'before or after'],
    ['  - run: log list --limit many', 'scenario/command', 5, 19, 'emsctl log list --help'],
    ['  - run: smureg save\n    file: absent.yaml', 'scenario/command', 5, 10, 'check the path'],
    [`  - run: ${SAVE} --event-number 40253670001`, 'smureg/event-number', 5, 68, 'PPYYDDDZZZZ'],
    [
      `  - run: ${SAVE}\n    input:\n      unitId: \${first}\n      sight: OVL`,
      'smureg/schema',
      8,
      7,
      '',
    ],
    [
      `  - run: ${SAVE}\n    input:\n      location:\n        latitude: north`,
      'smureg/schema',
      8,
      19,
      '',
    ],
    ['  - run: smureg save\n    input: |\n      <a>\n        <b></a>', 'xml/syntax', 8, 12, '</b>'],
    ['  - run: emsr sheets --from {{noww}}', 'input/placeholder', 5, 29, 'did you mean now?'],
    ['  - run: explain ${frist}', 'scenario/variable', 5, 18, 'did you mean first?'],
    ['  - run: explain ${x}\n    capture: { x: code }', 'scenario/variable', 5, 18, 'too late'],
    ['  - run: explain\n    if: nothing', 'scenario/variable', 6, 9, 'declare it'],
    ['  - run: explain\n    needs: save', 'scenario/schema', 6, 12, 'id: save'],
    ['  - run: explain\n    expct: refused', 'scenario/schema', 6, 5, 'did you mean expect?'],
    ['  - run: explain\n    expect: refuse', 'scenario/schema', 6, 13, 'did you mean refused?'],
    ['  - run: explain\n    expect: { within: soon }', 'scenario/schema', 6, 23, '30s'],
    ['  - run: explain\n    where: { a: { matches: "(" } }', 'scenario/schema', 6, 28, 'contains'],
    ['  - run: explain\n    where: { a: { b: 1 } }', 'scenario/schema', 6, 19, 'oneOf'],
    ['  - run: explain "open', 'scenario/schema', 5, 10, 'close it'],
    ['  - run: explain\n    sleep: 1s', 'scenario/schema', 6, 5, 'two steps'],
    ['  - sleep: 1s\n    expect: refused', 'scenario/schema', 6, 5, 'leave it out'],
    ['  - wait: messages', 'scenario/schema', 5, 11, 'did you mean message?'],
    ['  - name: idle', 'scenario/schema', 5, 5, 'run, wait, fault or sleep'],
    ['settings: { retrys: 0 }', 'scenario/schema', 5, 13, 'did you mean retries?'],
    ['settings: { timeout: soon }', 'scenario/schema', 5, 22, '30s'],
  ])('%j', async (steps, code, line, column, hint) => {
    const result = await emsctl(['run', after(steps), '--json'], { env: recorder.env });
    expect(result.json.findings).toMatchObject([
      { code, line, column, hint: expect.stringContaining(hint) },
    ]);
    expect(result.code).toBe(1);
    expect(recorder.bodies).toEqual([]);
  });

  it('reports several at once, each with its code frame', async () => {
    const { stderr } = await emsctl(['run', after('  - run: smureg sav\n  - run: hub snd')], {
      env: recorder.env,
    });
    expect(stderr).toMatch(/scenario\.yaml:5:17[^]*smureg sav[^]*\^\^\^[^]*scenario\.yaml:6:14/);
    expect(stderr).toContain('Nothing was sent.');
  });

  it.each([
    ['steps: [{ run: explain }]', 'scenario/version', 'version: 1'],
    ['version: 2\nsteps: [{ future: 1 }]', 'scenario/version', 'upgrade'],
    ['version: 1\nsteps: []', 'scenario/schema', '- run:'],
    ['eventNumber: 1', 'scenario/schema', 'run crash --show'],
    ['version: 1\nsteps: [', 'yaml/syntax', 'indent'],
  ])('refuses the file %j', async (text, code, hint) => {
    const { json } = await emsctl(['run', temporaryFile('s.yaml', text), '--json']);
    expect(json.findings).toMatchObject([{ code, hint: expect.stringContaining(hint) }]);
    expect((await emsctl(['explain', code])).code).toBe(0);
  });
});

describe('what is no mistake', () => {
  it.each([
    ['a captured value in a checked field', `  - run: ${SAVE} --event-number \${first}`],
    ['a captured value in a parsed flag', '  - run: log list --limit ${first}'],
    ['a message that is to be invalid', `  - run: ${SAVE} --event-number 1\n    expect: invalid`],
    ['a file that a step will write', '  - run: smureg save later.xml\n    precheck: false'],
    [
      'an update of an earlier insert',
      '  - run: ecall insert --template crash --incident 7\n  - run: ecall update --incident 7',
    ],
  ])('%s', async (_, steps) => {
    const result = await emsctl(['run', after(steps), '--dry-run'], { env: recorder.env });
    expect(result.stderr).toContain('No mistakes');
    expect(recorder.bodies).toEqual([]);
  });
});

describe('nothing is sent either', () => {
  it.each([
    [
      'variables:\n  unit: { help: your unit }\nsteps:\n  - run: explain ${unit}',
      'unit (your unit)',
    ],
    [`steps:\n  - run: ${POST} --vehicle-id 1\n  - fault: --drop`, 'only the sandbox takes faults'],
    ['steps:\n  - run: explain\n    if: sandbox', 'no step would run'],
    [`steps:\n  - run: ${POST} --vehicle-id 1\n    profile: absent`, 'no profile is named'],
  ])('for %j', async (text, said) => {
    const result = await emsctl(['run', scenario(`\n${text}`)], { env: recorder.env });
    expect(result.stderr).toContain(said);
    expect(result.code).not.toBe(0);
    expect(recorder.bodies).toEqual([]);
  });
});
