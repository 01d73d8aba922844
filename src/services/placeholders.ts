import { parseDuration } from '../core/duration.js';
import { InvalidInputError } from '../core/errors.js';
import { error } from '../core/findings.js';
import type { Random } from '../core/random.js';
import type { Place, Source } from '../core/source.js';
import { formatUtc } from '../core/time.js';
import { mapScalars, textAt, type Value } from '../core/value.js';
import { didYouMean, listOf } from '../core/words.js';
import type { Generating, Generators } from './service.js';

const PLACEHOLDER = /\{\{ *([A-Za-z]\w*)([^{}]*)\}\}/g;

class BadArgument extends Error {}

/** The instant that `{{now}}`, `{{now -40m}}` or `{{now +1h}}` names. */
export function shiftedNow({ now, argument }: Generating): Date {
  if (argument === '') return now;
  const span = /^[+-]/.test(argument) ? parseDuration(argument.slice(1)) : undefined;
  const shifted = new Date(now.getTime() + (argument.startsWith('-') ? -1 : 1) * (span ?? NaN));
  if (Number.isNaN(shifted.getTime()))
    throw new BadArgument('write a signed span, as in {{now -40m}}');
  return shifted;
}

/** Those of every template. The same argument gives the same value within one message. */
const COMMON: Generators = {
  now: (generating) => formatUtc(shiftedNow(generating)),
  uuid: ({ random, argument }) => random.uuid(`uuid ${argument}`),
  digits: ({ random, argument }) => {
    const count = parseInt(argument);
    if (!(count >= 1 && count <= 60)) throw new BadArgument('say how many, as in {{digits 8}}');
    return random.digits(`digits ${argument}`, count);
  },
};

export interface Filling {
  generators?: Generators;
  now: Date;
  random: Random;
}

/** Fills the placeholders in one text; `message` is what they may look things up in. */
export function fillText(text: string, filling: Filling, message?: Value, place?: Place): string {
  const generators = new Map(Object.entries({ ...COMMON, ...filling.generators }));
  const given = (path: string): string | undefined => {
    const found = textAt(message, path);
    return found?.includes('{{') ? undefined : found;
  };
  return text.replace(PLACEHOLDER, (whole, name: string, argument: string) => {
    const refuse = (hint: string): never => {
      throw new InvalidInputError(
        error('input/placeholder', `cannot fill ${whole}`, { place, hint }),
      );
    };
    const names = [...generators.keys()];
    const generate =
      generators.get(name) ?? refuse(didYouMean(name, names) ?? `use ${listOf(names)}`);
    try {
      return generate({ ...filling, argument: argument.trim(), given });
    } catch (thrown) {
      if (thrown instanceof BadArgument) refuse(thrown.message);
      throw thrown;
    }
  });
}

/** Fills the placeholders that came from the template. Braces in a user's own text stay text. */
export function expandPlaceholders<T extends Value>(
  message: T,
  template: Source | undefined,
  filling: Filling,
): T {
  if (!template) return message;
  return mapScalars(message, (leaf) =>
    leaf.place?.source === template && leaf.text.includes('{{')
      ? { ...leaf, text: fillText(leaf.text, filling, message, leaf.place) }
      : leaf,
  ) as T;
}
