import { parsePoint } from '../../../codecs/cap/shapes.js';
import { unfitToSend } from '../../../codecs/msd/encode.js';
import {
  MILLIARCSECONDS_PER_DEGREE,
  MILLIARCSECONDS_PER_DELTA,
  trackOf,
} from '../../../codecs/msd/meaning.js';
import {
  EDITIONS,
  FUELS,
  UNKNOWN_COORDINATE,
  UNKNOWN_DIRECTION,
  UNKNOWN_VIN,
  type Delta,
  type Msd,
  type MsdVersion,
} from '../../../codecs/msd/model.js';
import { DATA_FORM, OID_FORM } from '../../../codecs/msd/value.js';
import { InvalidInputError } from '../../../core/errors.js';
import { findCode } from '../../../core/fields/model.js';
import { error, type Finding } from '../../../core/findings.js';
import { textAt, valueAt, type ValueMap } from '../../../core/value.js';
import { didYouMean, kebabCase, listOf, plural, quote } from '../../../core/words.js';
import { NEVER_GUESSED, VEHICLE_FIELDS } from './fields.js';
import { FUEL_WORDS, VEHICLE_TYPES, vehicleTypeOf } from './words.js';

const NOTHING_KNOWN: Msd = {
  version: 3,
  messageIdentifier: 1,
  automaticActivation: false,
  testCall: false,
  positionCanBeTrusted: false,
  vehicleType: 'passengerVehicleCategoryM1',
  vin: UNKNOWN_VIN,
  fuels: [],
  timestamp: 0,
  positionLatitude: UNKNOWN_COORDINATE,
  positionLongitude: UNKNOWN_COORDINATE,
  vehicleDirection: UNKNOWN_DIRECTION,
};

const NOWHERE: Partial<Msd> = {
  positionLatitude: UNKNOWN_COORDINATE,
  positionLongitude: UNKNOWN_COORDINATE,
  positionCanBeTrusted: false,
  n1: undefined,
  n2: undefined,
};

const UNKNOWN_VALUES: Readonly<Record<string, Partial<Msd>>> = {
  vin: { vin: UNKNOWN_VIN },
  fuels: { fuels: [] },
  latitude: NOWHERE,
  longitude: NOWHERE,
  n1: { n1: undefined, n2: undefined },
  n2: { n2: undefined },
  heading: { vehicleDirection: UNKNOWN_DIRECTION },
  occupants: { occupants: undefined },
  time: { timestamp: 0 },
  optionalOid: { additionalData: undefined },
  optionalData: { additionalData: undefined },
};

/** How an MSD says that it does not know a field, if it can. */
export const unknownValueOf = (name: string): Partial<Msd> | undefined => UNKNOWN_VALUES[name];

const NO_MOVEMENT: Delta = { latitudeDelta: 0, longitudeDelta: 0 };

const toRaw = (degrees: number): number => Math.round(degrees * MILLIARCSECONDS_PER_DEGREE) || 0;

class Composer {
  readonly findings: Finding[] = [];
  readonly msd: Msd;

  constructor(
    private readonly base: Msd,
    private readonly fields: ValueMap,
  ) {
    this.msd = { ...base };
  }

  compose(): void {
    const { msd } = this;
    this.take('msdVersion', (text) => (msd.version = Number(text) as MsdVersion));
    this.take('msdNumber', (text) => (msd.messageIdentifier = Number(text)));
    this.take('callType', (text) => (msd.testCall = text === 'test'));
    this.take('activation', (text) => (msd.automaticActivation = text === 'automatic'));
    this.take('heading', (text) => (msd.vehicleDirection = Math.round(Number(text) / 2) % 180));
    this.take('occupants', (text) => (msd.occupants = Number(text)));
    this.take('vin', (text) => this.setVin(text.toUpperCase()));
    this.take('fuels', (text) => this.setFuels(text));
    this.take('time', (text) => this.setTime(Date.parse(text) / 1000));
    this.setVehicleType();
    this.setPosition();
    this.setTrack();
    this.setAdditionalData();
    if (msd.version === 1 && msd.fuels.includes('otherStorage')) {
      this.refuse('fuels', 'version 1 has no "other"', 'use version 2 or 3');
    }
  }

  refuse(path: string, problem: string, hint: string): void {
    const place = valueAt(this.fields, path)?.place;
    this.findings.push(error('ecall/schema', `${path}: ${problem}`, { path, place, hint }));
  }

  private take(name: string, use: (text: string) => unknown): void {
    const text = textAt(this.fields, name);
    if (text !== undefined) use(text);
  }

  private setVin(vin: string): void {
    if (/^[0-9A-HJ-NPR-Z]{17}$/.test(vin)) this.msd.vin = vin;
    else if (vin.length !== 17) {
      const hint = 'a VIN has 17: write 0 for each one that is unknown';
      this.refuse('vin', `${quote(vin)} has ${plural(vin.length, 'character')}`, hint);
    } else {
      const hint = 'a VIN has digits and capitals, but no I, O or Q: is it a 1 or a 0?';
      this.refuse('vin', `an MSD cannot carry ${quote(vin)}`, hint);
    }
  }

  private setFuels(list: string): void {
    const names = FUEL_WORDS.map(({ name }) => name);
    const chosen = list.split(/[\s,;+-]+/).map((typed) => {
      const code = findCode(FUEL_WORDS, typed)?.code;
      const hint = didYouMean(typed, names) ?? `write ${listOf(names)}`;
      if (!code && typed !== '') this.refuse('fuels', `${quote(typed)} is not a fuel`, hint);
      return code;
    });
    this.msd.fuels = FUELS.filter((fuel) => chosen.includes(fuel));
  }

  private setTime(seconds: number): void {
    if (seconds > 0 && seconds < 2 ** 32) this.msd.timestamp = Math.floor(seconds);
    else this.refuse('time', 'an MSD holds times from 1970 to 2106', 'check the year');
  }

  /** Also when only the version changes, since each has its own names. */
  private setVehicleType(): void {
    const code = textAt(this.fields, 'vehicleType') ?? vehicleTypeOf(this.base)?.code;
    if (code === undefined) return;
    const index = VEHICLE_TYPES.findIndex((entry) => entry.code === code);
    const name = EDITIONS[this.msd.version].vehicleTypes[index];
    if (name) this.msd.vehicleType = name;
    else this.refuse('vehicleType', `version ${this.msd.version} has no ${code}`, 'use version 3');
  }

  private setPosition(): void {
    const { msd, fields } = this;
    const [latitude, longitude] = [textAt(fields, 'latitude'), textAt(fields, 'longitude')];
    if (latitude !== undefined && longitude !== undefined) {
      msd.positionLatitude = toRaw(Number(latitude));
      msd.positionLongitude = toRaw(Number(longitude));
      msd.positionCanBeTrusted = trackOf(msd).position !== undefined;
      // Earlier points are offsets, and would move along to places the vehicle never was.
      msd.n1 = msd.n2 = undefined;
    } else if (latitude !== undefined || longitude !== undefined) {
      const missing = latitude === undefined ? 'latitude' : 'longitude';
      this.refuse(missing, 'half a position is none', `give --${missing} too`);
    }
    this.take('positionTrusted', (text) => (msd.positionCanBeTrusted = /^(true|1)$/.test(text)));
  }

  private setTrack(): void {
    const { msd } = this;
    const required = EDITIONS[msd.version].recentLocationsRequired;
    this.take('n1', (text) => {
      msd.n1 = this.stepTo('n1', text, 'position');
      msd.n2 = undefined;
    });
    if (required) msd.n1 ??= NO_MOVEMENT;
    this.take('n2', (text) => (msd.n2 = this.stepTo('n2', text, 'n1')));
    if (required) msd.n2 ??= NO_MOVEMENT;
  }

  private stepTo(name: string, text: string, later: 'position' | 'n1'): Delta | undefined {
    const from = trackOf(this.msd)[later];
    const to = parsePoint(text.replace(/\s*,\s*/, ','));
    if (!to) {
      this.refuse(name, `${quote(text)} is no position`, 'write it as 44.4231,26.9847');
    } else if (!from) {
      this.refuse(name, `it counts from the ${later}, which is unknown`, `give the ${later} too`);
    } else {
      const steps = (degrees: number): number =>
        Math.round(toRaw(degrees) / MILLIARCSECONDS_PER_DELTA) || 0;
      const north = steps(to.latitude - from.latitude);
      const east = steps(((to.longitude - from.longitude + 540) % 360) - 180);
      if ([north, east].every((count) => count >= -512 && count <= 511)) {
        return { latitudeDelta: north, longitudeDelta: east };
      }
      const hint = 'an MSD holds steps of up to 0.0142 degrees; is the latitude first?';
      this.refuse(name, `it is too far from the ${later}`, hint);
    }
    return undefined;
  }

  private setAdditionalData(): void {
    const typed = textAt(this.fields, 'optionalData')
      ?.replace(/^0x|\s/gi, '')
      .toUpperCase();
    const oid = textAt(this.fields, 'optionalOid') ?? this.base.additionalData?.oid;
    const data = typed ?? this.base.additionalData?.data ?? '';
    if (oid === undefined && typed === undefined) return;
    if (!OID_FORM.test(oid ?? '')) {
      this.refuse('optionalOid', 'additional data needs an OID', 'write it as 8.1');
    } else if (!DATA_FORM.test(data)) {
      this.refuse('optionalData', `${quote(data)} is not hex`, 'write two digits for each byte');
    } else this.msd.additionalData = { oid: oid ?? '', data };
  }
}

/**
 * An MSD from checked fields in human units, laid over `base` if there is one. What is not given
 * is unknown. Throws an InvalidInputError.
 */
export function composeMsd(fields: ValueMap, base?: Msd): Msd {
  const composer = new Composer(base ?? NOTHING_KNOWN, fields);
  for (const { name, help } of base ? [] : VEHICLE_FIELDS) {
    if (!NEVER_GUESSED.includes(name) || fields.entries.has(name)) continue;
    const hint = `give --${kebabCase(name)} (${help}), or start from an MSD or a template`;
    composer.findings.push(error('ecall/schema', `${name} is missing`, { path: name, hint }));
  }
  composer.compose();
  const { msd, findings } = composer;
  if (!base && findings.length === 0) findings.push(...unfitToSend(msd));
  if (findings.length > 0) throw new InvalidInputError(findings);
  return msd;
}
