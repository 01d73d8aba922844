import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checkRomanianAlert } from '../../src/services/ecall/alert/check.js';
import { PARAMETERS } from '../../src/services/ecall/alert/profile.js';
import { AlertView } from '../../src/services/ecall/alert/read.js';
import { changeForm, writeAlert } from '../../src/services/ecall/alert/write.js';
import { describeWith, shared, sharedData } from '../support/needs.js';
import { alertText, brief, CONVENTIONS, xml } from './fixtures.js';

const ALERT = alertText();
const check = (text) => brief(checkRomanianAlert(xml(text), CONVENTIONS));
const view = (options) => new AlertView(xml(alertText(options)));

function withText(name, text) {
  const start = /^[A-Z]/.test(name) ? `>${name}</valueName>\\s*<value>` : `<${name}>`;
  return ALERT.replace(new RegExp(`(${start})[^<]*`), (_, before) => before + text);
}

describeWith([sharedData], "the operator's examples", () => {
  const example = (name) => readFileSync(shared('ecall', `ro-cap-${name}.xml`), 'utf8');

  it.each(['insert', 'update'])('the %s is valid, with warnings for its filler', (name) => {
    const findings = checkRomanianAlert(xml(example(name)), CONVENTIONS);
    expect(findings.every(({ severity }) => severity === 'warning')).toBe(true);
    expect(findings.map(({ message }) => message).join()).toMatch(/WMIVDS.*U7843434.*cut off/);
  });

  it('ours has the same elements and parameters in the same order', () => {
    const outline = (text) => text.match(/<valueName>\w+|<\w+/g);
    expect(outline(ALERT)).toEqual(outline(example('insert')));
  });
});

describe('writing', () => {
  it('fills the 16 parameters from the MSD', () => {
    const alert = view({ msd: { additionalData: { oid: '8.1', data: '00FF' } } });
    expect(PARAMETERS.map((name) => alert.value(name))).toEqual([
      ...['TESTCALL000000112', '2', 'TRUE', '45', 'TRUE', 'gasolineTank-electricEnergyStorage'],
      ...['FALSE', '44.42315000,26.98376000', '44.42365000,26.98276000', '8.1 00FF'],
      ...['TESTCALL0000001121772366700', 'TST0029', '3', '', '', ''],
    ]);
    expect(alert.text('info', 'area', 'circle')).toBe('44.42315000,26.98476000 0');
    expect(alert.text('sent')).toBe('2026-03-01T14:05:30+02:00');
  });

  it.each([
    [false, 'emergency', 'Actual', 'TRUE'],
    [true, 'emergency', 'Test', 'FALSE'],
    [false, 'test', 'Actual', 'FALSE'],
    [true, 'test', 'Test', 'TRUE'],
  ])('testCall %s, where TRUE means %s, gives %s and %s', (testCall, callTypeTrue, ...expected) => {
    const alert = view({ msd: { testCall }, conventions: { callTypeTrue } });
    expect([alert.text('status'), alert.value('VEH_CALL_TYPE')]).toEqual(expected);
  });

  it.each([
    [45, 'degrees', '90'],
    [255, 'degrees', ''],
    [200, 'steps', '255'],
  ])('direction %d in %s is %j', (vehicleDirection, directionUnit, expected) => {
    const alert = view({ msd: { vehicleDirection }, conventions: { directionUnit } });
    expect(alert.value('VEH_DIRECTION')).toBe(expected);
  });

  it('leaves an unknown position blank and untrusted', () => {
    const options = { msd: { positionLongitude: 2147483647 } };
    const alert = view(options);
    expect([alert.text('info', 'area', 'circle'), alert.value('REC_LOC_N1')]).toEqual(['', '']);
    expect(alert.value('VEH_TRUST_POS')).toBe('FALSE');
    expect(check(alertText(options))).toEqual(['warning ecall/no-position']);
  });

  it('changes between the forms without loss', () => {
    const root = xml(ALERT);
    changeForm(root, 'oasis');
    expect(writeAlert(root)).not.toMatch(/<parameters|<resources/);
    changeForm(root, 'romanian');
    expect(writeAlert(root)).toBe(ALERT);
  });
});

describe('checking', () => {
  it('finds nothing in either form', () => {
    expect([...check(ALERT), ...check(alertText({ form: 'oasis' }))]).toEqual([]);
  });

  it.each([
    ['identifier', '10029', 'error ecall/identifier'],
    ['identifier', '10029-2', 'warning ecall/identifier'],
    ['msgType', 'Update', 'error ecall/identifier'],
    ['msgType', 'Cancel', 'error ecall/profile'],
    ['scope', 'Public', 'error ecall/profile'],
    ['category', 'Met', 'error ecall/profile'],
    ['severity', 'Unkown', 'error cap/schema'],
    ['event', 'Fire', 'warning ecall/headline'],
    ['derefUri', '***', 'error ecall/resource'],
    ['derefUri', 'PGEvPg==', 'warning ecall/msd-unreadable'],
    ['circle', '44.5,26.98476 0', 'error ecall/msd-mismatch'],
    ['circle', '44.42315,26.98476 0', undefined],
    ['VEH_PASS_NUM', '3', 'error ecall/msd-mismatch'],
    ['VEH_ACTIVATION', 'FALSE', 'error ecall/msd-mismatch'],
    ['VEH_DIRECTION', '90', 'warning ecall/direction-unit'],
    ['VEH_DIRECTION', '91', 'error ecall/msd-mismatch'],
    ['VEH_PROP_STORAGE', 'electricEnergyStorage-gasolineTankPresent', undefined],
    ['VEH_PROP_STORAGE', 'gasolineTank', 'error ecall/msd-mismatch'],
    ['VEH_CALL_TYPE', 'TRUE', 'warning ecall/call-type'],
    ['VEH_CALL_TYPE', 'test', 'error ecall/parameter-value'],
    ['REC_LOC_N2', '44.42365000,26.98376000', 'error ecall/msd-mismatch'],
    ['TPS_ECALL_UID', 'TESTCALL0000001121772366701', 'warning ecall/uid'],
    ['TPS_ECALL_SID', 'TST29', 'error ecall/parameter-value'],
  ])('%s %j', (name, text, expected) => {
    expect(check(withText(name, text))).toEqual(expected ? [expected] : []);
  });

  it('refuses a status that contradicts the MSD', () => {
    expect(check(withText('status', 'Actual'))).toContain('error ecall/msd-mismatch');
  });

  it('sees swapped coordinates', () => {
    const msd = { positionLatitude: 97145136, positionLongitude: 159923340 };
    expect(checkRomanianAlert(xml(alertText({ msd })), CONVENTIONS)[0].hint).toMatch(/swapped/);
  });

  it('names missing elements and parameters', () => {
    const text = ALERT.replace('<source/>', '').replace('>ECALL_ID<', '>ECAL_ID<');
    expect(checkRomanianAlert(xml(text), CONVENTIONS)).toMatchObject([
      { message: 'source is missing' },
      { message: 'ECALL_ID is missing' },
      { hint: 'did you mean ECALL_ID?' },
    ]);
  });
});
