import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { temporaryFolder } from '../support/temporary.js';

/** One message of each HTTP service. `repeats`: whether it is sent again when in doubt. */
export const SERVICES = [
  {
    name: 'smureg',
    operation: 'save',
    template: 'smureg/intervention',
    repeats: true,
    row: (number) => ({ mobileRadio: String(1000 + number) }),
  },
  { name: 'emsr', operation: 'sheets', template: 'emsr/sheets-of-patient', repeats: false },
  {
    name: 'ecall',
    operation: 'insert',
    template: 'ecall/crash',
    repeats: false,
    row: (number) => ({ heading: (2 * number) % 360 }),
  },
  {
    name: 'emresource',
    operation: 'ambulance',
    template: 'emresource/ambulance',
    repeats: true,
    row: (number) => ({ vehicle_id: `V${number}` }),
  },
];

export const HUB = {
  name: 'hub',
  operation: 'send',
  template: 'hub/ping',
  more: ['--to', 'fr.health.samuB'],
  row: (number) => ({ customContent: { number } }),
};

export const commandOf = ({ name, operation, template, more = [] }, ...flags) => [
  ...[name, operation, '--template', template, '--json'],
  ...more,
  ...flags,
];

export const rowsOf = (service, count) =>
  Array.from({ length: count }, (_, index) => `${JSON.stringify(service.row(index + 1))}\n`).join(
    '',
  );

/** Someone with an empty home, who uses the shared sandbox. */
export function newcomer(sandbox) {
  const home = temporaryFolder();
  const env = { ...sandbox.env, EMSCTL_HOME: home };
  const within = (options = {}) => ({ ...options, env: { ...env, ...options.env } });
  return {
    home,
    env,
    run: (args, options) => sandbox.run(args, within(options)),
    spawn: (args, options) => sandbox.spawn(args, within(options)),
    /** The journal's entries for a service's message, the earliest first. */
    async journal({ name, operation }) {
      const { lines } = await sandbox.run(`log list --json --service ${name}`, within());
      return lines.filter((entry) => entry.operation === operation).reverse();
    },
  };
}

/** Every file below a folder, as [relative path, text]. */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((path) => [path.slice(folder.length + 1), readFileSync(path, 'utf8')]);
}

/** The stored files that do not parse, and drafts that were left behind. */
export function corruptFilesIn(home) {
  const parses = (text) => {
    try {
      return typeof JSON.parse(text).version === 'number';
    } catch {
      return false;
    }
  };
  const isWhole = ([path, text]) =>
    path.endsWith('.jsonl')
      ? text.split('\n').filter(Boolean).every(parses)
      : !path.endsWith('.tmp') && (!path.endsWith('.json') || parses(text));
  return filesIn(home)
    .filter((file) => !isWhole(file))
    .map(([path]) => path);
}

/** Time limits then pass only when the test says so, however slow the machine is. */
export function stopTheClock() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  let ours = true;
  onTestFinished(() => {
    ours = false;
    vi.useRealTimers();
  });
  // A server may still be at it when its test ends, and must not move the next test's clock.
  return (seconds) => void (ours && vi.advanceTimersByTime(seconds * 1000));
}
