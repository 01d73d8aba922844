import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith, tool } from '../support/needs.js';
import { temporaryFolder } from '../support/temporary.js';
import { A, B, drill, envelope, header, messageIn, writePack } from './fixtures.js';
import { newUser } from './user.js';

const user = newUser();
beforeAll(() => user.run(['hub', 'schemas', 'add', writePack(temporaryFolder())]));

async function build(command, args, message) {
  const input = typeof message === 'string' ? message : JSON.stringify(message);
  const all = [
    'hub',
    command,
    ...(message ? ['-'] : []),
    '--client-id',
    A,
    '--dry-run',
    '--json',
    ...args,
  ];
  const result = await user.run(all, { input });
  const bodies = result.rows.map(({ data }) => data?.body);
  return {
    ...result,
    bodies,
    get sent() {
      return bodies.map((body) => JSON.parse(body));
    },
  };
}

const send = (message, ...args) => build('send', args, message);

describe('hub send --dry-run', () => {
  it('wraps bare content as an exercise, with a header that mirrors the envelope', async () => {
    const { sent } = await send(drill(), '--to', B, '--now', '2026-03-02T08:15:00.5Z');
    const id = sent[0].distributionID;
    expect(id).toMatch(/^fr\.health\.samuA_[\w-]{36}$/);
    const outer = { distributionID: id, dateTimeExpires: '2026-03-03T09:15:00+01:00' };
    expect(sent).toEqual([envelope({ ...header({ messageId: id }), ...drill() }, outer)]);
  });

  it('is Actual for production, and takes kind, status and expiry from flags', async () => {
    const production = ['--to', B, '--endpoint', 'amqps://messaging.hub.esante.gouv.fr'];
    expect((await send(drill(), ...production)).sent[0].distributionStatus).toBe('Actual');
    // The night on which the clocks go back: the same wall time, an hour apart.
    const flags = [
      '--kind',
      'update',
      '--status',
      'exercise',
      '--expires',
      '1h',
      '--now',
      '2026-10-25T00:30Z',
    ];
    expect((await send(drill(), ...production, ...flags)).sent[0]).toMatchObject({
      distributionKind: 'Update',
      distributionStatus: 'Exercise',
      dateTimeSent: '2026-10-25T02:30:00+02:00',
      dateTimeExpires: '2026-10-25T02:30:00+01:00',
    });
  });

  it('keeps an exercise one in production, unless --status says otherwise', async () => {
    const production = [
      '--to',
      B,
      '--endpoint',
      'amqps://messaging.hub.esante.gouv.fr',
      '--rewrap',
    ];
    const message = { ...header(), ...drill() };
    for (const exercise of [message, envelope(message)]) {
      for (const [status, ...flags] of [['Exercise'], ['Actual', '--status', 'actual']]) {
        const [sent] = (await send(exercise, ...production, ...flags)).sent;
        expect([sent.distributionStatus, messageIn(sent).status]).toEqual([status, status]);
      }
    }
  });

  it("takes the kind from a message's own header, and makes the header agree", async () => {
    const message = { ...header({ kind: 'Cancel', status: 'Actual' }), ...drill() };
    const [sent] = (await send(message, '--to', 'fr.health.c')).sent;
    expect(sent).toMatchObject({ distributionKind: 'Cancel', distributionStatus: 'Exercise' });
    expect(messageIn(sent)).toMatchObject({
      messageId: message.messageId,
      status: 'Exercise',
      recipient: [{ name: 'fr.health.c' }],
    });
    const [update] = (await send(message, '--to', B, '--kind', 'Update')).sent;
    expect(messageIn(update).kind).toBe('Update');
  });

  it('makes one message for each recipient', async () => {
    for (const message of [drill(), envelope({ ...header(), ...drill() })]) {
      const { sent } = await send(message, '--to', `${B},fr.health.c`, '--to', 'fr.health.d');
      expect(sent.map((each) => messageIn(each).recipient[0].name)).toEqual([
        B,
        'fr.health.c',
        'fr.health.d',
      ]);
      expect(new Set(sent.map((each) => each.distributionID)).size).toBe(3);
    }
  });

  it('repeats an id under one --seed only for the same message', async () => {
    const idOf = async (message, ...flags) =>
      (await send(message, '--to', B, '--seed', '7', '--schemas', 'none', ...flags)).sent[0]
        .distributionID;
    const ids = [
      await idOf(undefined, '--template', 'hub/rs-ri'),
      await idOf(undefined, '--template', 'hub/rs-sr'),
      await idOf(undefined, '--template', 'hub/rs-sr', '--set', 'state.status=PEC'),
      await idOf({ customContent: { n: 1 } }),
      await idOf({ customContent: { n: 2 } }),
    ];
    expect(new Set(ids).size).toBe(ids.length);
    expect(await idOf(undefined, '--template', 'hub/rs-ri')).toBe(ids[0]);
  });

  it('gives typed values the types of the model', async () => {
    const yaml =
      'drill:\n  caseId: a.b.c.d\n  at: 2026-07-14 10:00\n  level: high\n  note: 1.50\n  crew: {role: no}\n';
    const sets = [
      'postcode=01000',
      'drill.distance=1,5',
      'urgent=yes',
      'crew.age=41',
      'header.sender.name=lrm',
    ];
    const { sent } = await send(yaml, '--to', B, ...sets.flatMap((each) => ['--set', each]));
    expect(messageIn(sent[0]).sender.name).toBe('lrm');
    expect(messageIn(sent[0]).drill).toEqual({
      ...{ caseId: 'a.b.c.d', at: '2026-07-14T10:00:00+02:00', level: 'HIGH', note: '1.50' },
      ...{ postcode: '01000', distance: 1.5, urgent: true, crew: [{ role: 'no', age: 41 }] },
    });
  });

  it('keeps the numbers and text of one-line content as they were typed', async () => {
    const content = '{"n":1.50,"big":12345678901234567890,"s":"}\\u00e9"}';
    const { bodies } = await send(`{"customContent":${content} }`, '--to', B, '--wire');
    expect(bodies[0]).toContain(`{"message":{"customContent":${content} }}}}]}`);
    const edited = await send(`{"customContent":${content}}`, '--to', B, '--wire', '--set', 'n=2');
    expect(edited.bodies[0]).toContain('{"n":2,"big":12345678901234567890,"s":"}é"}');
  });

  it('lays a file and --set over a template, keeping its types without a pack', async () => {
    const flags = [
      '--template',
      'hub/rs-sr',
      '--schemas',
      'none',
      '--set',
      'state.availability=true',
    ];
    const { sent } = await send({ state: { status: 'PEC' } }, '--to', B, ...flags);
    expect(messageIn(sent[0]).resourcesStatus).toMatchObject({
      resourceId: `${A}.resource.VLM1`,
      state: { status: 'PEC', availability: true },
    });
  });

  it("takes the skeleton of a pack's use case as a template", async () => {
    const flags = ['--template', 'hub/XX-DRILL', '--set', 'level=HIGH'];
    const { sent } = await send(undefined, '--to', B, ...flags);
    expect(messageIn(sent[0]).drill.level).toBe('HIGH');
  });

  it('sends a whole envelope as it was written, and an invalid one only on purpose', async () => {
    const text = JSON.stringify(envelope(), null, 3);
    expect((await send(text)).bodies).toEqual([text]);
    const old = text.replace('jsonContent', 'JsonContent');
    expect((await send(old)).code).toBe(1);
    expect((await send(old, '--no-validate')).bodies).toEqual([old]);
  });

  it.each([
    ['hub/sender', { senderID: B, distributionID: `${B}_1` }],
    ['hub/distribution-id', { distributionID: '42' }],
    ['hub/expired', { dateTimeExpires: '2020-01-01T00:00:00+01:00' }],
  ])("makes the dispatcher's check %s first, which --rewrap gets past", async (code, change) => {
    const whole = envelope(undefined, change);
    expect(await send(whole)).toMatchObject({ code: 1, rows: [{ outcome: 'invalid', code }] });
    expect((await send(whole, '--rewrap')).sent).toMatchObject([
      { senderID: A, content: whole.content },
    ]);
  });

  it.each([
    [[], 'no recipient'],
    [['--to', B, '--kind', 'Reprot'], 'did you mean Report?'],
    [['--to', B, '--expires', 'soon'], '--expires'],
    [['--to', B, '--wait-ack', 'case.json'], 'a file goes before'],
  ])('explains wrong flags: %j', async (flags, text) => {
    expect(await send(drill(), ...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(text),
    });
  });

  it.each([
    ['--vhost', '15-15_v1.5'],
    ['--endpoint', 'amqps://127.0.0.1:1/15-15_v1.5'],
  ])('needs no profile, and writes the namespace of the vhost in %s', async (...vhost) => {
    const args = ['hub', 'send', '--template', 'ping', '--to', B, '--dry-run', '--xml', ...vhost];
    expect((await newUser().run(args)).stdout).toContain(
      '<message xmlns="urn:emergency:cisu:2.0">',
    );
  });
});

describe('hub ack --dry-run', () => {
  it("answers an id's sender, or a file's in the file's status", async () => {
    expect((await build('ack', [`${B}_7`])).sent).toMatchObject([
      { distributionKind: 'Ack', descriptor: { explicitAddress: { explicitAddressValue: B } } },
    ]);
    const received = envelope(undefined, {
      senderID: B,
      distributionID: `${B}_8`,
      distributionStatus: 'Actual',
    });
    const [ack] = (await build('ack', [], received)).sent;
    expect(messageIn(ack)).toMatchObject({
      status: 'Actual',
      reference: { distributionID: `${B}_8` },
    });
  });

  it('warns when the message was sent to someone else', async () => {
    const codes = async (to) =>
      (await build('ack', [], envelope(undefined, { to }))).rows[0].findings.map(
        ({ code }) => code,
      );
    expect([await codes(B), await codes(A)]).toEqual([['hub/not-recipient'], []]);
  });

  it('refuses with an error, and an ack that points at it', async () => {
    const flags = ['--refuse', 'known', '--code', '701', '--schemas', 'none'];
    const [error, ack] = (await build('ack', [`${B}_7`, ...flags])).sent;
    expect(messageIn(error).error.errorCode).toEqual({
      statusCode: 701,
      statusString: 'CASE_ALREADY_EXISTS',
    });
    expect(messageIn(ack).reference).toEqual({
      distributionID: `${B}_7`,
      refused: true,
      errorDistributionID: error.distributionID,
    });
  });

  it('refuses with a code that the models of the vhost have', async () => {
    const codeOn = async (vhost) => {
      const flags = ['--refuse', 'no', '--schemas', 'none', '--vhost', vhost];
      return messageIn((await build('ack', [`${B}_7`, ...flags])).sent[0]).error.errorCode
        .statusCode;
    };
    expect([await codeOn('15-15_v2.1'), await codeOn('15-15_v1.5')]).toEqual([700, 300]);
  });

  it('acknowledges neither an ack nor a mistyped path', async () => {
    expect((await build('ack', [], envelope(undefined, { distributionKind: 'Ack' }))).code).toBe(2);
    expect((await build('ack', [`inbox/${B}_7.json`])).code).toBe(2);
  });
});

describe('the production guard', () => {
  // Refused before any connection; the profile points at a closed loopback port all the same.
  it.each([['listen'], ['listen', '--peek'], ['ack', `${B}_1`]])(
    'stops hub %s without --live',
    async (...args) => {
      const live = newUser();
      await live.run(['profile', 'add', 'p']);
      await live.run(['profile', 'set', 'p', 'environment', 'production']);
      const where = ['-p', 'p', '--endpoint', 'amqps://127.0.0.1:1/v', '--client-id', A];
      expect(await live.run(['hub', ...args, ...where])).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('--live'),
      });
    },
  );
});

describeWith([tool('openssl')], 'hub csr', () => {
  const openssl = (...args) => spawnSync('openssl', args, { encoding: 'utf8' });

  it('makes a request that OpenSSL verifies, and never replaces a key', async () => {
    const args = [
      'hub',
      'csr',
      A,
      '--org',
      'Hôpital d’essai',
      '--out',
      temporaryFolder(),
      '--encrypt',
      '--json',
    ];
    const env = { EMSCTL_KEYSTORE_PASSWORD: 'pw' };
    const [{ key, request }] = (await user.run(args, { env })).rows;
    const { stdout, stderr } = openssl(
      'req',
      '-in',
      request,
      '-verify',
      '-text',
      '-noout',
      '-nameopt',
      'utf8',
    );
    expect(stdout + stderr).toMatch(/verify OK/);
    expect(stdout).toContain(`C=FR, O=Hôpital d’essai, CN=${A}`);
    expect(stdout).toContain('TLS Web Client Authentication');
    expect(openssl('pkey', '-in', key, '-passin', 'pass:pw', '-pubout').stdout).toBe(
      openssl('req', '-in', request, '-pubkey', '-noout').stdout,
    );
    expect(statSync(key).mode & 0o077).toBe(0);
    const before = readFileSync(key);
    expect((await user.run(args, { env })).code).toBe(2);
    expect(readFileSync(key)).toEqual(before);
  });

  it('makes a self-signed certificate', async () => {
    const [{ certificate }] = (
      await user.run(['hub', 'csr', A, '--self-signed', '--out', temporaryFolder(), '--json'])
    ).rows;
    expect(
      openssl('verify', '-purpose', 'sslclient', '-CAfile', certificate, certificate).status,
    ).toBe(0);
  });
});
