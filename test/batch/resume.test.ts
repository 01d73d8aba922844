import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { rabbitmq } from '../hub/test-hub.js';
import { emsctl, spawnEmsctl, useSandbox } from '../support/cli.js';
import { describeWith } from '../support/needs.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';
import { available, fleetDesk, HOSPITAL, interventions, outcomes } from './fixtures.js';

/** Runs the batch with the credentials refused from its nth row on, then lets them in again. */
async function stopAt(desk, nth, ...flags) {
  let count = 0;
  desk.answer = () => (++count < nth ? 200 : 401);
  await desk.send(...flags);
  desk.answer = () => 200;
  desk.take();
}

describe('--resume', () => {
  it('sends the rest, and then nothing', async () => {
    const desk = await fleetDesk(available(...'abcd'));
    await stopAt(desk, 3);
    const { code, lines } = await desk.send('--resume', '--json');
    expect([code, desk.take()]).toEqual([0, ['c', 'd']]);
    expect(lines.map(({ skipped }) => skipped)).toEqual([true, true, undefined, undefined]);
    const again = await desk.send('--resume');
    expect([again.code, again.stdout, desk.take()]).toEqual([0, '', []]);
    expect(again.stderr).toContain('4 accepted earlier');
  });

  it('counts rows that are the same', async () => {
    const desk = await fleetDesk(available(...'aaaaa'));
    await stopAt(desk, 3);
    await stopAt(desk, 2, '--resume');
    await desk.send('--resume');
    expect(desk.take()).toEqual(['a', 'a']);
  });

  it('knows rows that moved, in a file that was corrected and saved another way', async () => {
    const desk = await fleetDesk('unit,status\na,available\nb,asleep\nc,available\n');
    await stopAt(desk, 9, '--keep-going');
    const path = temporaryFile(
      'new.csv',
      'Fleet\nStatus;Unit\navailable;c\nretired;b\navailable;a\n',
    );
    await emsctl([...desk.args(path), '--resume'], { env: desk.env });
    expect(desk.take()).toEqual(['b']);
  });

  it('knows a batch from stdin', async () => {
    const desk = await fleetDesk(available(...'abc'));
    await stopAt(desk, 3);
    await emsctl([...desk.args('-'), '--resume'], {
      env: desk.env,
      input: readFileSync(desk.path),
    });
    expect(desk.take()).toEqual(['c']);
  });

  it('does not count what an earlier, finished run sent', async () => {
    const desk = await fleetDesk(available(...'abc'));
    await desk.send();
    desk.write(available(...'abcd'));
    await stopAt(desk, 2);
    await desk.send('--resume');
    expect(desk.take()).toEqual(['b', 'c', 'd']);
    await stopAt(desk, 3);
    await desk.send('--resume');
    expect(desk.take()).toEqual(['c', 'd']);
  });

  it('still counts an unfinished run that was started over by mistake', async () => {
    const desk = await fleetDesk(available(...'abc'));
    await stopAt(desk, 3);
    await stopAt(desk, 1);
    await desk.send('--resume');
    expect(desk.take()).toEqual(['c']);
  });

  it('sends everything to another receiver, and refuses other fields', async () => {
    const desk = await fleetDesk(available(...'abc'));
    await stopAt(desk, 3);
    expect([(await desk.send('--resume', '--ems-id', '7')).code, desk.take()]).toEqual([2, []]);
    await desk.send('--resume', '--division', 'south');
    expect(desk.take()).toEqual(['a', 'b', 'c']);
    await desk.send('--resume', '--user', 'other', '--rate', '1000');
    expect(desk.take()).toEqual(['c']);
  });

  it("does not let a late row undo a vehicle's newer status", async () => {
    const rows = [`a,en_route,${HOSPITAL}`, 'b,available,', `a,at_facility,${HOSPITAL}`];
    const desk = await fleetDesk(`unit,status,facility_id\n${rows.join('\n')}\n`);
    desk.answer = ({ status }) => (status === 'en_route' ? 'drop' : 200);
    expect((await desk.send('--now', '2026-03-01T10:00:00Z')).code).toBe(6);
    const [first, , third] = desk.vehicles.splice(0);
    desk.answer = () => 200;
    expect((await desk.send('--resume')).code).toBe(0);
    expect(desk.vehicles.splice(0)).toEqual([first, third]);
    await desk.send('--resume');
    expect(desk.take()).toEqual([]);
  });

  it('shows under --dry-run what it would send', async () => {
    const desk = await fleetDesk(available(...'abc'));
    await stopAt(desk, 3);
    const { lines } = await desk.send('--resume', '--dry-run', '--json');
    expect([lines.map(({ id }) => id), desk.take()]).toEqual([['c'], []]);
  });

  it('goes on after Ctrl-C', async () => {
    const desk = await fleetDesk(available(...'abc'));
    const { child, done } = spawnEmsctl([...desk.args(), '--rate', '1/h'], { env: desk.env });
    child.stdout.once('data', () => child.kill('SIGINT'));
    const { code, stderr } = await done;
    expect([code, stderr]).toEqual([130, expect.stringContaining('not sent: rows 3-4')]);
    await desk.send('--resume');
    expect(desk.take()).toEqual(['a', 'b', 'c']);
  });

  it('is refused for one message, which it would send again', async () => {
    const { code, stderr } = await emsctl('smureg alive --template alive --resume --dry-run');
    expect([code, stderr]).toEqual([2, expect.stringContaining('--resume is for a batch')]);
  });
});

describe('against the sandbox', () => {
  const sandbox = useSandbox('smureg,ecall');
  const stored = async () => (await sandbox.state()).smureg.interventions;

  it('1,000 interventions, killed twice and resumed, are each stored once', async () => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    const args = ['smureg', 'save', temporaryFile('day.csv', interventions(1000)), '--json'];
    for (const [row, ...flags] of [[300], [600, '--resume']]) {
      const { child, done } = sandbox.spawn([...args, ...flags], { env });
      child.stdout.on('data', (piece) => piece.includes(`"row":${row}`) && child.kill('SIGKILL'));
      expect((await done).code).toBe(null);
    }
    expect((await stored()).length).toBeLessThan(1000);
    const { code, lines } = await sandbox.run([...args, '--resume'], { env });
    expect([code, lines.length]).toEqual([0, 1000]);
    expect(lines.filter(({ skipped }) => skipped).length).toBeGreaterThanOrEqual(599);
    expect((await stored()).map(({ unitId }) => unitId)).toEqual(
      Array.from({ length: 1000 }, (_, index) => `U${index + 1}`),
    );
    const log = await sandbox.run('log list --json --limit 2000', { env });
    expect(log.lines.filter(({ service }) => service === 'ehealth')).toHaveLength(1);
  }, 240_000);

  it('a save that was stored as emsctl was killed is repeated, made-up values and all', async () => {
    const path = temporaryFile('two.jsonl', '{}\n{}\n');
    const args = ['smureg', 'save', path, '--template', 'intervention', '--json'];
    const before = (await stored()).length;
    await sandbox.run('sandbox fault --delay 60s --service smureg');
    const { child, done } = sandbox.spawn(args);
    await vi.waitFor(async () => expect(await stored()).toHaveLength(before + 1), 30_000);
    child.kill('SIGKILL');
    await done;
    const resumed = await sandbox.run([...args, '--resume']);
    expect(outcomes(resumed)).toEqual(['1 accepted', '2 accepted']);
    expect(resumed.json.message).toContain('stored by an earlier attempt');
    expect(await stored()).toHaveLength(before + 2);
  });

  it('a delete in doubt is listed and left, until log resend settles it', async () => {
    const path = temporaryFile('gone.csv', 'event,unit\n40260600002,A\n40260600003,A\n');
    const save = () => sandbox.run(['smureg', 'save', path, '--identifier', '1']);
    await save();
    await sandbox.run('sandbox fault --drop --service smureg');
    const remove = (...flags) => sandbox.run(['smureg', 'delete', path, '--json', ...flags]);
    expect(outcomes(await remove())).toEqual(['2 unknown', '3 accepted']);
    await save();
    const before = await stored();
    const { code, json, stderr } = await remove('--resume');
    expect([code, json.code, await stored()]).toEqual([6, 'batch/in-doubt', before]);
    expect(stderr).toContain('unknown: row 2');
    await sandbox.run(['log', 'resend', json.journalId]);
    expect((await remove('--resume')).code).toBe(0);
  });

  it('an eCall in doubt is not sent again', async () => {
    const path = temporaryFile('calls.jsonl', '{}\n{}\n');
    const insert = (...flags) =>
      sandbox.run(['ecall', 'insert', path, '--template', 'crash', '--json', ...flags]);
    await sandbox.run('sandbox fault --drop --service ecall');
    const [first, resumed] = [await insert(), await insert('--resume')];
    expect(outcomes(first)).toEqual(['1 unknown', '2 accepted']);
    expect(resumed.lines).toMatchObject(
      first.lines.map(({ id, outcome }) => ({ id, outcome, skipped: true })),
    );
  });
});

describeWith([rabbitmq], 'against the hub', () => {
  const sandbox = useSandbox('hub');

  it('each recipient of each row gets one message, in order', async () => {
    const rows = Array.from({ length: 60 }, (_, index) => `{"customContent":{"n":${index}}}\n`);
    const send = (count, ...flags) =>
      sandbox.run(
        ['hub', 'send', '-', '--to', 'fr.health.samuB,fr.health.samuA', '--json', ...flags],
        { input: rows.slice(0, count).join('') },
      );
    expect((await send(25)).code).toBe(0);
    const { code, lines } = await send(60, '--resume');
    expect([code, lines.length, lines.findIndex(({ skipped }) => !skipped)]).toEqual([0, 120, 50]);
    const heard = await sandbox.run('hub listen -p sandbox-b --count 60 --json');
    const numbers = [...heard.stdout.matchAll(/"n":(\d+)/g)].map(([, n]) => Number(n));
    expect([...new Set(numbers)]).toEqual(rows.map((_, index) => index));
    expect(heard.lines).toHaveLength(60);
  });
});
