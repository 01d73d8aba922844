import { describe, expect, it } from 'vitest';
import { AGENCY, build, codesOf, examine, FLEET, HOSPITAL, NOW, RESOURCES } from './fixtures.js';

async function ambulance(flags, input) {
  const built = await build('ambulance', flags, input);
  return { ...built, sent: built.body && JSON.parse(built.body) };
}
const one = (...flags) =>
  ambulance([...AGENCY, '--vehicle-id', '123', '--status', 'available', ...flags]);
const withFirst = (fields) => ({ ...FLEET, vehicles: [{ ...FLEET.vehicles[1], ...fields }] });

describe('one vehicle from flags', () => {
  it('gets the present moment, and nothing else that was not given', async () => {
    const { sent, id, findings } = await one();
    expect(sent).toEqual({
      ems_id: '42',
      ems_name: 'Example EMS',
      vehicles: [{ vehicle_id: '123', status: 'available', arrival_time: NOW }],
    });
    expect([id, findings]).toEqual(['123', []]);
  });

  it.each([
    ['Available', 'available'],
    ['UNAVAILABLE', 'unavailable'],
    ['Not Available', 'unavailable'],
    ['En Route', 'en_route'],
    ['enroute', 'en_route'],
    ['EN_ROUTE', 'en_route'],
    ['AT_ FACILITY', 'at_facility'],
    ['at-facility', 'at_facility'],
    [' Retired ', 'retired'],
  ])('reads the status "%s"', async (typed, status) => {
    expect((await one('--status', typed, '--facility-id', HOSPITAL)).sent.vehicles[0].status).toBe(
      status,
    );
  });

  it.each([
    [['--status', 'busy'], 'code-list'],
    [['--status', 'en route'], 'facility'],
    [['--status', 'at facility', '--facility-name', 'General'], 'facility'],
    [['--facility-name', 'é'.repeat(501)], 'schema'],
    [['--ems-id', ''], 'schema'],
    [['--arrival-time', '03/01/2026 9:00'], 'input/date-order'],
    [['--arrival-time', '2026-02-30T09:00:00Z'], 'input/time'],
  ])('refuses %j', async (flags, code) => {
    const result = await one(...flags);
    expect([result.exit, codesOf(result)]).toEqual([1, [code]]);
  });

  it("does not give another facility the name of the file's", async () => {
    const input = withFirst({ facility_id: HOSPITAL, facility_name: 'General' });
    const nameAt = async (id) =>
      (await ambulance(['--facility-id', id], input)).sent.vehicles[0].facility_name;
    expect([await nameAt(HOSPITAL), await nameAt('other')]).toEqual(['General', undefined]);
  });

  it('takes a facility name of 500 characters', async () => {
    expect((await one('--facility-name', '🚑'.repeat(500))).exit).toBe(0);
  });

  it.each([
    [['2026-03-01T08:30:00.987-05:00'], '2026-03-01T13:30:00Z'],
    [['2026-03-01 13:30'], '2026-03-01T13:30:00Z'],
    [
      ['3/1/2026 8:30 AM', '--date-order', 'mdy', '--timezone', 'America/New_York'],
      '2026-03-01T13:30:00Z',
    ],
    [['now -30m'], '2026-03-01T13:30:00Z'],
  ])('writes the time %j in UTC', async (flags, time) => {
    expect((await one('--arrival-time', ...flags)).sent.vehicles[0].arrival_time).toBe(time);
  });

  it('warns of a future time, unless it may be an estimate', async () => {
    expect(codesOf(await one('--arrival-time', '+1h'))).toEqual(['future-time']);
    expect(
      codesOf(
        await one('--arrival-time', '+1h', '--status', 'en_route', '--facility-id', HOSPITAL),
      ),
    ).toEqual([]);
  });
});

describe('a position', () => {
  it.each([
    ['40.50', ' -74.25', ['40.50', '-74.25'], []],
    ['+40,5', '−122,3', ['40.5', '-122.3'], []],
    ['40.5° N', '74.25 W', ['40.5', '-74.25'], []],
    ['1e-7', '-.5', ['0.0000001', '-0.5'], []],
    ['1E2', '1e2', [], ['coordinate']],
    ['-90', '180', ['-90', '180'], []],
    ['-74.25', '40.5', ['-74.25', '40.5'], ['swapped-coordinates']],
    ['-122.3', '47.6', [], ['swapped-coordinates']],
    ['40.5', '-180.1', [], ['coordinate']],
    ['40.5 W', '-74', [], ['coordinate']],
    ['north', 'NaN', [], ['coordinate', 'coordinate']],
    ['40.5', '', [], ['half-position']],
  ])('of %s, %s is sent as %j', async (lat, long, wanted, codes) => {
    const result = await one(`--lat=${lat}`, `--long=${long}`);
    const [vehicle] = result.sent.vehicles;
    expect([vehicle.lat, vehicle.long].filter(Boolean)).toEqual(wanted);
    expect([result.exit, codesOf(result)]).toEqual([0, codes]);
  });

  it('that is bad fails under --strict, and stays in under --no-validate', async () => {
    const bad = ['--latitude', '999', '--longitude', '1'];
    expect((await one(...bad, '--strict')).exit).toBe(1);
    const { sent, findings } = await one(...bad, '--no-validate', '--set', 'arrival_time=');
    expect(sent.vehicles).toEqual([
      { vehicle_id: '123', status: 'available', lat: '999', long: '1' },
    ]);
    expect(findings[0].message).not.toContain('left out');
  });
});

describe('a fleet', () => {
  it('is the same from the wire body, a plain list, and rows that each name the agency', async () => {
    const rows = FLEET.vehicles.map((vehicle) => ({
      ...vehicle,
      'EMS ID': '42',
      Agency: 'Example EMS',
    }));
    expect((await ambulance([], FLEET)).sent).toEqual(FLEET);
    expect((await ambulance(AGENCY, FLEET.vehicles)).sent).toEqual(FLEET);
    expect((await ambulance([], rows)).sent).toEqual(FLEET);
  });

  it('keeps ids and coordinates as typed in YAML, under any usual name', async () => {
    const yaml = `- {Vehicle ID: 007, Status: Available, latitude: 40.50, lng: -74.250}\n- {unit: 12E3, status: retired, lat: null}`;
    expect((await ambulance(AGENCY, yaml)).sent.vehicles).toEqual([
      { vehicle_id: '007', status: 'available', arrival_time: NOW, lat: '40.50', long: '-74.250' },
      { vehicle_id: '12E3', status: 'retired', arrival_time: NOW },
    ]);
  });

  it('takes a flag for every vehicle, and --set for one', async () => {
    const { sent } = await ambulance(
      ['--status', 'available', '--set', 'vehicles[1].status=retired', '--ems-id', '7'],
      FLEET,
    );
    expect(sent.vehicles.map(({ status }) => status[0]).join('')).toBe('araaa');
    expect(sent.ems_id).toBe('7');
  });

  it.each([
    ['--vehicle-id', '1'],
    ['--set', 'vehicles.5.status=retired'],
    ['--set', 'vehicles.0.stauts=retired'],
  ])('cannot take %s %s', async (...flags) => expect((await ambulance(flags, FLEET)).exit).toBe(2));

  it.each([
    [
      { ...FLEET, vehicles: [FLEET.vehicles[2], FLEET.vehicles[2]] },
      'duplicate',
      'vehicles[1].vehicle_id',
    ],
    [
      { ...FLEET, vehicles: [FLEET.vehicles[2], { ...FLEET.vehicles[3], ems_id: '43' }] },
      'agencies',
      'vehicles[1].ems_id',
    ],
    [{ ...FLEET, vehicles: [] }, 'schema', 'vehicles'],
    [{ ...FLEET, vehicles: [FLEET.vehicles[2], null] }, 'schema', 'vehicles[1]'],
    [withFirst({ facility_id: ' ' }), 'facility', 'vehicles[0].facility_id'],
    [withFirst({ vehicle_id: undefined }), 'schema', 'vehicles[0].vehicle_id'],
    [withFirst({ lattitude: '1' }), 'schema', 'vehicles[0].lattitude'],
  ])('is refused at its place: %#', async (fleet, code, path) => {
    const { exit, findings } = await ambulance([], fleet);
    expect(exit).toBe(1);
    expect(findings).toMatchObject([{ code: `emresource/${code}`, path, line: 1 }]);
  });

  it('is not mistaken for helicopters, nor they for it', async () => {
    expect((await ambulance([], RESOURCES)).findings[0].hint).toContain('emresource helicopter');
    expect((await build('helicopter', [], FLEET)).findings[0].hint).toContain(
      'emresource ambulance',
    );
  });
});

describe('validate and inspect', () => {
  it.each([
    [{}, true, []],
    [{ facility_id: 'the id of a facility', long: ' -74.25' }, true, ['guid', 'wire-form']],
    [{ status: 'EN_ROUTE', lat: 40.5 }, true, ['wire-form', 'wire-form']],
    [{ long: undefined, lng: '-74.25' }, true, ['wire-form']],
    [{ arrival_time: undefined }, true, ['wire-form']],
    [{ lat: '200' }, true, ['coordinate']],
    [{ arrival_time: '2026-03-01T08:41:10-05:00' }, false, ['wire-form']],
    [{ status: 'flying' }, false, ['code-list']],
    [{ facility_id: undefined }, false, ['facility']],
  ])('judge a request body with %j', async (fields, valid, codes) => {
    const result = await examine('validate', withFirst(fields));
    expect([result.kind, result.valid, codesOf(result)]).toEqual(['emresource', valid, codes]);
  });

  it('want the agency in a request body, and leave it to the flags elsewhere', async () => {
    const { findings } = await examine('validate', { vehicles: FLEET.vehicles });
    expect(findings.map(({ path }) => path)).toEqual(['ems_id', 'ems_name']);
    for (const input of [
      FLEET.vehicles,
      { 'Vehicle ID': '1', STATUS: 'Available', lng: '-74', latitude: '40' },
    ]) {
      expect(await examine('validate', input)).toMatchObject({
        kind: 'emresource',
        valid: true,
        findings: [],
      });
    }
  });

  it("leave others' files alone", async () => {
    for (const input of [
      { id: '1', status: 'available' },
      { caseId: 'c', resourceId: 'r', status: 'x' },
    ]) {
      expect((await examine('validate', input)).kind).not.toBe('emresource');
    }
  });

  it('give the fields of a fleet', async () => {
    const { title, data } = await examine('inspect', FLEET);
    expect([title, data.fields]).toEqual(['EMResource ambulance status: 5 vehicles', FLEET]);
  });
});
