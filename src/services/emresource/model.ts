import type { CodeEntry, LeafField, Model } from '../../core/fields/model.js';

/** Without this, the nearest name on offer would be the opposite one. */
const NOT_AVAILABLE = ['not available'];

export const STATUSES: readonly CodeEntry[] = Object.entries({
  available: 'free: at base, or leaving the hospital',
  unavailable: 'busy, which includes driving to the patient',
  en_route: 'carrying a patient to a facility',
  at_facility: 'arrived at the facility',
  retired: 'no longer in the fleet',
}).map(([code, label]) => ({
  code,
  name: code,
  label,
  aliases: code === 'unavailable' ? NOT_AVAILABLE : undefined,
}));

export const AVAILABILITIES: readonly CodeEntry[] = [
  { code: '3001000', name: 'available', label: 'Available' },
  { code: '3001001', name: 'unavailable', label: 'Unavailable', aliases: NOT_AVAILABLE },
  { code: '3001003', name: 'delay', label: 'Delay', aliases: ['delayed'] },
];

const field = (name: string, flag: string, help: string, more: Partial<LeafField>): LeafField => ({
  name,
  flag,
  help,
  type: 'token',
  ...more,
});

const latitude = (name: string): LeafField =>
  field(name, 'latitude', 'degrees north, from -90 to 90', {
    type: 'decimal',
    aliases: ['lat', 'latitude', 'location.latitude'],
  });

const longitude = (name: string): LeafField =>
  field(name, 'longitude', 'degrees east, from -180 to 180; negative in the United States', {
    type: 'decimal',
    aliases: ['lon', 'lng', 'long', 'longitude', 'location.longitude'],
  });

const AGENCY_FIELDS = [
  field('ems_id', 'ems-id', "the agency's id", {
    required: true,
    inProfile: true,
    aliases: ['agency id'],
  }),
  field('ems_name', 'ems-name', "the agency's name", {
    required: true,
    inProfile: true,
    aliases: ['agency name', 'agency'],
  }),
];

const VEHICLE_FIELDS = [
  field('vehicle_id', 'vehicle-id', "the vehicle's id, the same in every message", {
    required: true,
    aliases: ['vehicle', 'unit id', 'unit', 'ambulance id', 'ambulance', 'id'],
  }),
  field('facility_id', 'facility-id', "the facility's GUID; needed for en_route and at_facility", {
    aliases: ['hospital id'],
  }),
  field('facility_name', 'facility-name', "the facility's name", {
    maxLength: 500,
    aliases: ['facility', 'hospital name', 'hospital'],
  }),
  field('status', 'status', 'what the vehicle is doing', {
    required: true,
    codes: STATUSES,
    aliases: ['vehicle status', 'unit status'],
  }),
  field('arrival_time', 'arrival-time', 'when it entered that status, in UTC; now when absent', {
    type: 'instant',
    generated: true,
    aliases: ['arrival', 'time', 'timestamp'],
  }),
  latitude('lat'),
  longitude('long'),
];

/** Flat, so that one row of a table describes one helicopter. On the wire some are grouped. */
const RESOURCE_FIELDS = [
  field('resourceId', 'resource-id', "the resource's GUID, from the Interface Summary", {
    required: true,
    aliases: ['helicopter id', 'id'],
  }),
  field('name', 'name', "the resource's name", {
    required: true,
    aliases: ['resource name', 'helicopter name', 'helicopter'],
  }),
  latitude('latitude'),
  longitude('longitude'),
  field('availability', 'availability', 'whether it can fly', {
    type: 'integer',
    required: true,
    codes: AVAILABILITIES,
    aliases: ['availability.code', 'code', 'status'],
  }),
  {
    name: 'label',
    flag: false,
    help: "the availability's name; follows from its code",
    type: 'token',
    generated: true,
    aliases: ['availability.label'],
  } satisfies LeafField,
  field('commentText', 'comment', 'free text that goes with the availability', {
    type: 'text',
    aliases: ['comment', 'comments', 'availability.commentText'],
  }),
  field('lastUpdateTime', 'last-update-time', 'when this last changed, in UTC; now when absent', {
    type: 'localTime',
    zone: 'UTC',
    generated: true,
    aliases: ['last update', 'last updated', 'time', 'timestamp'],
  }),
];

export type OperationName = 'ambulance' | 'helicopter';

/** Both messages report on one or more units. This says how each of them names things. */
export interface Shape {
  operation: OperationName;
  /** What one unit is called. */
  noun: string;
  /** One unit and its agency, flat: the flags, the prompts and the columns of a table. */
  model: Model;
  /** The fields that a message has once. */
  agency: Model;
  unit: Model;
  /** The keys that hold a list of units; findings use the first. */
  listNames: readonly [string, ...string[]];
  /** The names of the fields that play these parts. */
  id: string;
  state: string;
  time: string;
  position: readonly [latitude: string, longitude: string];
}

const modelOf = (name: string, fields: readonly LeafField[]): Model => ({
  area: 'emresource',
  name,
  fields,
});

export const AMBULANCE: Shape = {
  operation: 'ambulance',
  noun: 'vehicle',
  model: modelOf('UpdateAmbulanceStatus', [...AGENCY_FIELDS, ...VEHICLE_FIELDS]),
  agency: modelOf('UpdateAmbulanceStatus', AGENCY_FIELDS),
  unit: modelOf('vehicle', VEHICLE_FIELDS),
  listNames: ['vehicles', 'ambulances', 'fleet'],
  id: 'vehicle_id',
  state: 'status',
  time: 'arrival_time',
  position: ['lat', 'long'],
};

export const HELICOPTER: Shape = {
  operation: 'helicopter',
  noun: 'resource',
  model: modelOf('resourceStatus', RESOURCE_FIELDS),
  agency: modelOf('resourceStatus', []),
  unit: modelOf('resource', RESOURCE_FIELDS),
  listNames: ['resources', 'resource', 'helicopters', 'resourceStatus'],
  id: 'resourceId',
  state: 'availability',
  time: 'lastUpdateTime',
  position: ['latitude', 'longitude'],
};
