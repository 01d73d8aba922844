import type { Stage } from './tour.js';

export async function play(stage: Stage): Promise<void> {
  const send = (template: string, to: string): string[] => [
    'hub',
    'send',
    '--template',
    template,
    '--to',
    to,
  ];
  const one = ['--count', '1', '--timeout', '30s'];

  await stage.step('Send over RabbitMQ with mutual TLS, and wait for the final acknowledgement', [
    ...send('hub/ping', 'fr.health.echo'),
    '--wait-ack',
  ]);
  await stage.step(
    'The broker confirms anything; the hub then reports an unknown recipient',
    [...send('hub/ping', 'fr.health.nobody'), '--wait-ack'],
    { exit: 3 },
  );
  await stage.step("Tell another SAMU of a vehicle's status", send('hub/rs-sr', 'fr.health.samuB'));
  await stage.step('Receive it as that SAMU, and acknowledge it', [
    'hub',
    'listen',
    '-p',
    'sandbox-b',
    ...one,
    '--auto-ack',
  ]);
  await stage.step('The acknowledgement comes back', ['hub', 'listen', 'ack', ...one]);
}
