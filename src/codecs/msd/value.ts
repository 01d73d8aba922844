import { InvalidInputError } from '../../core/errors.js';
import { error, type Finding } from '../../core/findings.js';
import type { Place } from '../../core/source.js';
import { joinPath, textAt, valueAt, type Json, type Value } from '../../core/value.js';
import { didYouMean, quote } from '../../core/words.js';
import { EDITIONS, isMsdVersion, VIN_PARTS, type Delta, type Edition, type Msd } from './model.js';

export type JsonObject = { [key: string]: Json };

/** The MSD under its ASN.1 names, with raw integers and every propulsion flag written out. */
export function msdToValue(msd: Msd): JsonObject {
  const edition = EDITIONS[msd.version];
  const { automaticActivation, testCall, positionCanBeTrusted, vehicleType } = msd;
  const { positionLatitude, positionLongitude, additionalData } = msd;
  const msdStructure = {
    messageIdentifier: msd.messageIdentifier,
    control: { automaticActivation, testCall, positionCanBeTrusted, vehicleType },
    vehicleIdentificationNumber: Object.fromEntries(
      VIN_PARTS.map(({ name, start, length }) => [name, msd.vin.slice(start, start + length)]),
    ),
    vehiclePropulsionStorageType: Object.fromEntries(
      edition.fuels.map((fuel) => [fuel, msd.fuels.includes(fuel)]),
    ),
    timestamp: msd.timestamp,
    vehicleLocation: { positionLatitude, positionLongitude },
    vehicleDirection: msd.vehicleDirection,
    ...(msd.n1 && { recentVehicleLocationN1: { ...msd.n1 } }),
    ...(msd.n2 && { recentVehicleLocationN2: { ...msd.n2 } }),
    ...(msd.occupants !== undefined && { [edition.occupantsField]: msd.occupants }),
  };
  return {
    [edition.versionField]: msd.version,
    msd: { msdStructure, ...(additionalData && { optionalAdditionalData: additionalData }) },
  };
}

export const OID_FORM = /^\d{1,300}(\.\d{1,300}){0,139}$/;
export const DATA_FORM = /^([0-9A-F]{2}){0,16000}$/;

/** One level of the value. A wrong field gives a finding and a stand-in, so that all are found. */
class Group {
  private readonly known: string[] = [];
  private readonly inner: Group[] = [];

  constructor(
    private readonly value: Value | undefined,
    private readonly path: string,
    private readonly findings: Finding[],
  ) {}

  has(name: string): boolean {
    this.known.push(name);
    return this.value?.type === 'map' && this.value.entries.has(name);
  }

  holdsGroup(name: string): boolean {
    return valueAt(this.value, name)?.type === 'map';
  }

  group(name: string): Group {
    const value = this.take(name);
    // An XML element with nothing in it reads as empty text.
    const usable = value?.type === 'map' || (value?.type === 'scalar' && value.text.trim() === '');
    if (value && !usable) this.refuse(name, 'must hold fields of its own', value.place);
    // Paths leave out the two levels that hold everything, as those of the decoder do.
    const path = name === 'msd' || name === 'msdStructure' ? '' : joinPath(this.path, name);
    const group = new Group(usable ? value : undefined, path, this.findings);
    this.inner.push(group);
    return group;
  }

  text(name: string, fits: (text: string) => boolean, hint: (text: string) => string): string {
    const value = this.take(name);
    if (!value) return '';
    const text = value.type === 'scalar' ? value.text.trim() : undefined;
    if (text !== undefined && fits(text)) return text;
    const problem = text === undefined ? 'must be a single value' : `cannot be ${quote(text)}`;
    this.refuse(name, problem, value.place, hint(text ?? ''));
    return '';
  }

  integer(name: string, min: number, max: number): number {
    const fits = (text: string): boolean =>
      /^[+-]?\d+(\.0+)?$/.test(text) && Number(text) >= min && Number(text) <= max;
    const hint = (): string => `write a whole number from ${min} to ${max}, in the MSD's own unit`;
    return Number(this.text(name, fits, hint)) || 0;
  }

  boolean(name: string): boolean {
    const fits = (text: string): boolean => text === 'true' || text === 'false';
    return this.text(name, fits, () => 'write true or false') === 'true';
  }

  /** Reports the fields that nobody asked for, here and below. */
  finish(): void {
    const { value, known } = this;
    for (const name of value?.type === 'map' ? value.entries.keys() : []) {
      if (known.includes(name)) continue;
      const hint =
        didYouMean(name, known) ?? `the fields here are ${[...new Set(known)].join(', ')}`;
      const place = value?.type === 'map' ? value.keyPlaces?.get(name) : undefined;
      this.refuse(name, 'is not a field of this version', place, hint);
    }
    for (const group of this.inner) group.finish();
  }

  private take(name: string): Value | undefined {
    if (this.has(name)) return valueAt(this.value, name);
    if (this.value) this.refuse(name, 'is missing', this.value.place, 'add it');
    return undefined;
  }

  private refuse(name: string, problem: string, place?: Place, hint?: string): void {
    const path = joinPath(this.path, name);
    this.findings.push(error('msd/schema', `${path} ${problem}`, { path, place, hint }));
  }
}

function readVehicleType(control: Group, { vehicleTypes }: Edition): Msd['vehicleType'] {
  if (control.holdsGroup('vehicleType')) {
    return { extensionIndex: control.group('vehicleType').integer('extensionIndex', 0, 63) };
  }
  return control.text(
    'vehicleType',
    (text) => vehicleTypes.includes(text),
    (text) => didYouMean(text, vehicleTypes) ?? `write a name such as ${vehicleTypes[0]}`,
  );
}

function readVin(group: Group): string {
  const parts = VIN_PARTS.map(({ name, length }) =>
    group.text(
      name,
      (text) => text.length === length && /^[0-9A-HJ-NPR-Z]+$/.test(text),
      () => `write ${length} of the digits and capitals, without I, O and Q`,
    ),
  );
  return parts.join('');
}

function readDelta(structure: Group, name: string, edition: Edition): Delta | undefined {
  if (!edition.recentLocationsRequired && !structure.has(name)) return undefined;
  const delta = structure.group(name);
  return {
    latitudeDelta: delta.integer('latitudeDelta', -512, 511),
    longitudeDelta: delta.integer('longitudeDelta', -512, 511),
  };
}

function readAdditionalData(body: Group): Msd['additionalData'] {
  if (!body.has('optionalAdditionalData')) return undefined;
  const group = body.group('optionalAdditionalData');
  const compact = (text: string): string => text.replace(/\s/g, '').toUpperCase();
  const oid = group.text(
    'oid',
    (text) => OID_FORM.test(text),
    () => 'write numbers joined by points, as in 8.1',
  );
  const data = group.text(
    'data',
    (text) => DATA_FORM.test(compact(text)),
    () => 'write hex, two digits for each byte',
  );
  return { oid, data: compact(data) };
}

/** Reads what `msdToValue` writes. Throws an InvalidInputError with everything that is wrong. */
export function msdFromValue(value: Value): Msd {
  const stated = valueAt(value, 'msdVersion') ?? valueAt(value, 'id');
  const version = Number(textAt(value, 'msdVersion') ?? textAt(value, 'id'));
  if (!isMsdVersion(version)) {
    const message = stated ? 'the version is not 1, 2 or 3' : 'this is no MSD: it has no version';
    const hint = 'an MSD holds msdVersion (id in version 1) and msd';
    const details = { path: 'msdVersion', place: (stated ?? value).place, hint };
    throw new InvalidInputError(error('msd/version', message, details));
  }
  const edition = EDITIONS[version];
  const findings: Finding[] = [];
  const root = new Group(value, '', findings);
  root.integer(edition.versionField, version, version);
  const body = root.group('msd');
  const structure = body.group('msdStructure');
  const control = structure.group('control');
  const propulsion = structure.group('vehiclePropulsionStorageType');
  const location = structure.group('vehicleLocation');
  const { occupantsField } = edition;
  const msd: Msd = {
    version,
    messageIdentifier: structure.integer('messageIdentifier', 0, 255),
    automaticActivation: control.boolean('automaticActivation'),
    testCall: control.boolean('testCall'),
    positionCanBeTrusted: control.boolean('positionCanBeTrusted'),
    vehicleType: readVehicleType(control, edition),
    vin: readVin(structure.group('vehicleIdentificationNumber')),
    fuels: edition.fuels.filter((fuel) => propulsion.has(fuel) && propulsion.boolean(fuel)),
    timestamp: structure.integer('timestamp', 0, 2 ** 32 - 1),
    positionLatitude: location.integer('positionLatitude', -(2 ** 31), 2 ** 31 - 1),
    positionLongitude: location.integer('positionLongitude', -(2 ** 31), 2 ** 31 - 1),
    vehicleDirection: structure.integer('vehicleDirection', 0, 255),
    n1: readDelta(structure, 'recentVehicleLocationN1', edition),
    n2: readDelta(structure, 'recentVehicleLocationN2', edition),
    occupants: structure.has(occupantsField)
      ? structure.integer(occupantsField, 0, 255)
      : undefined,
    additionalData: readAdditionalData(body),
  };
  root.finish();
  if (findings.length > 0) throw new InvalidInputError(findings);
  return msd;
}
