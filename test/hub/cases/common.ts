import { vi } from 'vitest';

export const until = (check) => vi.waitFor(check, { timeout: 90_000, interval: 25 });

export const ping = (to, ...flags) => [
  'hub',
  'send',
  '--template',
  'hub/ping',
  '--to',
  to,
  '--json',
  ...flags,
];

/** The next messages of a profile's queue, as `hub listen --json` gives them. */
export async function take(hub, profile, queue, count = 1, ...flags) {
  const limits = ['--count', String(count), '--timeout', '60s'];
  return (
    await hub.user.run(['hub', 'listen', queue, '-p', profile, '--json', ...limits, ...flags])
  ).rows;
}
