import { EDITIONS, type Fuel, type Msd } from '../../../codecs/msd/model.js';
import type { CodeEntry } from '../../../core/fields/model.js';

/** What a person types and reads for each vehicle type, in wire order. */
const VEHICLE_WORDS: readonly (readonly [name: string, label: string, category?: string])[] = [
  ['car', 'passenger car', 'M1'],
  ['minibus', 'bus or coach up to 5 t', 'M2'],
  ['bus', 'bus or coach over 5 t', 'M3'],
  ['van', 'light goods vehicle', 'N1'],
  ['truck', 'goods vehicle up to 12 t', 'N2'],
  ['heavy-truck', 'goods vehicle over 12 t', 'N3'],
  ['moped', 'moped', 'L1e'],
  ['three-wheel-moped', 'three-wheel moped', 'L2e'],
  ['motorcycle', 'motorcycle', 'L3e'],
  ['sidecar', 'motorcycle with sidecar', 'L4e'],
  ['tricycle', 'powered tricycle', 'L5e'],
  ['light-quad', 'light quadricycle', 'L6e'],
  ['heavy-quad', 'heavy quadricycle', 'L7e'],
  ['trailer', 'trailer', 'O'],
  ['farm-trailer', 'agricultural trailer', 'R'],
  ['farm-machine', 'towed agricultural machine', 'S'],
  ['tractor', 'wheeled tractor', 'T'],
  ['off-road', 'off-road vehicle', 'G'],
  ['camper', 'motor caravan', 'SA'],
  ['armoured', 'armoured vehicle', 'SB'],
  ['ambulance', 'ambulance', 'SC'],
  ['hearse', 'hearse', 'SD'],
  ['other', 'other vehicle'],
];

export const VEHICLE_TYPES: readonly CodeEntry[] = VEHICLE_WORDS.map(
  ([name, label, category], index) => ({
    code: name,
    name,
    label: category ? `${label}, ${category}` : label,
    aliases: [category, EDITIONS[2].vehicleTypes[index], EDITIONS[3].vehicleTypes[index]].filter(
      (alias) => alias !== undefined,
    ),
  }),
);

export const FUEL_WORDS: readonly (CodeEntry & { code: Fuel })[] = [
  {
    code: 'gasolineTankPresent',
    name: 'petrol',
    label: 'petrol',
    aliases: ['gasoline', 'gasolineTank'],
  },
  { code: 'dieselTankPresent', name: 'diesel', label: 'diesel', aliases: ['dieselTank'] },
  { code: 'compressedNaturalGas', name: 'cng', label: 'compressed natural gas' },
  { code: 'liquidPropaneGas', name: 'lpg', label: 'liquid propane gas' },
  { code: 'electricEnergyStorage', name: 'electric', label: 'electric (high voltage)' },
  { code: 'hydrogenStorage', name: 'hydrogen', label: 'hydrogen' },
  { code: 'otherStorage', name: 'other', label: 'other' },
];

/** Undefined for a type of a later edition. */
export function vehicleTypeOf({ version, vehicleType }: Msd): CodeEntry | undefined {
  if (typeof vehicleType !== 'string') return undefined;
  return VEHICLE_TYPES[EDITIONS[version].vehicleTypes.indexOf(vehicleType)];
}

export function fuelsOf(msd: Msd): CodeEntry[] {
  return FUEL_WORDS.filter(({ code }) => msd.fuels.includes(code));
}
