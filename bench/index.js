// Measures emsctl beside other tools. `npm run bench -- startup cap` runs only those groups.
import { availableParallelism, cpus, loadavg } from 'node:os';
import { capFiles } from './rows/cap-files.js';
import { growth } from './rows/growth.js';
import { hubSend } from './rows/hub-send.js';
import { signedSend } from './rows/signed-send.js';
import { signing } from './rows/signing.js';
import { startup } from './rows/startup.js';
import { unseal } from './rows/unseal.js';
import { Workspace } from './workspace.js';

const GROUPS = { startup, send: signedSend, signing, cap: capFiles, unseal, hub: hubSend, growth };

function printLine(work, ours, theirs, ratio, target) {
  const figures = [ours.padStart(9), theirs.padStart(9), ratio.padStart(6)];
  console.log(`${work.padEnd(35)} ${figures.join(' ')}  ${target}`);
}

function printRow({ work, ours, theirs, unit, atMost = Infinity, atLeast = 0, under = Infinity }) {
  const ratio = ours / theirs;
  const met = ratio <= atMost && ratio >= atLeast && ours < under;
  const target = `${atLeast ? `>= ${atLeast}` : `<= ${atMost}`} ${met ? 'met' : 'MISSED'}`;
  const shown = (value) => `${value.toFixed(0)}${unit}`;
  printLine(work, shown(ours), shown(theirs), ratio.toFixed(2), target);
}

const named = process.argv.slice(2);
if (named.some((name) => !Object.hasOwn(GROUPS, name))) {
  console.error(`error: the groups are ${Object.keys(GROUPS).join(', ')}`);
  process.exit(2);
}
const machine = `${availableParallelism()} x ${cpus()[0]?.model}`;
console.log(`Node ${process.version}, ${machine}, load ${loadavg()[0].toFixed(1)}\n`);
printLine('WORK', 'EMSCTL', 'BESIDE', 'RATIO', 'TARGET');

const workspace = new Workspace();
try {
  for (const name of named.length > 0 ? named : Object.keys(GROUPS)) {
    try {
      for await (const row of GROUPS[name](workspace)) printRow(row);
    } catch (thrown) {
      // A missed target is a result. Work that was not done is a failure.
      console.error(`error: ${name}: ${thrown.message}`);
      process.exitCode = 1;
      if (workspace.signal.aborted) break;
    }
  }
} finally {
  await workspace.close();
}
