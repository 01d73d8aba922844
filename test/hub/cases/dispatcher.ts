import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../support/temporary.js';
import { A, B, drill, envelope, header, writePack } from '../fixtures.js';
import { FIRE, XML_CLIENT } from '../test-hub.js';
import { ping, take, until } from './common.js';

const PAST = { dateTimeExpires: '2020-01-01T00:00:00+01:00' };
const TRANSIENT = { persistent: false };
const XML = { contentType: 'application/xml' };

export function dispatcherCases(hub) {
  describe('the dispatcher', () => {
    // Where it can, a message also fails the checks that come later: the first failure must win.
    const later = { ...PAST, senderID: B, distributionID: `${A}_1` };
    it.each([
      [
        '101',
        'a charset',
        envelope(undefined, { extra: 1 }),
        { contentType: 'application/json; charset=utf-8' },
      ],
      ['301', 'broken JSON', JSON.stringify(envelope()).slice(0, -1), TRANSIENT],
      ['300', 'broken XML', `<edxlDistribution><distributionID>${A}_1</distributionID>`, XML],
      [
        '300',
        'a schema violation',
        envelope({ customContent: {}, stray: 1 }, { ...later, extra: 1 }),
        TRANSIENT,
      ],
      [
        '102',
        'a key that it cannot load',
        envelope({ customContent: {}, stray: 1 }, later),
        TRANSIENT,
      ],
      [
        '501',
        'a disabled use case',
        envelope({ ...header(), resourcesRequest: {} }, later),
        TRANSIENT,
      ],
      [
        '501',
        'no health actor',
        envelope(undefined, { ...later, senderID: 'fr.police.x', to: FIRE }),
        TRANSIENT,
      ],
      ['200', "another's senderID", envelope(undefined, later), TRANSIENT],
      [
        '100',
        'a transient message',
        envelope(undefined, { ...PAST, distributionID: 'x_1' }),
        TRANSIENT,
      ],
      ['300', 'a foreign id', envelope(undefined, { ...PAST, distributionID: 'x_1' }), {}],
      ['400', 'a past expiry', envelope(undefined, { ...PAST, to: 'fr.health.nobody' }), {}],
      ['501', 'an unknown recipient', envelope(undefined, { to: 'fr.health.samub' }), {}],
      ['501', 'a recipient too long for AMQP', envelope(undefined, { to: 'x'.repeat(300) }), {}],
      [
        '600',
        'what XML cannot carry',
        envelope({ customContent: { 'a b': 1 } }, { to: XML_CLIENT }),
        {},
      ],
    ])('answers %s to %s', async (code, _, body, properties) => {
      await hub.publish(A, body, properties);
      expect(await take(hub, 'a', 'info')).toMatchObject([
        {
          from: 'fr.health.hub',
          findings: [],
          error: { code, id: body.distributionID ?? `${A}_1` },
        },
      ]);
      expect(await hub.depth(`${B}.message`)).toBe(0);
    });

    it('answers 500 when a message expires in its queue', async () => {
      const { code, rows } = await hub.user.run(
        ping(B, '-p', 'a', '--expires', '4s', '--wait-ack', '60s'),
      );
      expect([code, rows]).toMatchObject([
        3,
        [{ code: '500', message: expect.stringMatching(/expired$/) }],
      ]);
    });

    it('says so when it finds no id, in XML to those who want it', async () => {
      await hub.publish(XML_CLIENT, '42');
      expect(await take(hub, 'xml', 'info')).toMatchObject([
        {
          format: 'xml',
          findings: [],
          error: { code: '300', id: 'distributionID_could_not_be_extracted' },
        },
      ]);
    });

    it("spares another service's hub the checks on its members", async () => {
      await hub.publish(
        FIRE,
        envelope(undefined, { senderID: 'fr.fire.sdis44', distributionID: '7' }),
        TRANSIENT,
      );
      expect(await take(hub, 'b', 'message')).toMatchObject([{ id: '7' }]);
    });

    it("converts to each recipient's format, with a pack that is added while it runs", async () => {
      await hub.user.run(['hub', 'schemas', 'add', writePack(temporaryFolder()), '--name', 'own']);
      const content = drill({ postcode: '01000', crew: [{ role: 'x' }] });
      const send = (...flags) =>
        hub.user.run(['hub', 'send', '-', ...flags], { input: JSON.stringify(content) });
      const invalid = [
        '-p',
        'a',
        '--to',
        'fr.health.echo',
        '--set',
        'level=x',
        '--no-validate',
        '--wait-ack',
      ];
      await until(async () => expect((await send(...invalid)).code).toBe(3));
      await send('-p', 'a', '--to', FIRE);
      await send('-p', 'xml', '--to', B, '--xml');
      const received = [
        ...(await take(hub, 'fire', 'message')),
        ...(await take(hub, 'b', 'message')),
      ];
      expect(received.map((row) => [row.format, row.content])).toEqual([
        ['xml', content.drill],
        ['json', content.drill],
      ]);
      await hub.user.run(['hub', 'schemas', 'remove', 'own']);
    });
  });
}
