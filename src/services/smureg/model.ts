import type { Field, GroupField, LeafField, Model } from '../../core/fields/model.js';
import {
  CALLER_TYPES,
  IDENTIFIERS,
  INTERVENTION_PLACES,
  ORIGINATORS,
  SERVICE_RANKS,
  TRANSPORT_CODES,
} from './code-lists.js';
import { BELGIUM } from './wire.js';

const token = (name: string, help: string, more: Partial<LeafField> = {}): LeafField => ({
  name,
  help,
  type: 'token',
  ...more,
});
const required = (name: string, help: string, more: Partial<LeafField> = {}): LeafField =>
  token(name, help, { required: true, ...more });
const time = (name: string, help: string): LeafField =>
  token(name, help, { type: 'localTime', zone: BELGIUM });

const messageId = required('messageId', 'a unique id; made up when absent', { generated: true });
const originator = required(
  'originator',
  'the kind of dispatch system; follows from the event number',
  { codes: ORIGINATORS, inProfile: true, generated: true },
);
const eventNumber = required('eventNumber', "the dispatch system's number for the event", {
  aliases: ['event'],
});
const unitId = required('unitId', "the unit's id in the dispatch system", { aliases: ['unit'] });

const sender = (origin: LeafField): Field[] => [
  messageId,
  required('xmlSchemaVersion', 'the version of the schema', { default: '1.1', inProfile: true }),
  origin,
  required('site', 'the sending centre, such as OVL', { inProfile: true }),
  required('service', "which of the centre's services sends", {
    type: 'integer',
    codes: SERVICE_RANKS,
    inProfile: true,
  }),
  required('operator', 'who asked for it, or system', { type: 'text', inProfile: true }),
  required('cadVersion', "the dispatch system's version, such as 804DC2", { inProfile: true }),
];

/** The first street has short flags; the second's start with `--street2`. */
function street(name: 'street1' | 'street2', help: string): GroupField {
  const first = name === 'street1';
  const part = (field: string, about: string, flag?: string): LeafField => ({
    name: field,
    type: 'text',
    help: first ? about : `${about}, of the second street`,
    flag: flag !== undefined && (first ? flag : field === 'name' ? name : `${name}-${field}`),
  });
  const fields = [
    part('name', 'the street name', 'street'),
    part('number', 'the house number', 'street-number'),
    part('area', 'the area or postal code', 'area'),
    part('municipality', 'the municipality', 'municipality'),
    part('apartment', 'the apartment', 'apartment'),
    ...['field1', 'field2', 'field3'].map((field) => part(field, 'free text')),
  ];
  return { name, help, type: 'group', fields };
}

const location: GroupField = {
  name: 'location',
  help: 'where the intervention took place',
  type: 'group',
  fields: [
    token('longitude', 'WGS84 degrees east', {
      type: 'decimal',
      min: -180,
      max: 180,
      flag: 'longitude',
      aliases: ['lon', 'lng', 'long'],
    }),
    token('latitude', 'WGS84 degrees north', {
      type: 'decimal',
      min: -90,
      max: 90,
      flag: 'latitude',
      aliases: ['lat'],
    }),
    token('commonPlace', 'the name of a well-known place', { type: 'text', flag: 'common-place' }),
    street('street1', 'the address, or the first street of a crossing'),
    street('street2', 'the second street of a crossing'),
  ],
};

export const SAVE: Model = {
  area: 'smureg',
  name: 'SaveInterventionRequest',
  fields: [
    ...sender(originator),
    required('identifier', 'which message this is for the unit and event', {
      type: 'integer',
      codes: IDENTIFIERS,
    }),
    eventNumber,
    unitId,
    token('mobileRadio', "the vehicle radio's number, up to 7 digits"),
    token('unitType', 'the kind of unit, such as MUG, PIT or SMUR'),
    required('typeOfCaller', 'who called 100 or 112', {
      type: 'integer',
      codes: CALLER_TYPES,
      default: '10',
    }),
    required('interventionPlace', 'the kind of place', {
      type: 'integer',
      codes: INTERVENTION_PLACES,
      default: '9',
    }),
    location,
    time('eventCreationTime', 'when the event was created'),
    time('timeCall', 'when the call first rang'),
    time('timeAlertMug', 'when the unit was dispatched'),
    time('timeDeparture', 'when the unit left'),
    time('timeArrivalIncident', 'when it reached the scene'),
    time('timeDepartureInterventionPlace', 'when it left the scene'),
    time('timeArrivalHospital', 'when it reached the hospital'),
    time('timeAvailable', 'when it was available again'),
    token('availableStatus', "the unit's status afterwards, such as AV"),
    token('transportCode', 'who asked for transport, or why there was none', {
      type: 'integer',
      codes: TRANSPORT_CODES,
    }),
    token('hospitalCode', 'retired: use the destination fields', { type: 'text' }),
    token('typeSubtypeAlert', 'type and subtype at the alert: 6TTSS01'),
    token('typeSubtypeAvailable', 'type and subtype when available again: 6TTSS01'),
    token('destinationHospitalOfAlertCode', "the hospital's site code, as chosen at the alert"),
    token(
      'destinationHospitalOfAlertCodeAs',
      "that code's authentic source, such as WVG_VAZG or AVIQ",
    ),
    token(
      'destinationHospitalAfterInterventionCode',
      "the hospital's site code, as chosen on leaving the scene",
    ),
    token(
      'destinationHospitalAfterInterventionCodeAs',
      "that code's authentic source, such as WVG_VAZG or AVIQ",
    ),
  ],
};

export const DELETE: Model = {
  area: 'smureg',
  name: 'DeleteInterventionRequest',
  fields: [messageId, originator, eventNumber, unitId],
};

export const ALIVE: Model = {
  area: 'smureg',
  name: 'IsAliveRequest',
  fields: [
    ...sender({ ...originator, help: 'the kind of dispatch system', default: 'CIC' }),
    {
      name: 'cadServers',
      help: 'the dispatch servers, in the order in which to contact them',
      type: 'list',
      item: {
        name: 'server',
        help: 'each server has a host and a port',
        type: 'group',
        fields: [
          required('host', 'a name or an IP address'),
          required('port', 'a TCP port', { type: 'integer', min: 1, max: 65_535 }),
        ],
      },
    },
  ],
};

/** By the command that sends it. */
export const REQUESTS = { save: SAVE, delete: DELETE, alive: ALIVE } as const;

export type OperationName = keyof typeof REQUESTS;

export const OPERATION_NAMES = Object.keys(REQUESTS) as OperationName[];

export const responseName = (request: Model): string =>
  request.name.replace(/Request$/, 'Response');

export function responseModel(name: string): Model {
  const fields = [
    token('messageId', "the request's id"),
    required('acknowledged', 'whether the message was taken', { type: 'boolean' }),
    token('errorCode', 'why not'),
    token('errorMessage', 'why not, in words', { type: 'text' }),
  ];
  return { area: 'smureg', name, fields };
}
