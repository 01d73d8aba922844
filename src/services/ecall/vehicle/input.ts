import { existsSync } from 'node:fs';
import { readMsds, type MsdReading } from '../../../codecs/msd/forms.js';
import type { Msd } from '../../../codecs/msd/model.js';
import { InvalidInputError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';
import { scalar, type ValueMap } from '../../../core/value.js';
import { readUserFile } from '../../../store/files.js';

export interface MsdInput {
  name: string;
  bytes: Buffer;
}

/** What a person gave where an MSD or the name of its file will do. */
export function msdOrFile(given: string, name: string): MsdInput {
  const looksLikePath = /^[^<{\s\\].*\.[a-z]\w{1,4}$|^(\.{0,2}|~)\//i.test(given);
  if (looksLikePath || existsSync(given)) return { name: given, bytes: readUserFile(given) };
  return { name, bytes: Buffer.from(given) };
}

/** The one MSD of an input. Throws an InvalidInputError. */
export function readOneMsd({ name, bytes }: MsdInput): MsdReading & { msd: Msd } {
  const [first, second] = readMsds(name, bytes);
  if (second) {
    const hint = 'an alert carries one; for several, give JSON Lines with an msd on each line';
    throw new InvalidInputError(error('ecall/schema', `${name} holds more than one MSD`, { hint }));
  }
  if (!first?.msd) throw new InvalidInputError(first?.findings ?? []);
  return { ...first, msd: first.msd };
}

/** In a file the fuels may be a list, as `ecall msd decode --json` writes them. */
export function joinFuels(fields: ValueMap): void {
  const fuels = fields.entries.get('fuels');
  if (fuels?.type !== 'list') return;
  const names = fuels.items.map((item) => (item.type === 'scalar' ? item.text : '?'));
  fields.entries.set('fuels', scalar(names.join(','), fuels.place));
}
