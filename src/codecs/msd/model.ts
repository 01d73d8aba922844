export type MsdVersion = 1 | 2 | 3;

/** An earlier position, in steps of 100 milliarcseconds from the one after it. */
export interface Delta {
  latitudeDelta: number;
  longitudeDelta: number;
}

/** The Minimum Set of Data of EN 15722, in the raw units of the wire. */
export interface Msd {
  version: MsdVersion;
  messageIdentifier: number;
  automaticActivation: boolean;
  testCall: boolean;
  positionCanBeTrusted: boolean;
  /** The version's own name for it, or the number of a type that a later edition adds. */
  vehicleType: string | { extensionIndex: number };
  vin: string;
  /** The flags that are true, in wire order. */
  fuels: readonly Fuel[];
  timestamp: number;
  positionLatitude: number;
  positionLongitude: number;
  vehicleDirection: number;
  n1?: Delta;
  n2?: Delta;
  occupants?: number;
  /** `oid` is dotted text, `data` upper-case hex. */
  additionalData?: { oid: string; data: string };
}

export const MAX_MSD_BYTES = 140;
export const UNKNOWN_COORDINATE = 2_147_483_647;
export const UNKNOWN_DIRECTION = 255;
export const UNKNOWN_OCCUPANTS = 255;
export const UNKNOWN_VIN = '0'.repeat(17);
export const VIN_ALPHABET = '0123456789ABCDEFGHJKLMNPRSTUVWXYZ';

export const VIN_PARTS = [
  { name: 'isowmi', start: 0, length: 3 },
  { name: 'isovds', start: 3, length: 6 },
  { name: 'isovisModelyear', start: 9, length: 1 },
  { name: 'isovisSeqPlant', start: 10, length: 7 },
] as const;

export const FUELS = [
  'gasolineTankPresent',
  'dieselTankPresent',
  'compressedNaturalGas',
  'liquidPropaneGas',
  'electricEnergyStorage',
  'hydrogenStorage',
  'otherStorage',
] as const;

export type Fuel = (typeof FUELS)[number];

const commonVehicleTypes = (word: string, van: string): string[] => [
  `passengerVehicle${word}M1`,
  `busesAndCoaches${word}M2`,
  `busesAndCoaches${word}M3`,
  van,
  `heavyDutyVehicles${word}N2`,
  `heavyDutyVehicles${word}N3`,
  ...[1, 2, 3, 4, 5, 6, 7].map((number) => `motorcycles${word}L${number}e`),
];

const EARLY_VEHICLE_TYPES = commonVehicleTypes('Class', 'lightCommercialVehiclesClassN1');

const VEHICLE_TYPES_3 = [
  ...commonVehicleTypes('Category', 'lightCommercialVehiclesN1'),
  'trailersCategoryO',
  'agriVehiclesCategoryR',
  'agriVehiclesCategoryS',
  'agriVehiclesCategoryT',
  'offRoadVehiclesCategoryG',
  'specialPurposeMotorCaravanCategorySA',
  'specialPurposeArmouredVehicleCategorySB',
  'specialPurposeAmbulanceCategorySC',
  'specialPurposeHearseCategorySD',
  'otherVehicleCategory',
];

/** What differs between the versions. */
export interface Edition {
  versionField: string;
  occupantsField: string;
  /** In wire order. A type has the same index in every version that knows it. */
  vehicleTypes: readonly string[];
  vehicleTypeBits: number;
  fuels: readonly Fuel[];
  recentLocationsRequired: boolean;
}

const EDITION_2: Edition = {
  versionField: 'msdVersion',
  occupantsField: 'numberOfPassengers',
  vehicleTypes: EARLY_VEHICLE_TYPES,
  vehicleTypeBits: 4,
  fuels: FUELS,
  recentLocationsRequired: false,
};

export const EDITIONS: Readonly<Record<MsdVersion, Edition>> = {
  1: { ...EDITION_2, versionField: 'id', fuels: FUELS.slice(0, 6) },
  2: EDITION_2,
  3: {
    ...EDITION_2,
    occupantsField: 'numberOfOccupants',
    vehicleTypes: VEHICLE_TYPES_3,
    vehicleTypeBits: 5,
    recentLocationsRequired: true,
  },
};

export function isMsdVersion(version: number | undefined): version is MsdVersion {
  return version === 1 || version === 2 || version === 3;
}

export function toHex(bytes: Buffer): string {
  return bytes.toString('hex').toUpperCase();
}
