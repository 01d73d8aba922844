import { formatPoint, headingOf, trackOf } from '../../../codecs/msd/meaning.js';
import { UNKNOWN_DIRECTION, UNKNOWN_OCCUPANTS, type Msd } from '../../../codecs/msd/model.js';
import type { Settings } from '../../../core/settings.js';

export const PROFILE_CODE = 'CAP-eCall-v0.1';
export const PSAP_ADDRESS = 'ecall.stsisp.ro (PSAP RO)';
export const MSD_RESOURCE = 'eCall MSD message';
export const TSD_RESOURCE = 'eCall TSD message';

export const CATEGORIES = ['Transport', 'Safety', 'Rescue'];
export const SEVERITIES = ['Extreme', 'Severe', 'Moderate', 'Minor', 'Unknown'];
export const CERTAINTIES = ['Observed', 'Likely'];

export const PARAMETERS = [
  'VIN',
  'VEH_PASS_NUM',
  'VEH_ACTIVATION',
  'VEH_DIRECTION',
  'VEH_TRUST_POS',
  'VEH_PROP_STORAGE',
  'VEH_CALL_TYPE',
  'REC_LOC_N1',
  'REC_LOC_N2',
  'OPT_DATA',
  'TPS_ECALL_UID',
  'TPS_ECALL_SID',
  'ECALL_ID',
  'TPSP_CALLBACK_NUM',
  'VEH_PHONE_NUM',
  'ADDITIONAL_DATA',
] as const;

export type Parameter = (typeof PARAMETERS)[number];

/** `romanian` has the two wrapper elements of the operator's examples; `oasis` is plain CAP. */
export type CapForm = 'romanian' | 'oasis';

/** The two things that the operator's document leaves open. */
export interface Conventions {
  /** What TRUE means in VEH_CALL_TYPE. */
  callTypeTrue: 'emergency' | 'test';
  directionUnit: 'steps' | 'degrees';
}

export function conventionsOf(settings: Settings): Conventions {
  return {
    callTypeTrue: settings.text('callTypeTrue') === 'test' ? 'test' : 'emergency',
    directionUnit: settings.text('directionUnit') === 'degrees' ? 'degrees' : 'steps',
  };
}

const upper = (value: boolean): string => (value ? 'TRUE' : 'FALSE');

export function callTypeText(testCall: boolean, { callTypeTrue }: Conventions): string {
  return upper(testCall === (callTypeTrue === 'test'));
}

export function directionText(msd: Msd, unit: Conventions['directionUnit']): string {
  const heading = headingOf(msd);
  // In degrees 255 is a heading like any other, so unknown has to be blank.
  if (unit === 'degrees') return String(heading ?? '');
  return String(heading === undefined ? UNKNOWN_DIRECTION : msd.vehicleDirection);
}

export const fuelText = (fuel: string): string => fuel.replace(/Present$/, '');

export const statusOf = (msd: Msd): string => (msd.testCall ? 'Test' : 'Actual');

export function headlineOf(event: string, { vehicleType }: Msd): string {
  return `${event}-eCall-${typeof vehicleType === 'string' ? vehicleType : 'unknownVehicleType'}`;
}

/** The VIN and ten digits of Unix time. */
export function uidOf(vin: string, time: Date): string {
  return vin + String(Math.floor(time.getTime() / 1000)).padStart(10, '0');
}

/** The parameters that repeat the MSD. A place that is unknown stays blank. */
export function parametersOfMsd(
  msd: Msd,
  conventions: Conventions,
): Partial<Record<Parameter, string>> {
  const { position, n1, n2 } = trackOf(msd);
  const extra = msd.additionalData;
  return {
    VIN: msd.vin,
    VEH_PASS_NUM: String(msd.occupants ?? UNKNOWN_OCCUPANTS),
    VEH_ACTIVATION: upper(msd.automaticActivation),
    VEH_DIRECTION: directionText(msd, conventions.directionUnit),
    VEH_TRUST_POS: upper(msd.positionCanBeTrusted && position !== undefined),
    VEH_PROP_STORAGE: msd.fuels.map(fuelText).join('-'),
    VEH_CALL_TYPE: callTypeText(msd.testCall, conventions),
    REC_LOC_N1: n1 ? formatPoint(n1) : '',
    REC_LOC_N2: n2 ? formatPoint(n2) : '',
    OPT_DATA: extra ? `${extra.oid} ${extra.data}`.trim() : '',
    ECALL_ID: String(msd.version),
  };
}
