import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { describeWith, tool } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';
import {
  AIR_1,
  AIR_2,
  codesOf,
  counters,
  envelope,
  FLEET,
  HEADER,
  RESOURCES,
  useRecorder,
} from './fixtures.js';

const server = useRecorder();
const AMBULANCE = '/partnergateway/serviceendpoint/UpdateAmbulanceStatus';
// printf 'cad:pâss:word' | base64
const CREDENTIALS = 'Y2FkOnDDonNzOndvcmQ=';
const compact = (xml) => xml.replace(/>\s+</g, '><');

describe('what a plain server receives for ambulances', () => {
  it("is the guide's path, headers and body", async () => {
    expect((await server.send('ambulance', FLEET)).code).toBe(0);
    expect(server.requests).toHaveLength(1);
    const [{ method, url, headers, body, bytes }] = server.requests;
    expect([method, url]).toEqual(['POST', `${AMBULANCE}/North`]);
    expect(headers).toEqual({
      host: new URL(server.url).host,
      connection: 'keep-alive',
      'content-type': 'application/json',
      accept: 'application/json',
      authorization: `Basic ${CREDENTIALS}`,
      'user-agent': expect.stringMatching(/^emsctl\//),
      'content-length': String(bytes.length),
    });
    expect(JSON.stringify(JSON.parse(body))).toBe(JSON.stringify(FLEET));
  });

  it.each([
    ['/', 'A/B é?#%', `${AMBULANCE}/A%2FB%20%C3%A9%3F%23%25`],
    ['/behind/', 'North', `/behind${AMBULANCE}/North`],
    ['/partnergateway/PartnerEndpoint', 'North', `${AMBULANCE}/North`],
    [`${AMBULANCE}/Old`, 'North', `${AMBULANCE}/North`],
    [`${AMBULANCE}/Far%20West`, '', `${AMBULANCE}/Far%20West`],
  ])(
    'has the right path for the endpoint %s and the division "%s"',
    async (path, division, wanted) => {
      await server.send('ambulance', FLEET, ['--endpoint', server.url + path], {
        EMSCTL_DIVISION: division,
      });
      expect(server.requests.map(({ url }) => url)).toEqual([wanted]);
    },
  );

  it('is the file as written under --no-validate', async () => {
    const written = '{ "vehicles": [ {"status": "Flying", "lat": 999, "x": 1} ] }';
    await server.send('ambulance', written, ['--no-validate']);
    expect(server.requests[0].body).toBe(written);
  });
});

describe('what a plain server receives for helicopters', () => {
  it('is one envelope with the header and the body', async () => {
    server.replies.push([200, counters(0, 1)]);
    expect((await server.send('helicopter', RESOURCES)).code).toBe(0);
    const [{ method, url, headers, body }] = server.requests;
    expect([method, url]).toEqual(['POST', '/partnergateway/PartnerEndpoint']);
    expect(headers).toMatchObject({
      'content-type': 'text/xml',
      soapaction: '""',
      authorization: `Basic ${CREDENTIALS}`,
    });
    expect(compact(body)).toBe(
      '<?xml version="1.0" encoding="UTF-8"?><soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">' +
        `<soap:Header>${HEADER}</soap:Header><soap:Body>${compact(RESOURCES)}</soap:Body></soap:Envelope>`,
    );
    expect((await server.send('helicopter', RESOURCES, ['--dry-run', '--wire'])).stdout).toBe(
      `${body}\n`,
    );
  });

  it('follows the settings for each assumed fact', async () => {
    const flags =
      '--system-name EMResource --xml-namespace urn:x --soap-action go --helicopter-path /p';
    await server.send('helicopter', RESOURCES, flags.split(' '));
    const [{ url, headers, body }] = server.requests;
    expect([url, headers.soapaction]).toEqual(['/p', '"go"']);
    expect(body).toContain(
      '<requestDefinition xmlns="urn:x" actionName="Air" systemName="EMResource"',
    );
    expect(compact(body)).toContain('<resourceStatus xmlns="urn:x"><resource><resourceId>');
  });

  it('speaks SOAP 1.2 when told to', async () => {
    await server.send('helicopter', RESOURCES, ['--soap-version', '1.2', '--soap-action', 'go']);
    const [{ headers, body }] = server.requests;
    expect(headers['content-type']).toBe('application/soap+xml; action="go"');
    expect(body).toContain('"http://www.w3.org/2003/05/soap-envelope"');
  });

  it("takes from a file's header only what no setting gives", async () => {
    server.replies.push([200, counters(0, 1)]);
    const env = { EMSCTL_ACTION: '', EMSCTL_DIVISION: 'South' };
    const { json } = await server.send('helicopter', envelope(RESOURCES, HEADER), ['--json'], env);
    expect(server.requests[0].body).toContain(HEADER.replace('North', 'South'));
    expect(codesOf(json)).toEqual(['header']);
  });
});

describeWith([tool('xmllint')], 'the envelope, read by xmllint', () => {
  it("holds users' text unchanged", async () => {
    const text = 'a\r\n\tAT&T; x ]]> <b> \u2028 🚁 é ';
    const resources = [
      { resourceId: AIR_1, name: 'Air 1', availability: 'available' },
      { resourceId: AIR_2, name: 'Air 2', availability: 'delay', comment: text },
    ];
    await server.send('helicopter', resources, ['--division', 'A"<&>\'']);
    const read = (path) =>
      execFileSync('xmllint', ['--xpath', `concat(${path}, "|")`, '-'], {
        input: server.requests[0].bytes,
      })
        .toString()
        .split('|')[0];
    const soap = (name) =>
      `*[local-name()="${name}" and namespace-uri()="http://schemas.xmlsoap.org/soap/envelope/"]`;
    expect(read(`/${soap('Envelope')}/${soap('Header')}/requestDefinition/@divisionName`)).toBe(
      'A"<&>\'',
    );
    expect(read(`/*/${soap('Body')}/resourceStatus/resource[2]/availability/commentText`)).toBe(
      text,
    );
    expect(read('//resource[1]/availability/code')).toBe('3001000');
  });
});

describe('before anything leaves', () => {
  it.each([
    ['ambulance', { EMSCTL_DIVISION: '' }, '--division'],
    ['ambulance', { EMSCTL_DIVISION: '..' }, 'division cannot be'],
    ['ambulance', { EMSCTL_USER: '' }, '--user'],
    ['ambulance', { EMSCTL_USER: 'cad:secret' }, 'cannot hold a colon'],
    ['ambulance', { EMSCTL_PASSWORD: undefined }, 'EMSCTL_PASSWORD'],
    ['helicopter', { EMSCTL_ACTION: '' }, '--action'],
  ])('%s with %o is wrong usage', async (operation, env, advice) => {
    const { code, stderr } = await server.send(
      operation,
      operation === 'ambulance' ? FLEET : RESOURCES,
      [],
      env,
    );
    expect([code, server.requests]).toEqual([2, []]);
    expect(stderr).toContain(advice);
    expect(stderr).not.toContain('secret');
  });

  it('a production profile needs --live', async () => {
    const env = { EMSCTL_HOME: temporaryFolder() };
    await emsctl(
      ['profile', 'add', 'p', '--preset', 'emresource-production', '--endpoint', server.url],
      { env },
    );
    const { code, stderr } = await server.send('ambulance', FLEET, ['-p', 'p'], env);
    expect([code, server.requests]).toEqual([2, []]);
    expect(stderr).toContain('--live');
  });
});

describe('the journal', () => {
  it('never holds the credentials, even when a reply quotes them', async () => {
    const home = temporaryFolder();
    server.replies.push([400, { error: `bad header Basic ${CREDENTIALS}` }]);
    const { stderr } = await server.send('ambulance', FLEET, ['-v'], { EMSCTL_HOME: home });
    const kept = readdirSync(home, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
      .join();
    for (const text of [stderr, kept]) {
      expect(text).toContain('bad header');
      expect(text).not.toMatch(new RegExp(`${CREDENTIALS}|pâss`));
    }
  });

  it.each([
    ['ambulance', FLEET],
    ['helicopter', RESOURCES],
  ])('resends the same %s request', async (operation, input) => {
    const home = { EMSCTL_HOME: temporaryFolder() };
    await server.send(operation, input, [], home);
    const env = { ...home, EMSCTL_USER: 'cad', EMSCTL_PASSWORD: 'pâss:word' };
    expect((await emsctl(['log', 'resend', 'last', '--endpoint', server.url], { env })).code).toBe(
      0,
    );
    expect(server.requests[1]).toEqual(server.requests[0]);
  });
});
