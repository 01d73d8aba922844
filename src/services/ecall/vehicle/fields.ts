import type { CodeEntry, LeafField, Model } from '../../../core/fields/model.js';
import { VEHICLE_TYPES } from './words.js';

export const ROMANIAN_ZONE = 'Europe/Bucharest';

export const word = (code: string, ...aliases: string[]): CodeEntry => ({
  code,
  name: code.toLowerCase(),
  label: code,
  aliases,
});

/** The MSD in the units that people use. */
export const VEHICLE_FIELDS: readonly LeafField[] = [
  {
    name: 'callType',
    type: 'token',
    codes: [word('test'), word('emergency', 'real', 'actual')],
    help: 'whether the call is a test or a real emergency',
  },
  {
    name: 'activation',
    type: 'token',
    codes: [word('automatic', 'auto'), word('manual')],
    help: 'whether sensors or a person started the call',
  },
  { name: 'vehicleType', type: 'token', codes: VEHICLE_TYPES, help: 'the kind of vehicle' },
  { name: 'vin', type: 'token', help: 'the vehicle identification number, 17 characters' },
  {
    name: 'fuels',
    type: 'token',
    aliases: ['fuel'],
    help: 'one or more of petrol, diesel, cng, lpg, electric, hydrogen, other, with commas',
  },
  {
    name: 'latitude',
    type: 'decimal',
    min: -90,
    max: 90,
    aliases: ['lat'],
    help: 'WGS84 degrees, north positive',
  },
  {
    name: 'longitude',
    type: 'decimal',
    min: -180,
    max: 180,
    aliases: ['lon', 'lng'],
    help: 'WGS84 degrees, east positive',
  },
  {
    name: 'positionTrusted',
    type: 'boolean',
    help: 'whether the position is surely within 150 m; true for one that you give',
  },
  { name: 'n1', type: 'token', help: 'the position just before, as latitude,longitude' },
  { name: 'n2', type: 'token', help: 'the position before that one' },
  { name: 'heading', type: 'decimal', min: 0, max: 360, help: 'degrees clockwise from north' },
  {
    name: 'occupants',
    type: 'integer',
    min: 0,
    max: 254,
    aliases: ['passengers'],
    help: 'people in the vehicle',
  },
  { name: 'time', type: 'instant', zone: ROMANIAN_ZONE, help: 'when the incident happened' },
  { name: 'msdVersion', type: 'integer', min: 1, max: 3, help: 'the version of the MSD; 3 if new' },
  {
    name: 'msdNumber',
    type: 'integer',
    min: 0,
    max: 255,
    help: "the MSD's own message identifier: 1, then one more at each resend",
  },
  { name: 'optionalOid', type: 'token', help: "the OID of the MSD's additional data, as in 8.1" },
  { name: 'optionalData', type: 'token', help: "the MSD's additional data, in hex" },
];

/** An MSD has no way to say that these are unknown, and a guess would mislead a dispatcher. */
export const NEVER_GUESSED = ['callType', 'activation', 'vehicleType'];

export const VEHICLE_MODEL: Model = { area: 'ecall', name: 'MSD', fields: VEHICLE_FIELDS };
