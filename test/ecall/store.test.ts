import { mkdtempSync, readdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { findHome } from '../../src/store/home.js';
import { IncidentStore } from '../../src/store/incidents.js';

function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'emsctl-incidents-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const open = (production = false) =>
    new IncidentStore(findHome({ EMSCTL_HOME: folder }), production);
  const everything = () =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const age = (days) => {
    const then = new Date(Date.now() - days * 86_400_000);
    for (const path of everything()) utimesSync(path, then, then);
  };
  return { open, everything, age };
}

const message = (number) => ({ number, outcome: 'accepted', body: `<alert>${number}</alert>` });

it('gives each number out once, and remembers messages, newest first', () => {
  const { open } = setUp();
  expect([open().reserve('7', 1), open().reserve('7', 1)]).toEqual([true, false]);
  for (const number of [10, 2]) open().record('7', message(number));
  expect(open().lastNumber('7')).toBe(10);
  expect([...open().messages('7')]).toMatchObject([message(10), message(2)]);
});

it('keeps production apart', () => {
  const { open } = setUp();
  open(true).record('7', message(1));
  expect([open(true).lastNumber('7'), open(false).lastNumber('7')]).toEqual([1, 0]);
});

it('keeps any incident number inside its own private folder', () => {
  const { open, everything } = setUp();
  for (const incident of ['../x', '..', 'a', 'A']) open().record(incident, message(1));
  const files = everything().filter((path) => path.endsWith('.json'));
  expect(files.map((path) => /numbers.[\w-]+.1\.json$/.test(path))).toEqual(Array(4).fill(true));
  if (process.platform !== 'win32') expect(statSync(files[0]).mode & 0o077).toBe(0);
});

it('frees a name once it is old', () => {
  const { open, age } = setUp();
  const claim = (incident) => open().claimName('SID-TST0007', incident, 86_400_000);
  expect([claim('7'), claim('7'), claim('10007')]).toEqual([true, true, false]);
  age(2);
  expect(claim('10007')).toBe(true);
});

it('forgets incidents after a week', () => {
  const { open, age } = setUp();
  open().record('old', message(1));
  age(8);
  open().record('new', message(1));
  open().prune();
  expect([open().lastNumber('old'), open().lastNumber('new')]).toEqual([0, 1]);
});
