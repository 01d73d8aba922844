import type { Notes } from '../../../codecs/cap/paths.js';
import { parsePoint } from '../../../codecs/cap/shapes.js';
import { FUELS } from '../../../codecs/msd/model.js';
import { child, textOf } from '../../../codecs/xml/tree.js';
import type { Severity } from '../../../core/findings.js';
import { parseXsDateTime } from '../../../core/time.js';
import { didYouMean, listOf, quote } from '../../../core/words.js';
import { callTypeText, fuelText, PARAMETERS, type Conventions, type Parameter } from './profile.js';
import type { AlertView } from './read.js';

interface ValueRule {
  fits: (text: string, conventions: Conventions) => boolean;
  /** An error where the operator's document gives the form, a warning where we assume it. */
  severity: Severity;
  hint: string;
}

const upTo = (limit: number, text: string): boolean => /^\d+$/.test(text) && Number(text) <= limit;

const FUEL_TEXTS = FUELS.map(fuelText);

const FLAG: ValueRule = {
  fits: (text) => /^(TRUE|FALSE)$/i.test(text),
  severity: 'error',
  hint: 'write TRUE or FALSE',
};

const EARLIER_PLACE: ValueRule = {
  fits: (text) => text === '' || parsePoint(text) !== undefined,
  severity: 'error',
  hint: 'write latitude,longitude in degrees, or leave it blank',
};

const PHONE: ValueRule = {
  fits: (text) => /^(\+\d{5,15})?$/.test(text),
  severity: 'warning',
  hint: 'write +, the country code and the number, without spaces',
};

const VALUE_RULES: Partial<Record<Parameter, ValueRule>> = {
  VIN: {
    fits: (text) => /^[0-9A-HJ-NPR-Z]{17}$/.test(text),
    severity: 'warning',
    hint: 'a VIN has 17 digits and capitals, and no I, O or Q',
  },
  VEH_PASS_NUM: {
    fits: (text) => upTo(255, text),
    severity: 'warning',
    hint: 'write the number of occupants, or 255 for unknown',
  },
  VEH_ACTIVATION: FLAG,
  VEH_DIRECTION: {
    fits: (text, { directionUnit }) =>
      directionUnit === 'degrees'
        ? text === '' || upTo(359, text)
        : text === '255' || upTo(179, text),
    severity: 'warning',
    hint: 'write 0 to 179 in steps of 2 degrees, or 255; for degrees, set --direction-unit',
  },
  VEH_TRUST_POS: FLAG,
  VEH_PROP_STORAGE: {
    fits: (text) =>
      text === '' || text.split('-').every((fuel) => FUEL_TEXTS.includes(fuelText(fuel))),
    severity: 'warning',
    hint: `join any of ${listOf(FUEL_TEXTS, 'and')} with hyphens`,
  },
  VEH_CALL_TYPE: FLAG,
  REC_LOC_N1: EARLIER_PLACE,
  REC_LOC_N2: EARLIER_PLACE,
  TPS_ECALL_UID: {
    fits: (text) => /^[0-9A-Z]{17}\d{10}$/.test(text),
    severity: 'error',
    hint: 'write the 17 characters of the VIN, then 10 digits of Unix time',
  },
  TPS_ECALL_SID: {
    fits: (text) => /^[0-9A-Z]{3}\d{4}$/i.test(text),
    severity: 'error',
    hint: "write the TPSP's 3 characters, then 4 digits",
  },
  ECALL_ID: {
    fits: (text) => /^[123]$/.test(text),
    severity: 'warning',
    hint: 'despite its name it is the version of the MSD: 1, 2 or 3',
  },
  TPSP_CALLBACK_NUM: PHONE,
  VEH_PHONE_NUM: PHONE,
};

function checkNames(alert: AlertView, notes: Notes): void {
  const seen = new Set<string>();
  let previous = -1;
  for (const parameter of alert.parameters) {
    const element = child(parameter, 'valueName');
    if (!element) continue;
    const name = textOf(element).trim();
    const rank = PARAMETERS.indexOf(name as Parameter);
    if (rank < 0) {
      const hint = didYouMean(name, PARAMETERS) ?? 'the PSAP will not show it';
      notes.warn('ecall/parameter', element, `${quote(name)} is not in the profile`, hint);
    } else if (seen.has(name)) {
      notes.error('ecall/parameter', element, `${name} appears twice`, 'keep one of them');
    } else if (rank < previous) {
      const hint = `it belongs ${rank === 0 ? 'first' : `after ${PARAMETERS[rank - 1]}`}`;
      notes.warn('ecall/parameter', element, `${name} is out of order`, hint);
    }
    seen.add(name);
    previous = rank;
  }
  const missing = PARAMETERS.filter((name) => !seen.has(name));
  if (alert.info && missing.length > 0) {
    const message = `${listOf(missing, 'and')} ${missing.length > 1 ? 'are' : 'is'} missing`;
    const hint = 'the profile wants all 16 parameters, if need be with a blank value';
    notes.error('ecall/parameter', child(alert.info, 'parameters') ?? alert.info, message, hint);
  }
}

function checkUid(alert: AlertView, notes: Notes): void {
  const element = alert.valueElement('TPS_ECALL_UID');
  const [, vin, seconds] = /^(.{17})(\d{10})$/.exec(alert.value('TPS_ECALL_UID') ?? '') ?? [];
  if (!element || vin === undefined) return;
  const stated = alert.value('VIN');
  const effective = parseXsDateTime(alert.text('info', 'effective') ?? '')?.instant;
  const hint = "the UID is the VIN and the MSD's time, and an update keeps that of its insert";
  if (stated?.length === 17 && stated !== vin) {
    notes.warn('ecall/uid', element, `the UID does not start with the VIN, ${stated}`, hint);
  } else if (alert.text('msgType') === 'Alert' && effective) {
    if (effective.getTime() === Number(seconds) * 1000) return;
    notes.warn('ecall/uid', element, 'the time in the UID is not that of effective', hint);
  }
}

function checkCallType(alert: AlertView, conventions: Conventions, notes: Notes): void {
  const element = alert.valueElement('VEH_CALL_TYPE');
  const status = alert.text('status');
  if (!element || (status !== 'Test' && status !== 'Actual')) return;
  const opposite = callTypeText(status !== 'Test', conventions);
  if (textOf(element).trim().toUpperCase() !== opposite) return;
  const meaning = status === 'Test' ? 'a real emergency' : 'a test';
  const message = `VEH_CALL_TYPE ${opposite} means ${meaning}, and the status is ${status}`;
  const hint = `TRUE is read as ${conventions.callTypeTrue}; --call-type-true changes that`;
  notes.warn('ecall/call-type', element, message, hint);
}

export function checkParameters(alert: AlertView, conventions: Conventions, notes: Notes): void {
  checkNames(alert, notes);
  for (const name of PARAMETERS) {
    const [rule, element] = [VALUE_RULES[name], alert.valueElement(name)];
    if (!rule || !element) continue;
    const text = textOf(element).trim();
    if (rule.fits(text, conventions)) continue;
    const message = `${name} ${rule.severity === 'error' ? 'cannot' : 'should not'} be ${quote(text)}`;
    notes.add(rule.severity, 'ecall/parameter-value', element, message, rule.hint);
  }
  checkUid(alert, notes);
  checkCallType(alert, conventions, notes);
}
