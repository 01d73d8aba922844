import { writeFileSync } from 'node:fs';
import { emsctl } from '../support/cli.js';
import { recordingServer } from '../support/servers.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';

export const FIXED = ['--seed', '1', '--now', '2026-03-20T12:00:00Z'];
export const AGENCY = ['--ems-id', '42', '--ems-name', 'Example EMS'];
export const SENDER = '--site OVL --service 1 --operator system --cad-version 804DC2'.split(' ');
export const HOSPITAL = '11111111-2222-3333-4444-555555555555';

/** Builds each row of a fleet file, and sends nothing. */
export async function dryRun(content, { name = 'fleet.csv', flags = [] } = {}) {
  const path = name === '-' ? name : temporaryFile(name, content);
  const args = ['emresource', 'ambulance', path, ...AGENCY, ...FIXED, '--dry-run', '--json'];
  const result = await emsctl([...args, ...flags], { input: content });
  return Object.assign(result, {
    vehicles: result.lines.flatMap(({ data }) => (data ? JSON.parse(data.body).vehicles : [])),
    findings: result.lines.flatMap(({ findings }) => findings),
  });
}

export const available = (...ids) =>
  ['vehicle_id,status', ...ids.map((id) => `${id},available`), ''].join('\n');

export const interventions = (count) =>
  [
    'eventNumber,unitId,identifier',
    ...Array.from({ length: count }, (_, index) => `40260600001,U${index + 1},1`),
    '',
  ].join('\n');

/** A plain server in EMResource's place, a file, and a journal that lasts from run to run. */
export async function fleetDesk(content) {
  const desk = {
    path: temporaryFile('fleet.csv', content),
    env: { EMSCTL_HOME: temporaryFolder(), EMSCTL_PASSWORD: 'secret' },
    /** Answers one vehicle: a status, or `drop` for no answer at all. */
    answer: () => 200,
    vehicles: [],
    ports: new Set(),
    /** The ids that came since it was last asked. */
    take: () => desk.vehicles.splice(0).map(({ vehicle_id }) => vehicle_id),
    write: (text) => writeFileSync(desk.path, text),
    args: (path = desk.path) => [
      ...['emresource', 'ambulance', path, ...AGENCY, '--endpoint', url],
      ...['--user', 'me', '--division', 'north', '--retries', '0'],
    ],
    send: (...flags) => emsctl([...desk.args(), ...flags], { env: desk.env }),
  };
  const { url } = await recordingServer(async (response, { body }) => {
    const [vehicle] = JSON.parse(body).vehicles;
    desk.vehicles.push(vehicle);
    desk.ports.add(response.socket.remotePort);
    const answer = await desk.answer(vehicle);
    if (answer === 'drop') response.destroy();
    else response.writeHead(answer, { 'content-type': 'application/json' }).end('{}');
  });
  return desk;
}

export const outcomes = ({ lines }) => lines.map(({ row, outcome }) => `${row} ${outcome}`);
