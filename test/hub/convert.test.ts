import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { withoutExponent } from '../../src/codecs/edxl/xml-write.js';
import { withoutBacktracking } from '../../src/services/hub/models/patterns.js';
import { temporaryFolder } from '../support/temporary.js';
import { BASE, drill, envelope, header, writePack } from './fixtures.js';
import { newUser } from './user.js';

const user = newUser();
beforeAll(() => user.run(['hub', 'schemas', 'add', writePack(temporaryFolder())]));

const convert = (message, ...flags) =>
  user.run(['hub', 'convert', '-', ...flags], {
    input: typeof message === 'string' ? message : JSON.stringify(message),
  });
const thereAndBack = async (message) =>
  JSON.parse((await convert((await convert(message)).stdout)).stdout);

describe('hub convert', () => {
  it("writes elements in the model's order and namespace", async () => {
    const { stdout } = await convert({ drill: { urgent: true, ...drill().drill } }, '--to', 'xml');
    expect(stdout.match(/(?<=<)\w+/g)).toEqual(['drill', 'caseId', 'at', 'level', 'urgent']);
    expect(stdout).toContain(`<drill xmlns="${BASE}:Drill">`);
  });

  it('keeps one-item lists, digits as text, and awkward text', async () => {
    const note = ' a\r\nb\tAT&T; x ]]> \u2028 🚑 ';
    const content = drill({
      postcode: '01000',
      crew: [{ role: '12E3', age: 7 }],
      distance: 1e-7,
      urgent: false,
      note,
    });
    const whole = envelope({ ...header(), ...content });
    expect(await thereAndBack(whole)).toEqual(whole);
  });

  it('leaves a customContent key named content untouched', async () => {
    const whole = envelope({
      customContent: { content: { contentObject: 'x', list: ['1', '2'] } },
    });
    expect(await thereAndBack(whole)).toEqual(whole);
  });

  it('keeps the list of contents in the envelope that an error quotes', async () => {
    const error = {
      errorCode: { statusCode: 300, statusString: 'INVALID_MESSAGE' },
      errorCause: 'why',
      sourceMessage: envelope(),
      referencedDistributionID: 'x',
    };
    const xml = await convert({ error }, '--schemas', 'none');
    expect(JSON.parse((await convert(xml.stdout, '--schemas', 'none')).stdout)).toEqual({ error });
  });

  it('respells times for the stricter format, and numbers as they were typed', async () => {
    const toXml = await convert(envelope(undefined, { dateTimeSent: '2026-03-02T08:15:00.120Z' }));
    expect(toXml.stdout).toContain('<dateTimeSent>2026-03-02T08:15:00+00:00<');
    const xml = (await convert(drill({ distance: 1 }))).stdout;
    const { stdout } = await convert(xml.replace('+01:00', 'Z').replace('>1<', '>+01.50<'));
    expect(stdout).toContain('"at": "2026-03-02T09:15:00+00:00"');
    expect(stdout).toContain('"distance": 1.50');
  });

  it.each([
    ['a key that is no name', { 'a b': 1 }],
    ['markup in a key', { 'a><b': 1 }],
    ['null', { a: null }],
    ['a nested list', { a: [[1]] }],
    ['a control character', { a: '\u0001' }],
    ['nothing', {}],
  ])('refuses to put %s in XML', async (_, customContent) => {
    const { code, rows } = await convert({ customContent }, '--json');
    expect(code).toBe(1);
    expect(rows).toMatchObject([{ converted: false, findings: [{ code: 'hub/convert' }] }]);
  });

  it('warns of attributes that JSON drops', async () => {
    const { code, stderr } = await convert(
      `<customContent xmlns="${BASE}"><a b="c">d</a></customContent>`,
    );
    expect([code, stderr]).toEqual([0, expect.stringContaining('no JSON form')]);
  });

  it('does not guess at a use case without its model', async () => {
    const { code, stdout, stderr } = await convert(
      { resourcesStatus: { a: 1 } },
      '--schemas',
      'none',
    );
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toContain('hub schemas add');
  });
});

describe('rewritten forms', () => {
  it('drop an exponent without changing the number', () => {
    fc.assert(
      fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => {
        const plain = withoutExponent(number.toExponential());
        expect(plain).toMatch(/^-?(0|[1-9]\d*)(\.\d+)?$/);
        expect(Number(plain)).toBe(number + 0);
      }),
    );
  });

  it('take the same case ids as the published pattern', () => {
    const published = '^([a-zA-Z0-9_-]+\\.?){4,6}$';
    const [slow, quick] = [published, withoutBacktracking(published)].map(
      (each) => new RegExp(each, 'u'),
    );
    expect(quick.source).not.toBe(slow.source);
    const ids = fc.string({
      unit: fc.constantFrom('a', 'a', 'a.', 'a.', 'a.', '.', ' '),
      maxLength: 10,
      size: 'max',
    });
    fc.assert(
      fc.property(ids, (id) => slow.test(id) === quick.test(id)),
      { numRuns: 5000 },
    );
  });
});
