import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import {
  codesOf,
  counters,
  envelope,
  examine,
  fault,
  FLEET,
  RESOURCES,
  useRecorder,
} from './fixtures.js';

const server = useRecorder();
const PAGE = '<!DOCTYPE html><html><head><title>Sign in</title></head><body>Sign in</body></html>';
const SPECIFY = 'Please specify a username and password following the HTTP Basic Authentication';

async function answered(operation, ...reply) {
  server.replies.push(reply);
  const input = operation === 'ambulance' ? FLEET : RESOURCES;
  const { code, json } = await server.send(operation, input, ['--json', '--retries', '0']);
  return { ...json, exit: code };
}

describe('a reply about helicopters', () => {
  it.each([
    ['counters', counters(0, 1)],
    [
      'counters in an envelope and a namespace',
      envelope(
        counters(0, 1)
          .replace(/<(\/?)/g, '<$1n:')
          .replace('<n:r>', '<n:r xmlns:n="urn:n">'),
      ),
    ],
    ['counters as attributes', '<r resourceFailures="0" resourceSuccesses="1"/>'],
    [
      'counters without a root',
      '<p><resourceFailures>0</resourceFailures></p>\n<p><resourceSuccesses>9</resourceSuccesses></p>',
    ],
    [
      'empty error tags',
      counters(
        0,
        1,
        0,
        '<error/><errors count="0"> </errors><error xmlns:i="urn:i" i:nil="true"/>',
      ),
    ],
  ])('is a yes with %s', async (_, body) => {
    expect(await answered('helicopter', 200, body)).toMatchObject({ exit: 0, findings: [] });
  });

  it('is a yes with a note when only statusFailures is above 0', async () => {
    const result = await answered('helicopter', 200, counters(0, 9, 744));
    expect(result).toMatchObject({
      exit: 0,
      findings: [],
      data: { statusFailures: 744, resourceSuccesses: 9 },
    });
    expect(result.message).toMatch(/744.*harmless/);
  });

  it.each(['', '<ok/>', counters(0, 0)])(
    'is a yes with a warning when it confirms nothing: %s',
    async (body) => {
      const result = await answered('helicopter', 200, body);
      expect([result.exit, codesOf(result)]).toEqual([0, ['unconfirmed']]);
    },
  );

  it.each([
    [200, counters(1, 8), 3, 'resource-failures', '1 of 9 resources failed'],
    [200, '<r><resourceFailures><id>A1</id></resourceFailures></r>', 3, 'error', 'A1'],
    [
      200,
      counters(0, 1, 0, '<errors><error>One</error><error>Two</error></errors>'),
      3,
      'error',
      'One; Two',
    ],
    [200, counters(0, 1, 0, '<Error code="17"/>'), 3, 'error', '17'],
    [
      200,
      counters(0, 1, 1, '<error>User May Not\n Update Status</error>'),
      3,
      'may-not-update',
      'User May Not Update Status',
    ],
    [200, fault('No &amp; never'), 3, 'fault', 'No & never'],
    [200, envelope('<e:Fault/>'), 3, 'fault', 'a SOAP fault that gives no reason'],
    [
      500,
      fault('EMSystem is unable to process this request'),
      3,
      'unable-to-process',
      'EMSystem is unable to process this request',
    ],
    [
      500,
      fault('User is not authorized for the target'),
      3,
      'not-authorized',
      'User is not authorized for the target',
    ],
    [
      200,
      'SOAP-ENV:ServerUser is not authorized for the target',
      3,
      'not-authorized',
      'User is not authorized for the target',
    ],
    [401, SPECIFY, 4, 'specify-username', SPECIFY],
    [200, `<html><body>${SPECIFY}</body></html>`, 4, 'specify-username', SPECIFY],
  ])('is a no under HTTP %i with %s', async (status, body, exit, code, message) => {
    expect(await answered('helicopter', status, body)).toMatchObject({ exit, code, message });
    const explained = await emsctl(['explain', `emresource:${code}`, '--json']);
    expect(explained.lines.map((entry) => entry.code)).toEqual([`emresource:${code}`]);
  });

  it.each([PAGE, counters(0, 1).slice(0, -4)])('leaves the outcome unknown: %s', async (body) => {
    expect((await answered('helicopter', 200, body)).exit).toBe(6);
  });
});

describe('a reply about ambulances', () => {
  it.each([
    [200, '', 0],
    [204, '', 0],
    [200, 'OK', 0],
    [200, { error: null, errors: [], fault: null }, 0],
    [200, { error: false, errors: 0, message: 'stored' }, 0],
    [200, { error: 'no such facility' }, 3],
    [200, { error: true }, 3],
    [200, { result: [{ errors: [{ field: 'status', text: 'bad' }] }] }, 3],
    [200, { success: false }, 3],
    [200, { result: { success: 'false' } }, 3],
    [200, '<result><success>false</success></result>', 3],
    [200, { status: 400, message: 'no such division' }, 3],
    [200, { status: 200, success: true }, 0],
    [200, 'SOAP-ENV:ServerNo such division', 3],
    [200, { status: 'ERROR', message: 'no' }, 3],
    [200, 'Error: no such division', 3],
    [400, { errors: ['bad'] }, 3],
    [404, PAGE, 3],
    [401, '', 4],
    [403, { error: 'Forbidden' }, 4],
    [429, { error: 'Slow down' }, 5],
    [503, PAGE, 5],
    [200, PAGE, 6],
    [200, '{"errors": ["cut', 6],
    [500, '', 6],
    [504, { error: 'Gateway Timeout' }, 6],
  ])('under HTTP %i with %j exits %i', async (status, body, exit) => {
    expect((await answered('ambulance', status, body)).exit).toBe(exit);
  });

  it("shows the service's words and warnings", async () => {
    const refused = await answered('ambulance', 400, {
      error: 'Bad Request',
      message: 'no such facility',
    });
    expect(refused.message).toBe('Bad Request; no such facility');
    const taken = await answered('ambulance', 200, { warnings: ['long is invalid'] });
    expect(taken.findings).toMatchObject([
      { code: 'emresource/service-warning', message: 'EMResource warns: long is invalid' },
    ]);
  });

  it('is asked for again when lost, and not when it is a no', async () => {
    server.replies.push(['drop'], [200, { error: 'no' }], [200, { error: 'no' }]);
    expect((await server.send('ambulance', FLEET, ['--json'])).json).toMatchObject({
      outcome: 'unknown',
      attempts: 2,
    });
    expect((await server.send('ambulance', FLEET, ['--json'])).json).toMatchObject({
      outcome: 'refused',
      attempts: 1,
    });
    expect(server.requests[1].body).toBe(server.requests[0].body);
  });
});

describe('a saved reply or a pasted error', () => {
  it.each([
    [counters(0, 9, 744), { accepted: true, statusFailures: 744 }],
    [counters(2, 7), { accepted: false, code: 'resource-failures' }],
    [fault('User is not authorized for the target'), { accepted: false, code: 'not-authorized' }],
    [SPECIFY, { accepted: false, code: 'specify-username' }],
  ])('is inspected: %s', async (body, data) => {
    expect(await examine('inspect', body)).toMatchObject({ kind: 'emresource', data });
  });

  it.each([
    ['SOAP-ENV:ServerEMSystem is unable to process this request', 'special character'],
    ['SOAP-ENV:ServerUser is not authorized for the target', 'not listed'],
    [SPECIFY, 'wrong URL'],
    ['User May Not Update Status', 'status type'],
    ['statusFailures', 'kept its value'],
  ])('is explained: %s', async (text, cause) => {
    const { lines } = await emsctl(['explain', text, '--json']);
    expect(lines.find(({ code }) => code.startsWith('emresource:')).meaning).toContain(cause);
  });
});
