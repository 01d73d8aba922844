import { existsSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { describeWith } from '../../support/needs.js';

const procfs = { name: '/proc', present: () => existsSync('/proc/thread-self/children') };
const LISTENING = '0A';
/** 127.0.0.1 and ::1, as /proc/net writes them on a little-endian machine. */
const LOOPBACK = /^(0100007F|0{24}01000000):/;

/** A helper of Erlang's may end while it is looked at. */
function unlessGone(read) {
  try {
    return read();
  } catch (thrown) {
    if (['ENOENT', 'ESRCH'].includes(thrown.code)) return [];
    throw thrown;
  }
}

const wordsIn = (path) => unlessGone(() => readFileSync(path, 'utf8').split(/\s+/).filter(Boolean));
const namesIn = (path) => unlessGone(() => readdirSync(path));

function familyOf(pid) {
  const children = namesIn(`/proc/${pid}/task`).flatMap((task) =>
    wordsIn(`/proc/${pid}/task/${task}/children`),
  );
  return [pid, ...children.flatMap(familyOf)];
}

/** Its listening TCP sockets, and all its UDP ones. */
function listenersOf(pid) {
  const open = namesIn(`/proc/${pid}/fd`).flatMap((descriptor) =>
    unlessGone(() => [readlinkSync(`/proc/${pid}/fd/${descriptor}`)]),
  );
  const [program] = wordsIn(`/proc/${pid}/comm`);
  return ['tcp', 'tcp6', 'udp', 'udp6'].flatMap((table) =>
    unlessGone(() => readFileSync(`/proc/${pid}/net/${table}`, 'utf8').split('\n'))
      .map((line) => line.trim().split(/\s+/))
      .filter((row) => open.includes(`socket:[${row[9]}]`))
      .filter((row) => table.startsWith('udp') || row[3] === LISTENING)
      .map((row) => ({
        program,
        table,
        address: row[1],
        port: parseInt(row[1].split(':')[1], 16),
      })),
  );
}

export function loopbackCases(sandbox) {
  describeWith([procfs], 'the sandbox', () => {
    it('listens on loopback only, with its broker and epmd', () => {
      const { pid, url, profiles } = sandbox.info;
      const listeners = familyOf(pid).flatMap(listenersOf);
      const known = [url, profiles.sandbox['hub.endpoint']].map((each) => +new URL(each).port);
      expect(listeners.map(({ port }) => port)).toEqual(expect.arrayContaining(known));
      expect(listeners.map(({ program }) => program)).toContain('epmd');
      expect(listeners.filter(({ address }) => !LOOPBACK.test(address))).toEqual([]);
    });
  });
}
