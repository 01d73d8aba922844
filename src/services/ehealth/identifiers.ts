import { isValidNihii, isValidSsin } from './check-digits.js';

/** The message follows the number's name, and does not repeat a number that may be a patient's. */
export interface IdentifierProblem {
  message: string;
  hint: string;
}

const MISTYPED = { message: 'fails its check digits', hint: 'look for a wrong or swapped digit' };

export function ssinProblem(ssin: string): IdentifierProblem | undefined {
  if (isValidSsin(ssin)) return undefined;
  if (/^\d{11}$/.test(ssin)) return MISTYPED;
  const hint = /^\d{8,10}$/.test(ssin)
    ? 'a spreadsheet may have dropped its leading zeros'
    : 'on the wire it is 11 digits, without dots or dashes';
  return { message: 'is not 11 digits', hint };
}

export function nihiiProblem(nihii: string): IdentifierProblem | undefined {
  if (isValidNihii(nihii)) return undefined;
  if (/^\d{8}(\d{3})?$/.test(nihii)) return MISTYPED;
  return { message: 'is not 8 or 11 digits', hint: 'write it without dots or dashes' };
}
