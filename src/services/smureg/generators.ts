import { DAY_MS, formatWithOffset, wallTimeIn } from '../../core/time.js';
import { looseKey } from '../../core/words.js';
import { shiftedNow } from '../placeholders.js';
import type { Generators } from '../service.js';
import { BELGIUM } from './wire.js';

export const GENERATORS: Generators = {
  now: (generating) => formatWithOffset(shiftedNow(generating), BELGIUM),

  /** An event of today in Gent, in the form of whichever originator was given. */
  eventNumber: ({ now, random, given }) => {
    const { year, month, day } = wallTimeIn(BELGIUM, now);
    const dayOfYear = (Date.UTC(year, month - 1, day) - Date.UTC(year, 0, 0)) / DAY_MS;
    const digits = (value: number, count: number): string => String(value).padStart(count, '0');
    const start = ['cic', 'intergraph'].includes(looseKey(given('originator') ?? '')) ? 'MO' : '40';
    return (
      start +
      digits(year % 100, 2) +
      digits(dayOfYear, 3) +
      digits(random.integer('event', 1, 9999), 4)
    );
  },

  originator: ({ given }) => (/^\s*[a-z]/i.test(given('eventNumber') ?? '') ? 'CIC' : 'C100'),
};
