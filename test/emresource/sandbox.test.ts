import { readFileSync } from 'node:fs';
import { request } from 'node:https';
import { describe, expect, it } from 'vitest';
import { Board } from '../../src/sandbox/emresource/board.js';
import { emsctl, useSandbox } from '../support/cli.js';
import { AIR_1, AIR_2, envelope, FLEET, HEADER, HOSPITAL, RESOURCES } from './fixtures.js';

const sandbox = useSandbox('emresource');
const AMBULANCE = '/partnergateway/serviceendpoint/UpdateAmbulanceStatus/Any%20Division';
const HELICOPTER = '/partnergateway/PartnerEndpoint';
const board = async () => (await sandbox.state()).emresource;

/** As a dispatch system of someone else's would call it. */
function post(path, type, body, auth = 'sandbox:sandbox') {
  const options = {
    method: 'POST',
    auth,
    ca: readFileSync(sandbox.info.caFile),
    headers: { 'Content-Type': type },
  };
  return new Promise((resolve, reject) => {
    request(sandbox.info.url + path, options, async (reply) =>
      resolve([reply.statusCode, Buffer.concat(await reply.toArray()).toString()]),
    )
      .on('error', reject)
      .end(body);
  });
}

describe('the board', () => {
  it('follows unit 123 through its day', async () => {
    const facility = ['--facility-id', HOSPITAL, '--facility-name', 'General'];
    const day = [
      ['Available', '-69m', [], { arrived: 0, enRoute: 0, available: 1 }, []],
      ['Unavailable', '-67m', [], { arrived: 0, enRoute: 0, available: 0 }, []],
      [
        'En Route',
        '-39m',
        facility,
        { arrived: 0, enRoute: 1, available: 0 },
        [[0, 1, null, null]],
      ],
      ['At Facility', '-31m', facility, { arrived: 1, enRoute: 0, available: 0 }, [[1, 0, 31, 31]]],
      ['Available', 'now', [], { arrived: 0, enRoute: 0, available: 1 }, [[0, 0, null, null]]],
    ];
    const minutes = (seconds) => seconds && Math.floor(seconds / 60);
    for (const [status, time, more, agency, facilities] of day) {
      const sent = await sandbox.run([
        'emresource',
        'ambulance',
        '--vehicle-id',
        '123',
        '--status',
        status,
        `--arrival-time=${time}`,
        ...more,
      ]);
      expect(sent.code).toBe(0);
      const shown = await board();
      expect(shown.agencies).toEqual([
        { emsId: 'example-ems', emsName: 'Example County EMS', ...agency },
      ]);
      expect(
        shown.facilities.map((each) => [
          each.arrived,
          each.enRoute,
          minutes(each.meanWaitSeconds),
          minutes(each.longestWaitSeconds),
        ]),
      ).toEqual(facilities);
    }
  });

  it('adds up agencies at a facility, keeps their units apart, and drops the retired', () => {
    const own = new Board();
    const set = (emsId, vehicleId, status, time) =>
      own.setVehicle(
        { emsId, vehicleId, status, facilityId: 'F', arrivalTime: `2026-03-01T${time}:00Z` },
        emsId,
      );
    set('A', '1', 'at_facility', '13:30');
    set('B', '1', 'at_facility', '13:50');
    set('B', '2', 'en_route', '12:00');
    set('B', '3', 'at_facility', '10:00');
    set('B', '3', 'retired', '13:00');
    const { facilities, agencies } = own.view(new Date('2026-03-01T14:00:00Z'));
    expect(facilities).toMatchObject([
      { arrived: 2, enRoute: 1, meanWaitSeconds: 1200, longestWaitSeconds: 1800 },
    ]);
    expect(agencies).toMatchObject([
      { arrived: 1, enRoute: 0 },
      { arrived: 1, enRoute: 1 },
    ]);
  });

  it('is printed by sandbox status', async () => {
    await sandbox.run('emresource ambulance --template fleet');
    await sandbox.run('emresource helicopter --template helicopters');
    const { stdout } = await sandbox.run('sandbox status');
    expect(stdout).toMatch(/Example General Hospital +2 +0 +20 min +32 min/);
    expect(stdout).toMatch(/Example County EMS +2 +1 +2/);
    expect(stdout).toMatch(/Example Air 2 +Delay/);
  });
});

describe('the stand-in, called by another client', () => {
  it('stores a bad coordinate as none, with a warning', async () => {
    const fleet = { ...FLEET, vehicles: [{ ...FLEET.vehicles[2], lat: 'x' }] };
    const [status, body] = await post(
      AMBULANCE,
      'application/json; charset=utf-8',
      JSON.stringify(fleet),
    );
    expect([status, JSON.parse(body).warnings.length]).toEqual([200, 1]);
    const stored = (await board()).vehicles.find(({ vehicleId }) => vehicleId === 'M3');
    expect([stored.status, stored.latitude]).toEqual(['available', undefined]);
  });

  it('takes nothing of a fleet with an error', async () => {
    const fleet = {
      ...FLEET,
      ems_id: 'none',
      vehicles: [FLEET.vehicles[2], { vehicle_id: '9', status: 'en_route' }],
    };
    expect(await post(AMBULANCE, 'application/json', JSON.stringify(fleet))).toEqual([
      400,
      expect.stringContaining('facility_id'),
    ]);
    expect((await board()).agencies.map(({ emsId }) => emsId)).not.toContain('none');
  });

  it('counts a bad resource as a failure, and takes the others', async () => {
    const bad = /<resource>[^]*<\/resource>/
      .exec(RESOURCES)[0]
      .replace(AIR_1, AIR_2)
      .replace('3001003', '3001002');
    const both = RESOURCES.replace('</resourceStatus>', `${bad}$&`);
    const [status, body] = await post(HELICOPTER, 'text/xml', envelope(both, HEADER));
    expect(status).toBe(200);
    expect(body).toContain('<resourceFailures>1</resourceFailures><resourceSuccesses>1<');
    const ids = (await board()).helicopters.map(({ resourceId }) => resourceId);
    expect([ids.includes(AIR_1), ids.includes(AIR_2)]).toEqual([true, false]);
  });

  it.each([
    [HELICOPTER, 'text/xml', RESOURCES, undefined, 500, 'not a SOAP 1.1 envelope'],
    [HELICOPTER, 'text/xml', envelope(RESOURCES), undefined, 500, 'requestDefinition'],
    [HELICOPTER, 'text/xml', '<a>', undefined, 500, 'SOAP-ENV:Client'],
    [HELICOPTER, 'application/json', '', undefined, 415, ''],
    [AMBULANCE, 'application/json', '{', undefined, 400, 'errors'],
    [AMBULANCE, 'application/json', '[]', undefined, 400, 'vehicles'],
    [AMBULANCE, 'application/json', '', null, 401, 'specify a username'],
    [AMBULANCE, 'application/json', '', 'sandbox:wrong', 401, 'specify a username'],
    ['/partnergateway/Elsewhere', 'text/xml', '', undefined, 401, 'specify a username'],
    [HELICOPTER, 'text/xml', '', 'unlisted:sandbox', 500, 'not authorized for the target'],
    [HELICOPTER, 'text/xml', '', 'sandbox:a&b', 500, 'unable to process this request'],
  ])('refuses request %#', async (path, type, body, auth, status, text) => {
    expect(await post(path, type, body, auth)).toEqual([status, expect.stringContaining(text)]);
  });
});

describe('the stand-in, called by emsctl', () => {
  it('counts an unchanged position among statusFailures', async () => {
    await sandbox.run('emresource helicopter --template helicopter');
    const { json } = await sandbox.run('emresource helicopter --template helicopter --json');
    expect(json).toMatchObject({ outcome: 'accepted', data: { statusFailures: 2 } });
  });

  it.each([
    ['unable-to-process', 3],
    ['not-authorized', 3],
    ['specify-username', 4],
    ['may-not-update', 3],
    ['resource-failures', 3],
  ])('answers both commands with the fault %s', async (code, exit) => {
    await sandbox.run(`sandbox fault emresource:${code} --count 2`);
    for (const operation of ['ambulance', 'helicopter']) {
      const result = await sandbox.run(`emresource ${operation} --template ${operation} --json`);
      expect([result.code, result.json.code]).toEqual([exit, code]);
    }
  });

  it('plays its part of the demo', async () => {
    const { code, stdout } = await emsctl('demo emresource');
    expect(code).toBe(0);
    expect(stdout).toContain('EMResource facilities');
  });
});
