import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ENDPOINTS } from '../../src/sandbox/ecall/endpoints.js';
import { metadataOf } from '../../src/sandbox/ecall/wsdl.js';
import { fetchWsdl } from '../../src/services/ecall/proxy/wsdl-parts.js';
import { emsctl } from '../support/cli.js';
import { describeWith, shared, sharedData } from '../support/needs.js';
import { temporaryFile, temporaryFolder } from '../support/temporary.js';

const part = (query, endpoint = ENDPOINTS[0]) =>
  metadataOf(endpoint, 'https://internal.invalid/Proxy.svc', query);
const login = (wsdl) => emsctl(['ecall', 'login', '--user', 'u', '--dry-run', '--wsdl', wsdl]);

describeWith([sharedData], 'WSDLs that WCF wrote', () => {
  const operation = async (file, wanted) => {
    const { json } = await emsctl(['inspect', '--json', shared('ecall', 'wcf-wsdl', file)]);
    return json.data.ports[0].operations.find(({ name }) => name === wanted);
  };

  it('resolves one that is split over imports, from its folder', async () => {
    const uri = 'http://bydexchange.nbs-us.com';
    expect(await operation('bydexchange.wsdl', 'Authenticate')).toMatchObject({
      action: `${uri}/IBYDExchangeServer/Authenticate`,
      request: {
        uri,
        children: [
          { local: 'TenantID', uri },
          { local: 'Password', uri },
        ],
      },
      response: { children: [{ local: 'AuthenticateResult' }] },
    });
  });

  it('resolves one that is a single file', async () => {
    expect(await operation('echo-single.wsdl', 'EchoString')).toMatchObject({
      action: 'http://tempuri.org/IEchoService/EchoString',
      request: { uri: 'http://tempuri.org/', children: [{ local: 'echo' }] },
    });
  });

  it('says what another service offers instead', async () => {
    const { code, stderr } = await login(shared('ecall', 'wcf-wsdl', 'bydexchange.wsdl'));
    expect([code, stderr]).toEqual([2, expect.stringMatching(/no GetAcces[^]*Authenticate/)]);
  });
});

describe('--wsdl', () => {
  it('finds an import by its namespace, whatever the file is called, and names a missing one', async () => {
    const folder = temporaryFolder();
    writeFileSync(
      join(folder, 'main.wsdl'),
      Buffer.from(`\uFEFF${part('?wsdl', ENDPOINTS[1])}`, 'utf16le'),
    );
    expect((await login(join(folder, 'main.wsdl'))).stderr).toMatch(/defines the element GetAcces/);
    writeFileSync(join(folder, 'saved (1).xml'), part('?xsd=xsd0', ENDPOINTS[1]));
    expect((await login(join(folder, 'main.wsdl'))).stdout).toMatch(
      /soap-envelope.*>http:\/\/psap.example\/ecall\/IProxy\/GetAcces<.*<User>u<\/User><Password>\*\*\*</,
    );
  });

  it('follows the order and the form of the parameters', async () => {
    const wsdl = part('?singleWsdl')
      .replace(/"User"([^]*?)"Password"/, '"password"$1"login"')
      .replace('elementFormDefault="qualified"', '');
    expect((await login(temporaryFile('a.wsdl', wsdl))).stdout).toContain(
      '<password xmlns="">***</password><login xmlns="">u</login>',
    );
  });

  it('refuses message-level security by name', async () => {
    const wsdl = part('?singleWsdl', ENDPOINTS[1]).replace(
      '<wsaw:UsingAddressing/>',
      '<SymmetricBinding/>',
    );
    expect((await login(temporaryFile('a.wsdl', wsdl))).stderr).toMatch(/message-level security/);
  });

  it('asks only the given server for imports', async () => {
    const asked = [];
    await fetchWsdl(new URL('https://127.0.0.1/Proxy.svc?wsdl'), async (url) => {
      asked.push(url.href);
      return part(url.search);
    });
    expect(asked).toEqual([
      'https://127.0.0.1/Proxy.svc?wsdl',
      'https://127.0.0.1/Proxy.svc?xsd=xsd0',
    ]);
  });
});
