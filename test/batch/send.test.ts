import { appendFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Pace } from '../../src/commands/batch/pace.js';
import { depthOf } from '../../src/commands/batch/run.js';
import { emsctl } from '../support/cli.js';
import { describeWith, tool } from '../support/needs.js';
import { deadPort } from '../support/servers.js';
import { temporaryFile } from '../support/temporary.js';
import { openTerminal } from '../support/terminal.js';
import { available, dryRun, fleetDesk, outcomes, SENDER } from './fixtures.js';

const ONE_BAD = 'unit,status\na,available\nb,asleep\nc,available\n';

describe('a batch', () => {
  it('goes in order, with a line for each row and a summary', async () => {
    const desk = await fleetDesk(available('a', 'b', 'c'));
    const { code, stdout, stderr } = await desk.send();
    expect([code, desk.take()]).toEqual([0, ['a', 'b', 'c']]);
    expect(stdout).toMatch(/^accepted row 2 a: .*\naccepted row 3 b: .*\naccepted row 4 c: .*\n$/);
    expect(stderr).toMatch(/^3 rows in .*: 3 accepted\n$/);
  });

  it('keeps to one connection', async () => {
    const desk = await fleetDesk(available(...'abcdefgh'));
    await desk.send();
    expect(desk.ports.size).toBe(1);
  });

  it('sends nothing when one row is invalid, and shows its cell', async () => {
    const desk = await fleetDesk(ONE_BAD);
    const { code, stderr } = await desk.send();
    expect([code, desk.take()]).toEqual([1, []]);
    expect(stderr).toContain('fleet.csv:3:3\n   |\n 3 | b,asleep\n   |   ^^^^^^');
    expect(stderr).toMatch(/1 of 3 rows is invalid; nothing was sent\n.*row 3.*--keep-going/);
    expect(outcomes(await desk.send('--json'))).toEqual(['3 invalid']);
  });

  it('sends the others under --keep-going, and exits with its highest code', async () => {
    const desk = await fleetDesk(ONE_BAD);
    desk.answer = ({ vehicle_id }) => (vehicle_id === 'a' ? 400 : 200);
    const result = await desk.send('--keep-going', '--json');
    expect(outcomes(result)).toEqual(['2 refused', '3 invalid', '4 accepted']);
    expect([result.code, desk.take()]).toEqual([3, ['a', 'c']]);
  });

  it('sends an invalid row under --no-validate', async () => {
    const desk = await fleetDesk(ONE_BAD);
    expect([(await desk.send('--no-validate')).code, desk.vehicles[1].status]).toEqual([
      0,
      'asleep',
    ]);
  });

  it('shows a finding that every row has for the first few only', async () => {
    const desk = await fleetDesk(`unit,status\n${'a,asleep\n'.repeat(50)}`);
    const { stderr } = await desk.send();
    expect(stderr.match(/-->/g)).toHaveLength(20);
    expect(stderr).toContain('and 30 more of error[emresource/code-list]');
  });

  it('stops when the credentials are refused, and says what was not sent', async () => {
    const desk = await fleetDesk(available(...'abcd'));
    desk.answer = ({ vehicle_id }) => (vehicle_id === 'a' ? 200 : 401);
    const { code, stderr, lines } = await desk.send('--json');
    expect([code, desk.take()]).toEqual([4, ['a', 'b']]);
    expect(lines.slice(2).map((line) => line.code)).toEqual(['batch/not-sent', 'batch/not-sent']);
    expect(stderr).toMatch(/not sent: rows 4-5\n.*--resume/);
  });

  it('stops when the service cannot be reached', async () => {
    const desk = await fleetDesk(available(...'abc'));
    const endpoint = `http://127.0.0.1:${await deadPort()}`;
    const { code, lines } = await desk.send('--json', '--endpoint', endpoint);
    expect([code, ...lines.map((line) => line.code)].join(' ')).toBe(
      '5 transport/connect batch/not-sent batch/not-sent',
    );
  });

  it('goes on after a passing failure, but not after three in a row', async () => {
    const desk = await fleetDesk(available(...'abcdefg'));
    desk.answer = ({ vehicle_id }) => (vehicle_id === 'b' ? 200 : 503);
    expect([(await desk.send()).code, desk.take().join('')]).toEqual([5, 'abcde']);
  });

  it('stops when its file changes on the way', async () => {
    const desk = await fleetDesk(available('a', 'b', `${'\n'.repeat(70_000)}c`));
    desk.answer = () => (appendFileSync(desk.path, 'd,available\n'), 200);
    const { code, stderr } = await desk.send();
    expect([code, desk.take()]).toEqual([2, ['a', 'b']]);
    expect(stderr).toContain('changed while it was being read');
  });

  it('has several rows under way with --parallel, and their results in order', async () => {
    const desk = await fleetDesk(available(...'abcd'));
    const held = [];
    desk.answer = ({ vehicle_id }) =>
      vehicle_id === 'a'
        ? 200
        : new Promise((resolve) => {
            if (held.unshift(resolve) === 3) for (const release of held) release(200);
          });
    const { code, lines } = await desk.send('--parallel', '3', '--json');
    expect([code, lines.map(({ id }) => id).join('')]).toEqual([0, 'abcd']);
  });

  it('refuses --parallel beyond loopback', () => {
    const remote = new URL('https://service.invalid');
    expect(() => depthOf({}, remote, 2)).toThrow(/--parallel is for loopback/);
    expect([depthOf({}, remote, 1), depthOf({ pipelineDepth: 9 }, remote, 2)]).toEqual([1, 2]);
  });

  it('waits between rows under --rate, until it is interrupted', async () => {
    const [pace, stopping] = [new Pace(1 / 3600), new AbortController()];
    await pace.wait(stopping.signal);
    const second = pace.wait(stopping.signal).then(() => 'gone');
    const soon = new Promise((resolve) => setImmediate(resolve, 'waiting'));
    expect(await Promise.race([second, soon])).toBe('waiting');
    stopping.abort();
    expect(await second).toBe('gone');
  });

  it.each(['--rate 0', '--rate fast', '--parallel 0', '-i'])('refuses %s', async (flags) => {
    expect((await dryRun(available('a'), { flags: flags.split(' ') })).code).toBe(2);
  });

  it('may be larger than one message, even on stdin', async () => {
    const line = `{"unit":"a","status":"available"}${' '.repeat(1024 * 1024)}\n`;
    const { code, vehicles } = await dryRun(line.repeat(33), { name: '-' });
    expect([code, vehicles.length]).toEqual([0, 33]);
  });
});

describe('a list', () => {
  const [first, second] = ['U1', 'U2'].map((unit) => ({ eventNumber: '40260600001', unit }));
  const remove = (input) => emsctl('smureg delete - --dry-run --json', { input });

  it.each([
    ['a JSON list', JSON.stringify([first, second])],
    ['a YAML list', '- event: 40260600001\n  unit: U1\n- event: 40260600001\n  unit: U2\n'],
    ['YAML documents', 'event: 40260600001\nunit: U1\n---\nevent: 40260600001\nunit: U2\n'],
  ])('of SMUREG messages is a batch, as %s', async (_, input) => {
    const { lines } = await remove(input);
    expect(lines.map(({ row, data }) => row + /<unitId>(\w+)/.exec(data.body)[1])).toEqual([
      '1U1',
      '2U2',
    ]);
    expect(lines[0].id).not.toBe(lines[1].id);
  });

  it('is invalid when it is empty, or for the hub', async () => {
    expect((await remove('[]')).code).toBe(1);
    const hub = await emsctl('hub send - --to fr.health.b --dry-run --json', { input: '[{}, {}]' });
    expect(hub.lines).toMatchObject([{ outcome: 'invalid', code: 'hub/schema' }]);
  });

  it('of vehicles is one message', async () => {
    const fleet = ['a', 'b'].map((unit) => ({ unit, status: 'available' }));
    const { lines, vehicles } = await dryRun(JSON.stringify(fleet), { name: '-' });
    expect([lines.length, vehicles.length]).toEqual([1, 2]);
  });

  it('is validated item by item', async () => {
    const input = JSON.stringify([first, { ...second, eventNumber: '1' }]);
    expect((await emsctl('validate - --json', { input })).lines).toMatchObject([
      { row: 1, kind: 'smureg', valid: true },
      { row: 2, kind: 'smureg', valid: false },
    ]);
  });
});

describe('validate', () => {
  it('knows a CSV file by its header, and judges each row', async () => {
    const path = temporaryFile('fleet.csv', ONE_BAD);
    const { code, lines } = await emsctl(['validate', path, '--json']);
    expect([code, lines]).toMatchObject([
      1,
      [2, 3, 4].map((row) => ({ source: path, row, kind: 'emresource', valid: row !== 3 })),
    ]);
  });

  it('does not take a row with few cells for a smaller message', async () => {
    const input = 'eventNumber,unitId,identifier\n40260600001,U1,\n';
    const { json } = await emsctl('validate - --json', { input });
    expect(json.findings).toMatchObject([
      { message: 'row 2, column "identifier": the cell is empty' },
    ]);
  });

  it('goes on after a malformed line', async () => {
    const good = '{"eventNumber":"40260600001","unitId":"U1"}';
    const { lines } = await emsctl('validate - --json', { input: `${good}\n{"a":\n\n${good}` });
    expect(lines).toMatchObject([
      { row: 1, valid: true },
      { row: 2, findings: [{ code: 'json/syntax', line: 2 }] },
      { row: 4, valid: true },
    ]);
  });
});

it('fills nested fields from their flags or paths', async () => {
  const input =
    'event,unit,identifier,Street,location.latitude,lng\n40260600001,U1,1,Kaai,51,3.7\n';
  const { stdout } = await emsctl(['smureg', 'save', '-', '--dry-run', ...SENDER], { input });
  expect(stdout.replace(/\s+/g, '')).toContain(
    '<longitude>3.7</longitude><latitude>51</latitude><street1><name>Kaai</name>',
  );
});

it('tells the hub to use JSON Lines in place of CSV', async () => {
  const path = temporaryFile('cases.csv', 'a,b\n1,2\n');
  const { json } = await emsctl(['hub', 'send', path, '--dry-run', '--json']);
  expect(json.code).toBe('csv/unsupported');
});

describeWith([tool('tmux')], 'at a terminal', () => {
  it('a bar shows how far it is, and is gone at the end', async () => {
    const desk = await fleetDesk(available('a', 'b'));
    let release;
    const held = new Promise((resolve) => (release = resolve));
    desk.answer = ({ vehicle_id }) => (vehicle_id === 'a' ? 200 : held);
    const words = desk.args().map((word) => `'${word}'`);
    const terminal = openTerminal(`emsctl ${words.join(' ')}`, desk.env);
    await terminal.sees(/accepted row 2 a.*\nSending \[#{12}-{12}\] 1 of 2/);
    release(200);
    await terminal.sees(/\naccepted row 3 b.*\n2 rows in .*: 2 accepted *\nexit code 0/);
    expect(terminal.screen()).not.toContain('Sending');
  });
});
