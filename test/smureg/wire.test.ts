import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { emsctl, useSandbox } from '../support/cli.js';
import { makeKeystore } from '../support/keystores.js';
import { deadPort, envelope, listen, recordingServer } from '../support/servers.js';
import { codesOf, INTERVENTION_FILE } from '../support/smureg.js';
import { temporaryFolder } from '../support/temporary.js';

const sandbox = useSandbox('smureg');
const save = (...flags) =>
  sandbox.run(['smureg', 'save', INTERVENTION_FILE, '--json', '--retries', '0', ...flags]);
const reply = (inner) =>
  envelope(
    `<p:SaveInterventionResponse xmlns:p="urn:be:fgov:ehealth:smuregsdsws:protocol:v1">${inner}</p:SaveInterventionResponse>`,
  );
const ACKNOWLEDGED = reply('<messageId>4711</messageId><acknowledged>true</acknowledged>');
const fault = (detail, text = 'x') =>
  envelope(
    `<e:Fault><faultcode>e:Server</faultcode><faultstring>${text}</faultstring><detail>${detail}</detail></e:Fault>`,
  );
const systemError = (code, more = '') =>
  `<s:SystemError xmlns:s="urn:be:fgov:ehealth:errors:soa:v1"><Code>${code}</Code>${more}</s:SystemError>`;

describe('what a plain server sees', () => {
  it('is the path, headers and byte count of the cookbook', async () => {
    const server = await recordingServer((response) => response.end(ACKNOWLEDGED));
    expect((await save('--endpoint', server.url, '--contact', 'it@example.org')).code).toBe(0);
    const [{ url, headers, bytes, body }] = server.requests;
    expect(url).toBe('/smureg/smuregsdsservice/v1');
    expect(headers).toMatchObject({
      'content-type': 'text/xml; charset=utf-8',
      'content-length': String(bytes.length),
      soapaction: '"urn:be:fgov:ehealth:smuregsdsws:protocol:v1:saveIntervention"',
      from: 'it@example.org',
      'user-agent': expect.stringMatching(/^[a-zA-Z0-9]+\/[\w.-]+ [a-zA-Z0-9]+\/[\w.-]+$/),
    });
    expect(body).toMatch(
      /mustUnderstand="1"><wsu:Timestamp.*Timestamp><saml:Assertion.*Assertion><ds:Signature/s,
    );
    const [created, expires] = [/Created>(.*?Z)</, /Expires>(.*?Z)</].map((form) =>
      Date.parse(form.exec(body)[1]),
    );
    expect(expires - created).toBe(60_000);
  });

  it('follows --soap-action, even when it is empty, and a whole URL', async () => {
    const server = await recordingServer((response) => response.end(ACKNOWLEDGED));
    await save('--endpoint', `${server.url}/other/v9`, '--soap-action', '');
    expect(server.requests).toMatchObject([{ url: '/other/v9', headers: { soapaction: '""' } }]);
  });
});

describe('reading a reply', () => {
  it.each([
    [200, reply('<acknowledged>false</acknowledged><errorCode>999</errorCode>'), 3, '999'],
    [200, reply('<acknowledged>maybe</acknowledged>'), 6, 'http/200'],
    [200, '<html><title>Log in</title></html>', 6, 'http/200'],
    [404, '<!DOCTYPE html><html><title>Nothing here</title><br></html>', 3, 'http/404'],
    [503, '', 5, 'http/503'],
    [500, fault('', 'soa-03004: bad'), 3, 'SOA-03004'],
    [200, fault(systemError('SOA-03006')), 3, 'SOA-03006'],
    [500, fault(systemError('SOA-02001', '<Retry>false</Retry>')), 3, 'SOA-02001'],
    [500, fault(systemError('SOA-99999', '<Retry>true</Retry>')), 5, 'SOA-99999'],
  ])('HTTP %i with %s', async (status, body, exit, code) => {
    const server = await recordingServer((response) => response.writeHead(status).end(body));
    const result = await save('--endpoint', server.url);
    expect([result.code, result.json.code]).toEqual([exit, code]);
  });

  it('warns when the answer is for another id', async () => {
    const server = await recordingServer((response) =>
      response.end(ACKNOWLEDGED.replace('4711', '1')),
    );
    expect(codesOf((await save('--endpoint', server.url)).json)).toEqual([
      'warning smureg/reply-id',
    ]);
  });

  it('gives both times when a refusal comes from a clock far from ours', async () => {
    const server = await recordingServer((response) =>
      response
        .writeHead(500, { Date: 'Sun, 01 Mar 2020 10:00:00 GMT' })
        .end(fault(systemError('SOA-01001'))),
    );
    const { findings } = (await save('--endpoint', server.url)).json;
    expect(findings).toMatchObject([
      { code: 'ehealth/clock', message: expect.stringContaining('2020-03-01T10:00:00Z') },
    ]);
  });

  it("shows a server's control characters harmlessly", async () => {
    const server = await recordingServer((response) =>
      response.writeHead(404).end('\x1B[2Jgone\x9B'),
    );
    const { stderr } = await sandbox.run(['smureg', 'alive', '-v', '--endpoint', server.url]);
    expect(stderr).toContain('\\u001b[2Jgone\\u009b');
    expect(stderr).not.toMatch(/[\x1B\x9B]/);
  });
});

describe('the way there', () => {
  it('is undelivered at a dead port', async () => {
    const { code, json } = await save('--endpoint', `https://127.0.0.1:${await deadPort()}`);
    expect([code, json.code]).toEqual([5, 'transport/connect']);
  });

  it('needs the private CA', async () => {
    const { code, stderr } = await emsctl(
      [
        'ehealth',
        'token',
        '--endpoint',
        sandbox.info.url,
        '--keystore',
        sandbox.info.profiles.sandbox['ehealth.keystore'],
      ],
      { env: { EMSCTL_KEYSTORE_PASSWORD: 'test' } },
    );
    expect([code, stderr]).toEqual([5, expect.stringContaining('--ca')]);
  });

  it('goes through HTTPS_PROXY, unless NO_PROXY says not to', async () => {
    const tunnels = [];
    const proxy = createServer().on('connect', (request, socket) => {
      tunnels.push(request.url);
      const far = connect(new URL(sandbox.info.url).port, '127.0.0.1', () =>
        socket.write('HTTP/1.1 200 OK\r\n\r\n'),
      );
      socket.pipe(far.on('error', () => undefined)).pipe(socket);
    });
    const env = { HTTPS_PROXY: `http://127.0.0.1:${await listen(proxy)}` };
    expect(
      (await sandbox.run('smureg alive', { env: { ...env, NO_PROXY: '127.0.0.1' } })).code,
    ).toBe(0);
    expect(tunnels).toEqual([]);
    expect((await sandbox.run('smureg alive', { env })).code).toBe(0);
    expect(tunnels).toContain(new URL(sandbox.info.url).host);
  });
});

describe("the sandbox's own checks", () => {
  let token;
  beforeAll(async () => {
    token = join(temporaryFolder(), 'token.xml');
    await sandbox.run(['ehealth', 'token', '--out', token]);
  });

  it('refuses a token from someone who does not hold its key', async () => {
    const { code, json } = await save('--token', token, '--keystore', await makeKeystore());
    expect([code, json.code, json.attempts]).toEqual([4, 'SOA-01001', 1]);
    expect(codesOf(json)).toEqual(['warning token/holder']);
  });

  it('gives no token to a certificate that it does not trust', async () => {
    const { code, json } = await save('--keystore', await makeKeystore());
    expect([code, json.message]).toEqual([4, expect.stringContaining('--trust')]);
  });
});
