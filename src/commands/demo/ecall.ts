import type { Stage } from './tour.js';

/** A test call from the A2 motorway, as its bytes come out of a car's modem. */
const MSD = '0324101E034732D18528A0000000000208489B4D215B644C41E4642E5289817402EBC02EB010';

export async function play(stage: Stage): Promise<void> {
  await stage.step("Decode the 38 bytes of a car's eCall", ['ecall', 'msd', 'decode', MSD]);
  const shown = await stage.step('Pass them on to the Romanian 112 centre', [
    'ecall',
    'insert',
    '--msd',
    MSD,
  ]);
  const incident = /Incident +(\d+)/.exec(shown)?.[1] ?? '';
  await stage.step('The voice call tells of a third occupant: update the case', [
    ...['ecall', 'update', '--incident', incident],
    ...['--occupants', '3', '--severity', 'severe'],
  ]);
}
