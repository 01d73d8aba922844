import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, it } from 'vitest';
import { Keystore, toPem } from '../../../src/security/keystore.js';
import { writePkcs12 } from '../../../src/security/pkcs12-write.js';
import { findHome } from '../../../src/store/home.js';
import { Profiles } from '../../../src/store/profiles.js';
import { envelope, listen } from '../../support/servers.js';
import { temporaryFile, temporaryFolder } from '../../support/temporary.js';
import { openGateway } from '../gateway.js';
import { commandOf, filesIn, HUB, newcomer, SERVICES } from '../services.js';

const [SMUREG, EMSR, ECALL, EMRESOURCE] = SERVICES;

/** Its halves are looked for apart: escaping or cutting it must not get either past a mask. */
const PASSWORD_HALVES = ['Planted7Qx', 'Zebra9Kw'];
const PASSWORD = PASSWORD_HALVES.join('&<"');

/** The sandbox's sheet TEST0001. */
const SSIN = '00010199747';
const PATIENT = ['Fictief-001', 'Douleur thoracique'];

const escaped = (text) => text.replace(/[&<>"]/g, (each) => `&#${each.charCodeAt(0)};`);
const named = (text) =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** How servers quote a request back. */
const ECHOES = [
  ['as it was', (request) => request],
  ['in a page', (request) => `<html><body><pre>${escaped(request)}</pre></body></html>`],
  [
    'in a fault',
    (request) =>
      envelope(
        `<e:Fault><faultcode>e:Client</faultcode><faultstring>${named(request)}</faultstring></e:Fault>`,
      ),
  ],
];

/** What would let a reader of this request pass for its sender. */
function credentialsIn(request) {
  const found = [/SignatureValue>\s*([\w+/]{40})/g, /<(?:\w+:)?Token>([^<]+)/gi, /Basic (\S{12})/g];
  return found.flatMap((pattern) => [...request.matchAll(pattern)].map(([, secret]) => secret));
}

/** Gathers all that a user's commands say beside their data, and all that they store. */
function watched(sandbox, { production = false } = {}) {
  const user = newcomer(sandbox);
  if (production) {
    const settings = { ...sandbox.info.profiles.sandbox, environment: 'production' };
    settings['ecall.callTypeTrue'] = 'emergency';
    new Profiles(findHome(user.env)).save({ name: 'live', settings });
    user.env.EMSCTL_PROFILE = 'live';
  }
  const said = [];
  return {
    /** With `data`, stdout is what was asked for, and is not searched. */
    async run(args, { data = false, ...options } = {}) {
      const result = await user.run([...args, '-v', ...(production ? ['--live'] : [])], options);
      said.push([`stderr of ${args[0]}`, result.stderr]);
      if (!data) said.push([`stdout of ${args[0]}`, result.stdout]);
      return result;
    },
    /** The places that hold any of the secrets, outside the folders where they belong. */
    placesOf(secrets, { belongsIn = /^tokens/, also = [] } = {}) {
      const stored = filesIn(user.home).filter(([path]) => !belongsIn.test(path));
      expect(stored.some(([path]) => path.startsWith('journal'))).toBe(true);
      return [...said, ...stored, ...also].flatMap(([place, text]) =>
        secrets.filter((secret) => text.includes(secret)).map((secret) => `${place}: ${secret}`),
      );
    },
  };
}

/** Notes the credentials of each message; `reply` answers it in place of the stand-in. */
async function eavesdropper(sandbox, reply, options) {
  const secrets = [];
  const gateway = await openGateway(
    sandbox,
    async ({ request, body, pass, answer }) => {
      const whole = `${request.headers.authorization ?? ''} ${await body()}`.trim();
      secrets.push(...credentialsIn(whole));
      await (reply ? answer(500, {}, reply(whole)) : pass());
    },
    options,
  );
  return { secrets, flags: [...gateway.flags, '--retries', '0'] };
}

export function secretCases(sandbox) {
  describe('planted secrets', () => {
    describe.each(SERVICES)('of $name', (service) => {
      it.each([['never', undefined], ...ECHOES])(
        'show nowhere when they come back %s',
        async (_, reply) => {
          const user = watched(sandbox);
          const { secrets, flags } = await eavesdropper(sandbox, reply);
          await user.run(commandOf(service, ...flags));
          expect(secrets).not.toEqual([]);
          expect(user.placesOf(secrets)).toEqual([]);
        },
      );
    });

    it.each([
      ...ECHOES,
      ['where an error is cut', () => `${'x'.repeat(105)} ${PASSWORD} is wrong`],
    ])("keep eCall's password hidden when it comes back %s", async (_, reply) => {
      const user = watched(sandbox);
      const { flags } = await eavesdropper(sandbox, reply, { logins: true });
      const password = ['--password-file', temporaryFile('password', PASSWORD)];
      expect((await user.run(commandOf(ECALL, ...flags, ...password))).code).not.toBe(0);
      expect(user.placesOf(PASSWORD_HALVES)).toEqual([]);
    });

    it("keep EMResource's password hidden when an error names it", async () => {
      const user = watched(sandbox);
      const reply = () => JSON.stringify({ error: `wrong password ${PASSWORD}` });
      const { flags } = await eavesdropper(sandbox, reply);
      const env = { EMSCTL_PASSWORD: PASSWORD };
      expect((await user.run(commandOf(EMRESOURCE, ...flags), { env })).code).toBe(3);
      expect(user.placesOf(PASSWORD_HALVES)).toEqual([]);
    });

    it("keep a keystore's key and password hidden, right or wrong", async () => {
      const user = watched(sandbox);
      const bytes = readFileSync(sandbox.info.profiles.sandbox['ehealth.keystore']);
      const authentication = await (await Keystore.open(bytes, 'test', '')).signingEntry().open();
      const keystore = temporaryFile('own.p12', writePkcs12({ authentication }, PASSWORD));
      const codes = [];
      for (const password of [PASSWORD, `${PASSWORD}!`]) {
        const env = { EMSCTL_KEYSTORE_PASSWORD: password, EMSCTL_DEBUG: '1' };
        codes.push((await user.run(commandOf(SMUREG, '--keystore', keystore), { env })).code);
        codes.push((await user.run(['inspect', keystore], { env })).code);
      }
      expect(codes).toEqual([0, 0, 2, 2]);
      const privateLine = toPem(authentication).key.split('\n').at(-4);
      expect(user.placesOf([...PASSWORD_HALVES, privateLine], { belongsIn: /^$/ })).toEqual([]);
    });

    it("keep a proxy's password hidden", async () => {
      const user = watched(sandbox);
      const proxy = createServer().on('connect', (_, socket) =>
        socket.end('HTTP/1.1 407 No\r\n\r\n'),
      );
      const login = `me:${encodeURIComponent(PASSWORD)}`;
      const env = { HTTPS_PROXY: `http://${login}@127.0.0.1:${await listen(proxy)}` };
      expect((await user.run(commandOf(EMRESOURCE), { env })).code).toBe(4);
      await user.run(['doctor'], { env });
      expect(user.placesOf(PASSWORD_HALVES)).toEqual([]);
    });

    it('and a decrypted sheet are in no evidence or report, also of a failed step', async () => {
      const user = watched(sandbox);
      const { secrets, flags } = await eavesdropper(sandbox);
      const sheet = 'emsr sheet --template emsr/sheet';
      const steps = [
        ...SERVICES.map(({ name, operation, template }) => ({
          run: `${name} ${operation} --template ${template}`,
        })),
        { run: sheet },
        { run: sheet, expect: { values: { 'data.kmehr.folder[0].patient.familyname': 'Other' } } },
        { run: sheet, expect: { values: { 'data.kmehr.folder[0].patient': 'Other' } } },
      ].map((step, index) => ({ name: `Step ${index}`, ...step }));
      const scenario = temporaryFile('s.yaml', JSON.stringify({ version: 1, name: 'All', steps }));
      const evidence = temporaryFolder();
      const { code, stdout, stderr } = await user.run([
        'run',
        scenario,
        ...flags,
        '--keep-going',
        '--evidence',
        evidence,
        '--format',
        'junit',
      ]);
      expect([code, stdout], stderr).toEqual([1, expect.stringContaining('failures="2"')]);
      const password = readFileSync(sandbox.info.profiles.sandbox['ecall.passwordFile'], 'utf8');
      const also = filesIn(evidence);
      expect(also.length).toBeGreaterThan(steps.length);
      expect(user.placesOf([...secrets, password, ...PATIENT], { also })).toEqual([]);
    });
  });

  describe('planted patient data', () => {
    it('goes from a sheet to stdout, and nowhere else', async () => {
      const user = watched(sandbox);
      const { stdout } = await user.run(['emsr', 'sheet', '--template', 'sheet'], { data: true });
      for (const each of [SSIN, ...PATIENT]) expect(stdout).toContain(each);
      expect(user.placesOf([SSIN, ...PATIENT])).toEqual([]);
    });

    it.each([['never', undefined], ...ECHOES])(
      'is not kept or traced in production when a searched SSIN comes back %s',
      async (_, reply) => {
        const user = watched(sandbox, { production: true });
        const { flags } = await eavesdropper(sandbox, reply);
        await user.run(commandOf(EMSR, '--keep-bodies', ...flags), { data: !reply });
        expect(user.placesOf([SSIN])).toEqual([]);
      },
    );

    it.each([
      [SMUREG, '--set', 'location.commonPlace=Planted place'],
      [ECALL, '--area', 'Planted place'],
    ])('is not in the journal of production (%#)', async (service, ...flags) => {
      const user = watched(sandbox, { production: true });
      const { code, stderr } = await user.run(commandOf(service, ...flags));
      expect([code, stderr]).toEqual([0, expect.stringContaining('Planted place')]);
      // A trace shows the message that its own user is sending, and an update needs the alert.
      expect(user.placesOf(['Planted place'], { belongsIn: /^incidents/ })).toEqual([
        `stderr of ${service.name}: Planted place`,
      ]);
    });
  });
}

export function hubSecretCases(sandbox) {
  it('keeps neither a key nor a production message, sent or received', async () => {
    const user = watched(sandbox, { production: true });
    const toSelf = { ...HUB, more: ['--to', 'fr.health.samuA', '--set', 'patient=Planted name'] };
    expect((await user.run(commandOf(toSelf))).code).toBe(0);
    const take = 'hub listen message -n 1 --timeout 100s --json'.split(' ');
    expect((await user.run(take, { data: true })).json.body).toContain('Planted name');
    const key = readFileSync(sandbox.info.profiles.sandbox['hub.key'], 'utf8').split('\n').at(-4);
    expect(user.placesOf(['Planted name', key])).toEqual(['stderr of hub: Planted name']);
  });
}
