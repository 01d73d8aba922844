import { namespace } from '../../codecs/xml/build.js';

export const consultation = namespace('emsr', 'urn:be:fgov:ehealth:emsr:consultation:v2');
export const core = namespace('core', 'urn:be:fgov:ehealth:emsr:core:v2');

export const EMSR_PATH = '/EMSR/Consultation/v1';
export const BELGIAN_TIME = 'Europe/Brussels';
export const LARGEST_PAGE = 100;

/** By the name of the command that sends it. */
export const OPERATIONS = {
  sheets: { stem: 'GetSheetList', action: 'getSheetList' },
  sheet: { stem: 'GetSheet', action: 'getSheet' },
  sds: { stem: 'GetSDS', action: 'getSDS' },
} as const;

export type OperationName = keyof typeof OPERATIONS;

export const OPERATION_NAMES = Object.keys(OPERATIONS) as OperationName[];

/** The operation whose request or reply has this root. */
export function operationOf(root: string, suffix: string): OperationName | undefined {
  return OPERATION_NAMES.find((name) => OPERATIONS[name].stem + suffix === root);
}
