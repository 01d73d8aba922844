// Ten times the input, beside the usual size.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openBroker } from '../broker.js';
import { capFolder, interventions, numbered } from '../inputs.js';
import { showing, sideBySide } from '../measure.js';
import { requests } from './signed-send.js';

const USUAL = 5000;
const USUAL_SENT = 3000;
/** A send takes as long with any journal. This is how far two equal sides can be apart. */
const NOISE = 1.05;

/** `prepare(size)` makes an input, and gives the function that runs emsctl on it. */
async function* tenTimes(work, usual, prepare) {
  const sides = [await prepare(10 * usual), await prepare(usual)];
  await sides[1]();
  const [large, small] = await sideBySide(1, sides, { warmUp: false });
  yield { work: `10 x ${work}`, ours: large.ms, theirs: small.ms, unit: ' ms', atMost: 11 };
  const memory = { ours: large.megabytes, theirs: small.megabytes, unit: ' MB' };
  yield { work: '  its peak memory, under 250 MB', ...memory, atMost: 1.5, under: 250 };
}

async function save(workspace, home, ...more) {
  const args = [(await requests(workspace))(), ...more];
  const env = { EMSCTL_HOME: workspace.path(home) };
  return showing(await workspace.emsctl('smureg save -p sandbox', args, { env }), '^accepted');
}

/** A home whose journal has the file of one real send over and over, as that many calls leave it. */
async function homeWithJournal(workspace, entries) {
  const home = `journal-${entries}`;
  await save(workspace, home, '--no-keep-bodies');
  const folder = workspace.path(`${home}/journal`);
  const name = readdirSync(folder, { recursive: true }).find((each) => each.endsWith('.jsonl'));
  const records = readFileSync(join(folder, name), 'utf8').split(/(?<=\n)/);
  const { entry } = JSON.parse(records.at(-1));
  const segment = records.filter((line) => line.includes(entry)).join('');
  rmSync(join(folder, name));
  for (let index = 0; index < entries; index++) {
    const run = index.toString(16).padStart(8, '0');
    const path = `${home}/journal/${dirname(name)}/${String(index).padStart(9, '0')}-1-${run}.jsonl`;
    workspace.write(path, segment.replaceAll(entry, `${run}-1`));
  }
  return home;
}

export async function* growth(workspace) {
  const checking = (words, pattern, count, env) => async () =>
    showing(await workspace.emsctl(words, [], { env, memory: true }), pattern, count);

  yield* tenTimes('5,000 rows validated', USUAL, async (count) => {
    workspace.write(`${count}.jsonl`, numbered(count, await interventions(workspace)).join('\n'));
    return checking(`validate ${count}.jsonl`, '^valid ', count);
  });
  yield* tenTimes('5,000 files validated', USUAL, (count) => {
    const folder = `cap-${count}`;
    capFolder(workspace, folder, count);
    return checking(`validate ${folder}`, '^valid ', count);
  });
  yield* tenTimes('5,000 journal entries listed', USUAL, async (count) => {
    const env = { EMSCTL_HOME: workspace.path(await homeWithJournal(workspace, count)) };
    return checking('log list --json', '"operation":"save"', count, env);
  });
  const [full, empty] = await sideBySide(21, [
    () => save(workspace, `journal-${10 * USUAL}`),
    () => save(workspace, 'journal-0'),
  ]);
  yield {
    work: 'one send, 50,000 entries or none',
    ours: full.ms,
    theirs: empty.ms,
    unit: ' ms',
    atMost: NOISE,
  };

  const broker = await openBroker(workspace);
  yield* tenTimes(
    '3,000 rows sent to the hub',
    USUAL_SENT,
    (count) => () => broker.send(count, { memory: true }),
  );
}
