import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { ENDPOINTS } from '../../src/sandbox/ecall/endpoints.js';
import { Psap, TOKEN_LIFETIME_MS } from '../../src/sandbox/ecall/psap.js';
import { admit } from '../../src/sandbox/ecall/wcf.js';
import { cleanEnv, useSandbox } from '../support/cli.js';
import { describeWith, PYTHON, pythonModule } from '../support/needs.js';
import { alertText } from './fixtures.js';

const ZEEP_CLIENT = `
import json, sys, requests, zeep
wsdl, ca, password_file, alert = sys.argv[1:]
session = requests.Session()
session.trust_env = False
session.verify = ca
proxy = zeep.Client(wsdl, transport=zeep.Transport(session=session)).service
token = proxy.GetAcces(User='tpsp-sandbox', Password=open(password_file).read().strip())
print(json.dumps([proxy.GetAcces('tpsp-sandbox', 'wrong'), proxy.SendData('wrong', alert), proxy.SendData(token, alert)]))
`;

describeWith([pythonModule('zeep')], 'a zeep client built from its WSDL', () => {
  const sandbox = useSandbox('ecall');

  it.each([
    ['?wsdl', '11'],
    ['/ws?singleWsdl', '12'],
  ])('logs in and sends with %s', async (suffix, incident) => {
    const { url, caFile } = sandbox.info;
    const wsdl = `${url}/eCallProxy.TPSP112/TPSP112.svc${suffix}`;
    const password = join(sandbox.env.EMSCTL_SANDBOX, 'ecall-password.txt');
    const args = ['-c', ZEEP_CLIENT, wsdl, caFile, password, alertText({ incident })];
    const { stdout } = await promisify(execFile)(PYTHON, args, { env: cleanEnv() });
    expect(JSON.parse(stdout)).toEqual([null, false, true]);
    expect((await sandbox.state()).ecall.cases.at(-1).messages).toEqual([`${incident}-1`]);
  });
});

describe('the PSAP', () => {
  it('lets a token expire', () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => vi.useRealTimers());
    const psap = new Psap('u', 'p');
    const token = psap.logIn('u', 'p');
    expect(psap.receive(token, alertText()).taken).toBe(true);
    vi.setSystemTime(Date.now() + TOKEN_LIFETIME_MS);
    expect(psap.receive(token, alertText())).toEqual({
      taken: false,
      note: expect.stringMatching(/expired/),
    });
  });

  it('opens one case for an insert that comes twice', () => {
    const psap = new Psap('u', 'p');
    for (const occupants of [2, 5])
      psap.receive(psap.logIn('u', 'p'), alertText({ msd: { occupants } }));
    expect([[...psap.cases.values()], psap.duplicates]).toMatchObject([[{ occupants: '2' }], 1]);
  });
});

describe('its WCF front', () => {
  const post = (content) =>
    admit(ENDPOINTS[0], {
      url: new URL('https://127.0.0.1/'),
      headers: { 'content-type': 'text/xml', soapaction: '"http://tempuri.org/ITPSP112/GetAcces"' },
      body: Buffer.from(
        `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><GetAcces xmlns="http://tempuri.org/">${content}</GetAcces></Body></Envelope>`,
      ),
    });

  it('reads a child that is out of order or unqualified as empty', () => {
    expect(post('<User>u</User><Password>p</Password>').values).toEqual(['u', 'p']);
    expect(post('<Password>p</Password><User>u</User>').values).toEqual(['', 'p']);
    expect(post('<User xmlns="">u</User><Password>p</Password>').values).toEqual(['', 'p']);
  });

  it('faults on elements in place of text, and refuses malformed XML', () => {
    expect(post('<User><b/></User>')).toMatchObject({
      status: 500,
      body: expect.stringContaining('DeserializationFailed'),
    });
    expect(post('<User>').status).toBe(400);
  });
});
