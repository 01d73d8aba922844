import { beforeAll, describe, expect, it } from 'vitest';
import { temporaryFolder } from '../support/temporary.js';
import { A, BASE, drill, envelope, header, messageIn, writePack } from './fixtures.js';
import { newUser } from './user.js';

const plain = newUser();
const packed = newUser();
beforeAll(() => packed.run(['hub', 'schemas', 'add', writePack(temporaryFolder())]));

async function findings(user, message, ...flags) {
  const input = typeof message === 'string' ? message : JSON.stringify(message, null, 2);
  const { rows } = await user.run(['validate', '-', '--as', 'hub', '--json', ...flags], { input });
  return rows[0].findings;
}

const codes = async (...args) =>
  (await findings(...args)).map((each) => `${each.severity} ${each.code}`);
const asXml = async (message) =>
  (await packed.run(['hub', 'convert', '-'], { input: JSON.stringify(message) })).stdout;

describe('the built-in rules', () => {
  const ack = { ...header({ kind: 'Ack' }), reference: { distributionID: 'fr.health.samuB_9' } };
  const error = (statusCode, statusString) => ({
    error: {
      errorCode: { statusCode, statusString },
      errorCause: 'x',
      referencedDistributionID: 'y',
    },
  });

  it.each([
    ['customContent', envelope()],
    ['an acknowledgement', envelope(ack, { distributionKind: 'Ack' })],
    ['an error', envelope(error(701, 'CASE_ALREADY_EXISTS'), { distributionKind: 'Error' })],
    [
      'any RFC 3339 time in a JSON envelope',
      envelope(undefined, { dateTimeSent: '2026-03-02T08:15:00.120Z' }),
    ],
  ])('accept %s, and recognise it unasked', async (_, message) => {
    const { rows } = await plain.run(['validate', '-', '--json'], {
      input: JSON.stringify(message),
    });
    expect(rows).toEqual([{ source: 'stdin', kind: 'hub', valid: true, findings: [] }]);
  });

  it.each([
    ['42', '42', 'error hub/schema'],
    ['[]', '[]', 'error hub/schema'],
    ['null', 'null', 'error hub/schema'],
    ['no content', envelope(undefined, { content: [] }), 'error hub/schema'],
    [
      'a kind that the hub lacks',
      envelope(undefined, { distributionKind: 'Request' }),
      'error hub/schema',
    ],
    ['a key of every prototype', envelope(undefined, { constructor: 1 }), 'error hub/schema'],
    [
      'toISOString in the header',
      envelope({ ...ack, sentAt: '2026-03-02T08:15:00.000Z' }),
      'error hub/schema',
    ],
    ['30 February', envelope({ ...ack, sentAt: '2026-02-30T08:15:00+01:00' }), 'error hub/schema'],
    ['no header', envelope({ reference: ack.reference }), 'error hub/schema'],
    ['no use case', envelope(header()), 'error hub/use-case'],
    ['two use cases', envelope({ ...ack, customContent: {} }), 'error hub/use-case'],
    [
      'a misspelt use case',
      envelope({ ...header(), refrence: ack.reference }),
      'error hub/use-case',
    ],
    ['a stray key', envelope({ customContent: {}, extra: 1 }), 'error hub/unloadable'],
    [
      'an error code with the wrong name',
      envelope(error(701, 'INVALID_MESSAGE')),
      'error hub/unloadable',
    ],
    [
      "another sender's id",
      envelope(undefined, { distributionID: 'fr.health.x_1' }),
      'error hub/distribution-id',
    ],
    [
      'no health actor',
      envelope(undefined, { to: 'fr.fire.a', senderID: 'fr.fire.b' }),
      'error hub/outside-health',
    ],
    [
      'a past expiry',
      envelope(undefined, { dateTimeExpires: '2020-01-01T00:00:00+01:00' }),
      'warning hub/expired',
    ],
    ['an ack sent as a report', envelope({ ...ack, kind: 'Report' }), 'warning hub/kind'],
    [
      'a real header in an exercise',
      envelope({ ...ack, status: 'Actual' }, { distributionKind: 'Ack' }),
      'warning hub/header',
    ],
    [
      'an accent in the id',
      envelope(undefined, { distributionID: `${A}_é` }),
      'warning hub/id-characters',
    ],
  ])('give one finding for %s', async (_, message, expected) => {
    expect((await codes(plain, message)).filter((code) => !code.endsWith('unchecked'))).toEqual([
      expected,
    ]);
  });

  it('say what to change in a message of 2023', async () => {
    const old = envelope(undefined, {
      content: {
        contentObject: { JsonContent: { embeddedJsonContent: { message: { customContent: {} } } } },
      },
    });
    old.descriptor.explicitAddress.explicitAddressScheme = 'hubsante';
    const found = await findings(plain, old);
    expect(found.map(({ code }) => code)).toEqual(Array(3).fill('hub/2023-shape'));
    expect(found.map(({ hint }) => hint).join('\n')).toMatch(
      /write hubex\n.*make it a list.*\n.*small j/,
    );
  });

  it('warn that content was not checked, and say how to add a pack', async () => {
    expect(await findings(plain, { resourcesStatus: { anything: 1 } })).toMatchObject([
      {
        severity: 'warning',
        code: 'hub/unchecked',
        hint: expect.stringContaining('hub schemas add'),
      },
    ]);
  });
});

describe('with a pack', () => {
  it('accepts a use case bare, with its header, enveloped, and in XML', async () => {
    const whole = envelope({ ...header(), ...drill({ crew: [{ role: 'x', age: 3 }] }) });
    for (const message of [
      drill(),
      messageIn(whole),
      whole,
      await asXml(whole),
      await asXml(drill()),
    ]) {
      expect(await findings(packed, message)).toEqual([]);
    }
  });

  it('gives one finding for one typo, with its place and the right spelling', async () => {
    const { level, ...rest } = drill().drill;
    const found = await findings(
      packed,
      envelope({ ...header(), drill: { ...rest, levle: level } }),
    );
    expect(found).toMatchObject([{ path: 'drill.levle', line: 37, hint: 'did you mean level?' }]);
  });

  it.each([
    [{ level: 'low' }, 'drill.level', 'did you mean LOW?'],
    [{ postcode: 44000 }, 'drill.postcode', 'put it in double quotes'],
    [{ note: null }, 'drill.note', 'leave the key out'],
    [{ crew: { role: 'x' } }, 'drill.crew', 'put it in [ ]'],
    [{ crew: Array(3).fill({ role: 'x' }) }, 'drill.crew', 'at most 2'],
    [{ crew: [{ role: 'x', age: 1.5 }] }, 'drill.crew[0].age', 'whole number'],
    [{ crew: [{ role: 'x', age: 2 ** 31 }] }, 'drill.crew[0].age', '2147483647'],
    [{ role: 'x' }, 'drill.role', 'role belongs in drill.crew'],
    [
      { caseId: `${'2608323d-507d-4cbf-bf74-52007f8124ea'.repeat(20)} ` },
      'drill.caseId',
      'joined by dots',
    ],
  ])('explains mistake %#', async (change, path, hint) => {
    expect(await findings(packed, drill(change))).toMatchObject([
      { path, hint: expect.stringContaining(hint) },
    ]);
  });

  it('reads content without a root key as the use case that is named, or the one that fits', async () => {
    expect(await codes(packed, drill().drill, '--use-case', 'xx-drill')).toEqual([]);
    expect(await codes(packed, drill().drill)).toEqual(['warning hub/use-case']);
    expect(await codes(packed, { note: 'x' })).toEqual(['error hub/use-case']);
  });

  it.each([
    ['an element out of order', /(<at>.*<\/at>)([^]*<\/level>)/, '$2$1', 'put it after'],
    ['a repeated element', /<level>.*/, '$&$&', 'keep one'],
    ['an attribute', '<level>', '<level lang="fr">', 'elements only'],
    ['the namespace of older models', new RegExp(BASE, 'g'), 'urn:emergency:cisu:2.0', BASE],
    ['a root without its xlink:type', ' xlink:type="extended"', '', 'xlink:type="extended"'],
    ['a Z in the envelope', /\+01:00(?=<\/dateTimeSent)/, 'Z', 'never Z'],
    ['an exponent', '</level>', '</level><distance>1e3</distance>', 'a number'],
    ['a misspelt wrapper', /contentXML/g, 'contentXml', 'did you mean contentXML?'],
  ])('gives one finding in XML for %s', async (_, from, to, hint) => {
    const xml = await asXml(envelope({ ...header(), ...drill() }));
    expect(await findings(packed, xml.replace(from, to))).toMatchObject([
      { code: 'hub/schema', hint: expect.stringContaining(hint), line: expect.any(Number) },
    ]);
  });

  it('reads XML by namespace, whatever the prefixes, and takes any xs:dateTime in content', async () => {
    const xml = `<d:drill xmlns:d="${BASE}:Drill"><d:caseId>a.b.c.d</d:caseId>
      <d:at> 2026-03-02T08:15:00.5Z </d:at><d:level>LOW</d:level><d:urgent>1</d:urgent></d:drill>`;
    expect(await findings(packed, xml)).toEqual([]);
    expect(await codes(packed, xml.replace('.5Z', ''))).toEqual(['warning hub/time-zone']);
  });

  it('leaves rules beyond its own to ajv', async () => {
    const user = newUser();
    const source = writePack(temporaryFolder(), { drill: { dependencies: { urgent: ['note'] } } });
    await user.run(['hub', 'schemas', 'add', source]);
    expect(await codes(user, drill({ urgent: true, note: 'x' }))).toEqual([]);
    expect(await findings(user, drill({ urgent: true }))).toMatchObject([
      { code: 'hub/schema', message: expect.stringContaining('note') },
    ]);
  });
});

describe('inspect and explain', () => {
  it("show an error's route, expiry, cause and meaning", async () => {
    const error = {
      errorCode: { statusCode: 501, statusString: 'UNROUTABLE_MESSAGE' },
      errorCause: 'no such \u001b[31mqueue',
      referencedDistributionID: 'fr.health.samuB_7',
    };
    const input = JSON.stringify(envelope({ error }, { distributionKind: 'Error' }));
    const { stdout } = await plain.run(['inspect', '-', '--now', '2099-03-03T07:15:00Z'], {
      input,
    });
    for (const part of [
      'fr.health.samuB.info',
      '(in 1 h)',
      '501 UNROUTABLE',
      'no such',
      'has no queue',
    ]) {
      expect(stdout).toContain(part);
    }
    expect(stdout).not.toContain('\u001b');
  });

  it.each([
    ['hub:501', 'hub:501'],
    ['DEAD_LETTER_QUEUED', 'hub:500'],
    ['Expected ConnectionOpenOk; got <ConnectionClose channel:0>', 'amqp/vhost'],
  ])('know %s', async (query, code) => {
    expect((await plain.run(['explain', query, '--json'])).rows).toMatchObject([{ code }]);
  });
});
