import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { emsctl } from '../support/cli.js';

export const NOW = '2026-03-01T14:00:00Z';
export const HOSPITAL = '6f1c2a52-8d0b-4c1e-9a77-3b5d0e4f2c10';
export const AIR_1 = '0b9e7d34-52c6-4f88-8a1d-c3e2f7a90b01';
export const AIR_2 = '0b9e7d34-52c6-4f88-8a1d-c3e2f7a90b02';
export const AGENCY = ['--ems-id', '42', '--ems-name', 'Example EMS'];

/** A request body with each of the five statuses. */
export const FLEET = {
  ems_id: '42',
  ems_name: 'Example EMS',
  vehicles: [
    {
      vehicle_id: '007',
      facility_id: HOSPITAL,
      facility_name: 'Hôpital Example',
      status: 'at_facility',
      arrival_time: '2026-03-01T13:30:10Z',
    },
    {
      vehicle_id: '12E3',
      facility_id: HOSPITAL,
      facility_name: 'Hôpital Example',
      status: 'en_route',
      arrival_time: '2026-03-01T13:41:10Z',
      lat: '40.50',
      long: '-74.25',
    },
    {
      vehicle_id: 'M3',
      status: 'available',
      arrival_time: '2026-03-01T13:42:10Z',
      lat: '47.6',
      long: '-122.3',
    },
    { vehicle_id: 'M4', status: 'unavailable', arrival_time: '2026-03-01T13:43:10Z' },
    { vehicle_id: 'M5', status: 'retired', arrival_time: '2026-03-01T13:44:10Z' },
  ],
};

export const RESOURCES = `<resourceStatus>
  <resource>
    <resourceId>${AIR_1}</resourceId>
    <name>Air 1</name>
    <location>
      <latitude>33.25</latitude>
      <longitude>-96.5</longitude>
    </location>
    <availability>
      <code>3001003</code>
      <label>Delay</label>
      <commentText>Fog</commentText>
    </availability>
    <lastUpdateTime>2026-03-01T13:47:00</lastUpdateTime>
  </resource>
</resourceStatus>`;

export const HEADER =
  '<requestDefinition actionName="Air" systemName="EMRESOURCE" divisionName="North"/>';

export const envelope = (body, header = '') =>
  `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Header>${header}</e:Header><e:Body>${body}</e:Body></e:Envelope>`;

export const counters = (failures, successes, statusFailures = 0, more = '') =>
  `<r><resourceFailures>${failures}</resourceFailures><resourceSuccesses>${successes}</resourceSuccesses><statusFailures>${statusFailures}</statusFailures><statusSuccesses>3</statusSuccesses>${more}</r>`;

export const fault = (text) =>
  envelope(`<e:Fault><faultcode>e:Server</faultcode><faultstring>${text}</faultstring></e:Fault>`);

const textOf = (input) => (typeof input === 'object' ? JSON.stringify(input) : input);

export const codesOf = ({ findings }) =>
  findings.map(({ code }) => code.replace('emresource/', ''));

/** Builds a message from flags and, if given, a file on stdin. Nothing is sent. */
export async function build(operation, flags, input) {
  const file = input === undefined ? [] : ['-'];
  const { code, json, stderr } = await emsctl(
    ['emresource', operation, ...file, '--dry-run', '--json', '--now', NOW, ...flags],
    { input: textOf(input) },
  );
  return { ...json, exit: code, stderr, body: json?.data?.body };
}

export async function examine(command, input, ...flags) {
  const { code, json } = await emsctl([command, '-', '--json', '--now', NOW, ...flags], {
    input: textOf(input),
  });
  return { ...json, exit: code };
}

/** A plain HTTP server that shares no code with emsctl. It records, and answers from a queue. */
export function useRecorder() {
  const recorder = { url: '', requests: [], replies: [] };
  const server = createServer(async (request, response) => {
    const bytes = Buffer.concat(await request.toArray());
    const { method, url, headers } = request;
    recorder.requests.push({ method, url, headers, bytes, body: bytes.toString() });
    const [status, body, replyHeaders] = recorder.replies.shift() ?? [200, ''];
    if (status === 'drop') response.destroy();
    else response.writeHead(status, replyHeaders).end(textOf(body));
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    recorder.url = `http://127.0.0.1:${server.address().port}`;
  });
  beforeEach(() => void Object.assign(recorder, { requests: [], replies: [] }));
  afterAll(() => void server.close());
  const send = (operation, input, flags = [], env = {}) =>
    emsctl(['emresource', operation, '-', '--now', NOW, ...flags], {
      input: textOf(input),
      env: {
        EMSCTL_ENDPOINT: recorder.url,
        EMSCTL_USER: 'cad',
        EMSCTL_PASSWORD: 'pâss:word',
        EMSCTL_DIVISION: 'North',
        EMSCTL_ACTION: 'Air',
        ...env,
      },
    });
  return Object.assign(recorder, { send });
}
