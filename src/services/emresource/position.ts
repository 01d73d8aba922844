import { error, warning, type Finding } from '../../core/findings.js';
import { joinPath, scalar, textAt } from '../../core/value.js';
import { quote } from '../../core/words.js';
import type { Shape } from './model.js';
import { at, type Unit } from './roster.js';

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;
const TYPED = /^([+-]?)(\d{0,9}(?:[.,]\d{0,30})?(?:e[+-]?\d{1,2})?) ?°? ?([nsew]?)$/i;
const LIMITS = [90, 180] as const;
const HEMISPHERES = ['ns', 'ew'] as const;

/** Plain decimal degrees from `+40.1`, `1e-7` or `74.01° W`; anything else is left as it is. */
function plainDegrees(text: string, hemispheres: string): string {
  const [, sign, number = '', letter = ''] = TYPED.exec(text) ?? [];
  const side = hemispheres.indexOf(letter.toLowerCase());
  const size = number.replace(',', '.');
  if (!/^\.?\d/.test(size) || side < 0 || (sign && letter)) return text;
  const digits = /e/i.test(size) ? Number(size).toFixed(12).replace(/0+$/, '') : size;
  if (!DECIMAL.test(digits)) return text;
  return (sign === '-' || side === 1 ? '-' : '') + digits.replace(/^\./, '0.').replace(/\.$/, '');
}

export function tidyPosition({ position }: Shape, { fields }: Unit): void {
  HEMISPHERES.forEach((hemispheres, axis) => {
    const name = position[axis] ?? '';
    const value = fields.entries.get(name);
    if (value?.type !== 'scalar') return;
    fields.entries.set(name, scalar(plainDegrees(value.text, hemispheres), value.place));
  });
}

/** A box around the states, Alaska, Hawaii and Puerto Rico included. */
const isAmerican = (latitude: number, longitude: number): boolean =>
  latitude >= 17 && latitude <= 72 && longitude >= -180 && longitude <= -64;

export interface JudgedPosition {
  findings: Finding[];
  /** False when it is better left out. */
  usable: boolean;
}

/**
 * The ambulance API warns of a bad coordinate and stores none, so that the status still counts.
 * The helicopter API promises no such thing, so there it is an error.
 */
export function judgePosition(shape: Shape, unit: Unit): JudgedPosition {
  const { position, operation } = shape;
  const [north, east] = position.map((name) => textAt(unit.fields, name)?.trim() || undefined);
  const given = position.filter((name) => {
    const value = unit.fields.entries.get(name);
    return value && (value.type !== 'scalar' || textAt(value, '')?.trim());
  });
  const [latitude = NaN, longitude = NaN] = [north, east].map((text = '') =>
    DECIMAL.test(text) ? Number(text) : NaN,
  );
  const fits = [Math.abs(latitude) <= 90, Math.abs(longitude) <= 180];
  const [bad, fate] =
    operation === 'ambulance' ? [warning, '; the position is left out'] : [error, ''];
  const both = `${joinPath(unit.path, position[0])} and ${position[1]}`;
  const swap = at(unit, position[0], `is the latitude ${east} and the longitude ${north}?`);

  if (!fits[0] && Math.abs(latitude) <= 180 && Math.abs(longitude) <= 90) {
    const message = `${both} look swapped: no latitude is ${north}${fate}`;
    return { usable: false, findings: [bad('emresource/swapped-coordinates', message, swap)] };
  }
  const findings = LIMITS.flatMap((limit, axis) => {
    const name = position[axis] ?? '';
    if (fits[axis] || !given.includes(name)) return [];
    const what = [joinPath(unit.path, name), quote([north, east][axis] ?? '...')].join(' ');
    const message = `${what} is not a ${axis === 0 ? 'latitude' : 'longitude'}${fate}`;
    const hint = `write decimal degrees from -${limit} to ${limit}`;
    return [bad('emresource/coordinate', message, at(unit, name, hint))];
  });
  if (findings.length > 0) return { usable: false, findings };

  if (given.length === 1) {
    const [name = ''] = given;
    const lacking = position.find((other) => other !== name);
    const message = `${joinPath(unit.path, name)} has no ${lacking} beside it; the position is left out`;
    const details = at(unit, name, 'give both or neither');
    return { usable: false, findings: [warning('emresource/half-position', message, details)] };
  }
  if (isAmerican(longitude, latitude)) {
    const message = `${both} look swapped: as they stand, the place is in the Antarctic`;
    return { usable: true, findings: [warning('emresource/swapped-coordinates', message, swap)] };
  }
  return { usable: given.length === 2, findings: [] };
}
