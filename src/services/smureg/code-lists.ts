import type { CodeEntry } from '../../core/fields/model.js';

/** A list whose codes count from 1. Each row is a name, its label, and other names for it. */
function numbered(
  rows: readonly (readonly [name: string, label: string, ...aliases: string[]])[],
): CodeEntry[] {
  return rows.map(([name, label, ...aliases], index) => ({
    code: String(index + 1),
    name,
    label,
    aliases,
  }));
}

export const ORIGINATORS: readonly CodeEntry[] = [
  { code: 'CIC', name: 'cic', label: 'Intergraph' },
  { code: 'C100', name: 'c100', label: 'CityGIS' },
];

export const SERVICE_RANKS = numbered([
  ['primary', 'Primary'],
  ['secondary', 'Secondary'],
]);

export const IDENTIFIERS = numbered([
  ['first', 'First message'],
  ['second', 'Second message'],
]);

export const CALLER_TYPES = numbered([
  ['practitioner', 'Practitioner', 'doctor'],
  ['smur', 'SMUR', 'mug'],
  ['ambulance', 'Ambulance'],
  ['hospital', 'Hospital'],
  ['rest-home', 'Rest home'],
  ['police', 'Police'],
  ['firemen', 'Firemen', 'fire', 'fire-brigade'],
  ['private', 'Private'],
  ['other', 'Other'],
  ['unknown', 'Unknown'],
  ['pit', 'PIT'],
]);

export const INTERVENTION_PLACES = numbered([
  ['private', 'Private'],
  ['public', 'Public'],
  ['traffic', 'Traffic'],
  ['school', 'School & kindergarten', 'kindergarten'],
  ['work', 'Work'],
  ['sport', 'Sport'],
  ['other', 'Other'],
  ['secondary-transfer', 'Secondary transfer', 'transfer'],
  ['unknown', 'Unknown'],
  ['mr-mrs', 'MR/MRS', 'rest-home'],
  ['preventive', 'Preventive'],
]);

/** The single letters are Intergraph's own codes for the same outcome. */
export const TRANSPORT_CODES = numbered([
  ['by-patient', 'Requested by patient or family', 'by-family'],
  ['by-100', 'Requested by 100'],
  ['by-regulator', 'Requested by controller or regulator', 'by-controller'],
  ['by-practitioner', 'Requested by general practitioner', 'by-gp'],
  ['by-smur-doctor', 'Requested by SMUR doctor'],
  ['deceased-after-cpr', 'No transport: deceased after CPR'],
  ['deceased-without-cpr', 'No transport: deceased without CPR'],
  ['useless', 'No transport: useless', 'K'],
  ['fake-call', 'No transport: fake call'],
  ['already-gone', 'No transport: already taken in charge or gone', 'T'],
  ['refusal', 'No transport: refusal'],
  ['cancelled', 'No transport: cancelled'],
  ['no-transport-unknown', 'No transport: unknown'],
  ['by-other', 'Requested by other'],
  ['by-unknown', 'Requested by unknown'],
  ['no-patient', 'No transport: no patient', 'Z'],
  ['death-diagnosis', 'No transport: death diagnosis', 'D'],
]);
