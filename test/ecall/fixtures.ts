import { readFileSync } from 'node:fs';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { alertToXml, writeAlert } from '../../src/services/ecall/alert/write.js';
import { encodeMsd } from '../../src/codecs/msd/encode.js';
import { shared } from '../support/needs.js';

/** A test call on the A2 motorway: 44.42315, 26.98476, heading east. */
export const MSD = {
  version: 3,
  messageIdentifier: 1,
  automaticActivation: true,
  testCall: true,
  positionCanBeTrusted: true,
  vehicleType: 'passengerVehicleCategoryM1',
  vin: 'TESTCALL000000112',
  fuels: ['gasolineTankPresent', 'electricEnergyStorage'],
  timestamp: 1772366700,
  positionLatitude: 159923340,
  positionLongitude: 97145136,
  vehicleDirection: 45,
  n1: { latitudeDelta: 0, longitudeDelta: -36 },
  n2: { latitudeDelta: 18, longitudeDelta: -36 },
  occupants: 2,
};

export const hexOf = (changes = {}) =>
  encodeMsd({ ...MSD, ...changes })
    .toString('hex')
    .toUpperCase();

export const CONVENTIONS = { callTypeTrue: 'emergency', directionUnit: 'steps' };

export function alertText({ msd = {}, form = 'romanian', conventions = {}, ...content } = {}) {
  const whole = {
    incident: '10029',
    number: 1,
    uid: 'TESTCALL0000001121772366700',
    sid: 'TST0029',
    msgType: 'Alert',
    sender: 'TPSP_TEST',
    category: 'Transport',
    event: 'Transport accident',
    severity: 'Unknown',
    certainty: 'Observed',
    sent: new Date('2026-03-01T12:05:30Z'),
    effective: new Date('2026-03-01T12:05:00Z'),
    msd: { ...MSD, ...msd },
    msdBytes: encodeMsd({ ...MSD, ...msd }),
    ...content,
  };
  return writeAlert(alertToXml(whole, { ...CONVENTIONS, ...conventions }, form));
}

export const xml = (text) => parseXml({ name: 'test.xml', text });

export const sharedLines = (...path) =>
  readFileSync(shared(...path), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export const brief = (findings) => findings.map(({ severity, code }) => `${severity} ${code}`);
