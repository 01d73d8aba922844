import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { temporaryFile } from '../support/temporary.js';
import {
  AGENCY,
  AIR_1,
  build,
  codesOf,
  FLEET,
  HOSPITAL,
  RESOURCES,
  useRecorder,
} from './fixtures.js';

const server = useRecorder();

const VEHICLES = `Vehicle ID;Status;Facility ID;Facility;Arrival Time;latitude;lng
12E3;En Route;${HOSPITAL}; Hôpital Example ;2026-03-01 13:41:10;40,50;-74,25
M4;UNAVAILABLE;;;2026-03-01 13:43:10;;
`;
const HELICOPTERS = `Resource ID,Name,Availability,Comment,Lat,Long,Last Update
${AIR_1},Air 1,Delay,Fog,33.25,-96.5,2026-03-01 13:47
`;

describe('a table', () => {
  it('of vehicles gives one request a row, in order', async () => {
    expect((await server.send('ambulance', VEHICLES, AGENCY)).code).toBe(0);
    expect(server.requests.map(({ body }) => JSON.parse(body))).toEqual(
      [1, 3].map((index) => ({ ...FLEET, vehicles: [FLEET.vehicles[index]] })),
    );
  });

  it('of helicopters gives what their XML gives', async () => {
    expect((await build('helicopter', [], HELICOPTERS)).body).toContain(RESOURCES);
  });

  it.each([VEHICLES, HELICOPTERS])('is recognised by validate: %#', async (table) => {
    const { code, lines } = await emsctl(['validate', temporaryFile('units.csv', table), '--json']);
    expect(code).toBe(0);
    expect(lines[0]).toMatchObject({ kind: 'emresource', valid: true, findings: [] });
  });

  it('with one bad row sends nothing', async () => {
    const { code, stderr } = await server.send(
      'ambulance',
      `${VEHICLES}M5;at facility;;;;;\n`,
      AGENCY,
    );
    expect([code, server.requests]).toEqual([1, []]);
    expect(stderr).toContain('emresource/facility');
  });

  it("is refused when a spreadsheet mangled the agency's id", async () => {
    const table = 'EMS ID,EMS Name,Unit,Status\n4.01E+10,Example EMS,1,available\n';
    expect(codesOf(await build('ambulance', [], table))).toEqual(['input/mangled-id']);
  });
});
