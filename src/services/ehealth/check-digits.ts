/** Whether the last two digits are the modulus minus the remainder of what comes before. */
function checks(digits: string, modulus: number): boolean {
  return modulus - (Number(digits.slice(0, -2)) % modulus) === Number(digits.slice(-2));
}

/** For someone born in 2000 or later, a 2 goes before the digits. */
export function isValidSsin(ssin: string): boolean {
  return /^\d{11}$/.test(ssin) && (checks(ssin, 97) || checks(`2${ssin}`, 97));
}

/** Eight digits, with or without the three of a qualification, which have no check. */
export function isValidNihii(nihii: string): boolean {
  const number = nihii.slice(0, 8);
  return /^\d{8}(\d{3})?$/.test(nihii) && (checks(number, 97) || checks(number, 89));
}

/** The rule is inferred from published numbers, so a failure deserves only a warning. */
export function isValidEhp(ehp: string): boolean {
  return /^\d{10}$/.test(ehp) && checks(ehp, 97);
}
