import type { Stage } from './tour.js';

export async function play(stage: Stage): Promise<void> {
  const ambulance = ['emresource', 'ambulance'];
  const helicopter = ['emresource', 'helicopter', '--template', 'helicopter'];

  await stage.step('Report a whole fleet in one message', [...ambulance, '--template', 'fleet']);
  await stage.step(
    'A vehicle cannot be en route to nowhere',
    [...ambulance, '--vehicle-id', '123', '--status', 'En Route'],
    { exit: 1 },
  );
  await stage.step('A helicopter is delayed', [...helicopter, '--availability', 'delay']);
  await stage.step("One of Juvare's errors, explained", [...helicopter, '--user', 'unlisted'], {
    exit: 3,
  });
  await stage.step('The board as EMResource would show it', ['sandbox', 'status']);
}
