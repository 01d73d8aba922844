import { InvalidArgumentError, type Command } from 'commander';

const SECONDS_IN: Record<string, number> = { s: 1, sec: 1, m: 60, min: 60, h: 3600 };
const MOST_AT_ONCE = 1000;

/** Messages a second, from `5`, `0.5`, `5/s`, `30/m` or `100/h`. */
function rate(text: string): number {
  const [, count, unit = 's'] = /^(\d+(?:\.\d+)?)(?:\/(s|sec|m|min|h))?$/.exec(text.trim()) ?? [];
  if (Number(count) > 0) return Number(count) / (SECONDS_IN[unit] ?? 1);
  throw new InvalidArgumentError('Write a number above zero, such as 5, 5/s or 30/m.');
}

function atOnce(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_AT_ONCE) return Number(text);
  throw new InvalidArgumentError(`Write a whole number from 1 to ${MOST_AT_ONCE}.`);
}

export function addBatchOptions(command: Command): Command {
  return command
    .optionsGroup('Batches:')
    .option('--keep-going', 'send the valid rows even if others are invalid')
    .option('--resume', 'send only the rows that the journal does not show as accepted')
    .option('--rate <n>', 'at most this many messages a second; or 30/m, 100/h', rate)
    .option('--parallel <n>', 'messages under way at once: loopback and the hub only', atOnce);
}
