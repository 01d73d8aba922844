import type { Stage } from './tour.js';

export async function play(stage: Stage): Promise<void> {
  const [fields] = await stage.query(['template', 'show', 'smureg/intervention']);
  const ids = ['--event-number', String(fields?.eventNumber), '--unit-id', 'MUG1'];
  const save = ['smureg', 'save', '--template', 'smureg/intervention'];

  await stage.step("Get a SAML token with a 112 central's keystore", ['ehealth', 'token']);
  await stage.step(
    'A wrong date is caught before anything leaves',
    [...save, '--event-number', '40253660001'],
    { exit: 1 },
  );
  await stage.step('Sign and send an intervention', [...save, ...ids]);
  await stage.step('SMUREG refuses the same one again', [...save, ...ids], { exit: 3 });
  await stage.step('Delete it', ['smureg', 'delete', ...ids]);
}
