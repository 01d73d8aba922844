import { DAY_MS, formatDate, isLeapYear, utcMsToWall } from '../../core/time.js';
import { listOf, quote } from '../../core/words.js';

export interface Central {
  /** In a C100 event number. */
  province: string;
  /** In a CIC event number. */
  letter: string;
  name: string;
}

const CENTRALS: readonly Central[] = (
  [
    ['10', 'A', 'Antwerpen'],
    ['20', 'B', 'Brussels'],
    ['21', 'V', 'Leuven'],
    ['22', 'F', 'Wavre'],
    ['30', 'W', 'Brugge'],
    ['40', 'O', 'Gent'],
    ['50', 'H', 'Mons'],
    ['60', 'G', 'Liège'],
    ['70', 'L', 'Hasselt'],
    ['80', 'X', 'Arlon'],
    ['90', 'N', 'Namur'],
  ] as const
).map(([province, letter, name]) => ({ province, letter, name }));

export interface EventNumber {
  /** The originator that writes this form. */
  form: 'CIC' | 'C100';
  central: Central;
  date: string;
  serial: number;
  /** In SMUREG's own form, PPYYDDDZZZZ, which both forms are stored under. */
  normalised: string;
}

export const FORMS = {
  C100: 'PPYYDDDZZZZ, as in 40111650001',
  CIC: 'two capitals (discipline, site) and YYDDDNNNN, as in MO111650001',
} as const;

export function formOf(text: string): EventNumber['form'] | undefined {
  if (/^\d{11}$/.test(text)) return 'C100';
  return /^[A-Z]{2}\d{9}$/.test(text) ? 'CIC' : undefined;
}

export function readEventNumber(text: string): EventNumber | { message: string; hint: string } {
  const form = formOf(text);
  if (!form) {
    return {
      message: `${quote(text)} is not an event number`,
      hint: `C100 writes ${FORMS.C100}; CIC writes ${FORMS.CIC}`,
    };
  }
  const [key, start, what] =
    form === 'C100'
      ? (['province', 0, 'province'] as const)
      : (['letter', 1, 'site letter'] as const);
  const given = text.slice(start, 2);
  const central = CENTRALS.find((each) => each[key] === given);
  if (!central) {
    const hint = `the ${what} is one of ${listOf(CENTRALS.map((each) => each[key]).sort())}`;
    return { message: `${what} ${given} does not exist`, hint };
  }
  const [year, day] = [2000 + Number(text.slice(2, 4)), Number(text.slice(4, 7))];
  const days = isLeapYear(year) ? 366 : 365;
  if (day < 1 || day > days) {
    const pattern = form === 'C100' ? 'PPYYDDDZZZZ' : 'DSYYDDDNNNN';
    return {
      message: `day ${text.slice(4, 7)} does not exist${day === 366 ? ` in ${year}` : ''}`,
      hint: `the form is ${pattern}, with DDD from 001 to ${day === 366 ? days : 366}`,
    };
  }
  const date = formatDate(utcMsToWall(Date.UTC(year, 0, 1) + (day - 1) * DAY_MS));
  return {
    form,
    central,
    date,
    serial: Number(text.slice(7)),
    normalised: central.province + text.slice(2),
  };
}
