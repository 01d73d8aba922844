import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeMsd } from '../../src/codecs/msd/decode.js';
import { encodeMsd } from '../../src/codecs/msd/encode.js';
import { readMsds } from '../../src/codecs/msd/forms.js';
import { EDITIONS, toHex, VIN_ALPHABET } from '../../src/codecs/msd/model.js';
import { msdFromValue, msdToValue } from '../../src/codecs/msd/value.js';
import { msdFromXml, msdToXml } from '../../src/codecs/msd/xml.js';
import { writeXml } from '../../src/codecs/xml/write.js';
import { hasErrors } from '../../src/core/findings.js';
import { fromJson } from '../../src/core/value.js';
import { checkRomanianAlert } from '../../src/services/ecall/alert/check.js';
import { msdRows } from '../../src/services/ecall/vehicle/report.js';
import { alertText, CONVENTIONS, xml } from './fixtures.js';

const range = (min, max) => fc.integer({ min, max });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const delta = fc.record({ latitudeDelta: range(-512, 511), longitudeDelta: range(-512, 511) });
const coordinate = fc.oneof(fc.integer(), range(-324_000_000, 324_000_000));

const msds = fc.constantFrom(1, 2, 3).chain((version) =>
  fc.record({
    version: fc.constant(version),
    messageIdentifier: range(0, 255),
    automaticActivation: fc.boolean(),
    testCall: fc.boolean(),
    positionCanBeTrusted: fc.boolean(),
    vehicleType: fc.oneof(
      fc.constantFrom(...EDITIONS[version].vehicleTypes),
      fc.record({ extensionIndex: range(0, 63) }),
    ),
    vin: fc.string({ unit: fc.constantFrom(...VIN_ALPHABET), minLength: 17, maxLength: 17 }),
    fuels: fc.subarray([...EDITIONS[version].fuels]),
    timestamp: range(0, 2 ** 32 - 1),
    positionLatitude: coordinate,
    positionLongitude: coordinate,
    vehicleDirection: range(0, 255),
    n1: version === 3 ? delta : maybe(delta),
    n2: version === 3 ? delta : maybe(delta),
    occupants: maybe(range(0, 255)),
    additionalData: maybe(
      fc.record({
        oid: fc.array(fc.bigInt(0n, 2n ** 70n), { minLength: 1 }).map((arcs) => arcs.join('.')),
        data: fc
          .uint8Array({ maxLength: 200, size: 'max' })
          .map((bytes) => toHex(Buffer.from(bytes))),
      }),
    ),
  }),
);

it('gets every MSD back from UPER, XML and JSON', () => {
  fc.assert(
    fc.property(msds, (msd) => {
      expect(decodeMsd(encodeMsd(msd)).msd).toEqual(msd);
      expect(msdFromXml(xml(writeXml(msdToXml(msd))))).toEqual(msd);
      expect(msdFromValue(fromJson(msdToValue(msd)))).toEqual(msd);
    }),
  );
});

it('refuses every MSD that is cut short', () => {
  fc.assert(
    fc.property(msds, fc.nat(), (msd, cut) => {
      const bytes = encodeMsd(msd);
      expect(() => decodeMsd(bytes.subarray(0, cut % bytes.length))).toThrow(/the message ends/);
    }),
  );
});

it('builds an alert without errors from anything a vehicle can send', () => {
  const units = fc.constantFrom('steps', 'degrees');
  const forms = fc.constantFrom('romanian', 'oasis');
  fc.assert(
    fc.property(msds, units, forms, (msd, directionUnit, form) => {
      const conventions = { ...CONVENTIONS, directionUnit };
      const findings = checkRomanianAlert(xml(alertText({ msd, form, conventions })), conventions);
      expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
    }),
  );
});

it('answers any bytes with an MSD or an error', () => {
  const damaged = fc.tuple(msds, fc.array(fc.nat(), { minLength: 1 })).map(([msd, bits]) => {
    const bytes = encodeMsd(msd);
    for (const bit of bits) bytes[(bit >> 3) % bytes.length] ^= 1 << (bit & 7);
    return bytes;
  });
  const noise = fc.uint8Array({ maxLength: 160, size: 'max' }).map((bytes) => Buffer.from(bytes));
  const versioned = fc
    .tuple(range(1, 3), noise)
    .map(([first, rest]) => Buffer.from([first, ...rest]));
  const text = fc.string({ unit: fc.constantFrom(...'03Ax<>/{}[]":, \n#=') });
  const inputs = fc.oneof(damaged, noise, versioned, versioned.map(toHex), text);
  fc.assert(
    fc.property(fc.array(inputs, { minLength: 20, maxLength: 20 }), (batch) => {
      for (const input of batch) {
        const readings = [...readMsds('input', Buffer.from(input))];
        expect(readings).not.toEqual([]);
        for (const { msd, findings } of readings) {
          expect(hasErrors(findings)).toBe(msd === undefined);
          if (msd) expect(msdRows(msd).join()).not.toMatch(/NaN\b|undefined/);
        }
      }
    }),
  );
});
