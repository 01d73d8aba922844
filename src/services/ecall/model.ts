import type { LeafField, Model } from '../../core/fields/model.js';
import { CATEGORIES, CERTAINTIES, SEVERITIES } from './alert/profile.js';
import { VEHICLE_FIELDS, word } from './vehicle/fields.js';

const words = (list: readonly string[]): LeafField['codes'] => list.map((each) => word(each));

const MSD_FIELD: LeafField = {
  name: 'msd',
  type: 'token',
  help: "the vehicle's MSD: hex, base64, a file, or - for stdin",
};

/** What the TPSP adds. An update keeps each of them unless it is given anew. */
export const DETAIL_FIELDS: readonly LeafField[] = [
  { name: 'area', type: 'text', aliases: ['areaDesc'], help: 'the place, in words' },
  { name: 'event', type: 'token', default: 'Transport accident', help: 'what happened' },
  {
    name: 'category',
    type: 'token',
    codes: words(CATEGORIES),
    default: 'Transport',
    help: 'the kind of incident',
  },
  {
    name: 'severity',
    type: 'token',
    codes: words(SEVERITIES),
    default: 'Unknown',
    help: 'how bad it is',
  },
  {
    name: 'certainty',
    type: 'token',
    codes: words(CERTAINTIES),
    default: 'Observed',
    help: 'how sure that is',
  },
  { name: 'vehiclePhone', type: 'token', help: "the vehicle's phone number" },
  {
    name: 'notes',
    type: 'text',
    help: 'anything else that is known; goes in the TSD that emsctl writes',
  },
  { name: 'additionalData', type: 'text', flag: false, help: 'ADDITIONAL_DATA, which is reserved' },
  { name: 'sender', type: 'token', inProfile: true, help: "the TPSP's identifier" },
  {
    name: 'operator',
    type: 'token',
    inProfile: true,
    aliases: ['source'],
    help: "the TPSP's operator who has the call",
  },
  {
    name: 'callbackNumber',
    type: 'token',
    inProfile: true,
    help: "the TPSP's priority line for the PSAP",
  },
];

const UID_FIELD: LeafField = {
  name: 'uid',
  type: 'token',
  help: 'TPS_ECALL_UID, in place of the one emsctl makes or has stored',
};
const SID_FIELD: LeafField = { name: 'sid', type: 'token', help: 'TPS_ECALL_SID, likewise' };
const TPSP_CODE_FIELD: LeafField = {
  name: 'tpspCode',
  type: 'token',
  inProfile: true,
  help: "the TPSP's 3 characters, with which each SID starts",
};

export const INSERT_MODEL: Model = {
  area: 'ecall',
  name: 'call',
  fields: [
    MSD_FIELD,
    { name: 'incident', type: 'token', help: 'your own incident number; by default a new one' },
    ...DETAIL_FIELDS,
    TPSP_CODE_FIELD,
    UID_FIELD,
    SID_FIELD,
    ...VEHICLE_FIELDS,
  ],
};

export const UPDATE_MODEL: Model = {
  area: 'ecall',
  name: 'call',
  fields: [
    { name: 'incident', type: 'token', help: 'the incident number, or its SID' },
    MSD_FIELD,
    ...DETAIL_FIELDS,
    { ...TPSP_CODE_FIELD, flag: false },
    {
      name: 'messageNumber',
      type: 'integer',
      min: 2,
      max: 999_999,
      help: 'by default the next one',
    },
    UID_FIELD,
    SID_FIELD,
    {
      name: 'references',
      type: 'token',
      flag: false,
      help: 'in the OASIS form: the earlier messages',
    },
    ...VEHICLE_FIELDS,
  ],
};
