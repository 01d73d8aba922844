import type { Stage } from './tour.js';

export async function play(stage: Stage): Promise<void> {
  const [fields] = await stage.query(['template', 'show', 'smureg/intervention']);
  const [team, mission] = ['TESTAM101', String(fields?.eventNumber)];
  const recent = ['--team', team, '--by', 'part-a', '--from=-2d'];
  const save = ['--template', 'smureg/intervention', '--event-number', mission, '--unit-id', team];
  const search = ['--team', team, '--mission', mission];

  await stage.step("Search an ambulance team's sheets", ['emsr', 'sheets', ...recent]);
  await stage.step('The 112 central reports an intervention', ['smureg', 'save', ...save]);
  await stage.step('EMSR now has its address and timings', ['emsr', 'sds', ...search]);
  const [sheet] = await stage.query(['emsr', 'sheets', ...search]);
  const fetch = ['emsr', 'sheet', '--team', team, '--record', String(sheet?.recordNumber)];
  await stage.step('Fetch its sheet, verify the seal and decrypt it', fetch);
}
