import fc from 'fast-check';
import { XmlC14NMode, XmlDocument } from 'libxml2-wasm';
import { describe, expect, it } from 'vitest';
import { unqualified } from '../../src/codecs/xml/build.js';
import { canonicalise } from '../../src/codecs/xml/canonical.js';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { attribute, textOf } from '../../src/codecs/xml/tree.js';
import { writeXml } from '../../src/codecs/xml/write.js';
import { InvalidInputError } from '../../src/core/errors.js';
import { xmlText } from '../../src/sandbox/reply.js';
import { mutationsOf } from '../support/mutations.js';
import { INTERVENTION } from '../support/smureg.js';

const parse = (text) => parseXml({ name: 'test', text });
const joined = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((all) => all.join(''));

const markupText = joined(
  'a',
  ' ',
  '\n',
  '\r\n',
  '\t',
  '&#13;',
  '&#9;',
  '&#10;',
  '&amp;',
  '&lt;',
  '&gt;',
  '&quot;',
  "'",
  'é',
  '\u2028',
  '\u0085',
  '🚑',
);
const prefix = fc.constantFrom('', 'a:', 'B:', 'z:');
const attributes = fc.uniqueArray(
  fc.oneof(
    fc.tuple(
      fc.constantFrom('xmlns', 'xmlns:a', 'xmlns:B', 'xmlns:z'),
      fc.constantFrom('urn:1', 'urn:2', 'urn:Z'),
    ),
    fc.constant(['xmlns', '']),
    fc.tuple(fc.constantFrom('id', 'Id', 'a:k', 'B:j', 'z:i', 'xml:lang'), markupText),
  ),
  { selector: ([name]) => name, maxLength: 4 },
);
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(prefix, attributes, fc.array(tie('node'), { maxLength: 3 }))
    .map(
      ([p, all, children]) =>
        `<${p}e${all.map(([name, value]) => ` ${name}="${value}"`).join('')}>${children.join('')}</${p}e>`,
    ),
  node: fc.oneof(
    { maxDepth: 4 },
    markupText,
    fc.constantFrom('<![CDATA[<&]]>', '<!-- c -->', '<?p  d ?>', '<x/>'),
    tie('element'),
  ),
}));
const document = element.map(
  (inner) => `<r xmlns:a="urn:a" xmlns:B="urn:b" xmlns:z="urn:0">${inner}</r>`,
);

function byLibxml2(xml) {
  const parsed = XmlDocument.fromBuffer(Buffer.from(xml));
  try {
    return parsed.canonicalizeToString({ mode: XmlC14NMode.XML_C14N_EXCLUSIVE_1_0 });
  } finally {
    parsed.dispose();
  }
}

describe('XML', () => {
  it('has the exclusive canonical form that libxml2 gives, also after being written', () => {
    fc.assert(
      fc.property(document, (xml) => {
        expect(canonicalise(parse(xml))).toBe(byLibxml2(xml));
        expect(byLibxml2(writeXml(parse(xml)))).toBe(byLibxml2(xml));
      }),
    );
  });

  it('carries any text unchanged, from both of our writers', () => {
    const text = joined(
      'AT&T; x',
      '&amp;',
      '&#13;',
      '&',
      ']]>',
      '<',
      '"',
      '\r',
      '\n',
      '\t',
      '\u2028',
      '\u0085',
      '🚑',
      ' ',
    );
    fc.assert(
      fc.property(text, (value) => {
        const ours = parse(writeXml(unqualified.with('e', { a: value }, value)));
        expect([textOf(ours), attribute(ours, 'a')]).toEqual([value, value]);
        expect(textOf(parse(xmlText({ e: value })))).toBe(value);
      }),
    );
  });

  it('is read or refused with a finding, however it is damaged', () => {
    fc.assert(
      fc.property(mutationsOf(Buffer.from(INTERVENTION)), (bytes) => {
        try {
          const root = parse(bytes.toString());
          expect(canonicalise(parse(writeXml(root)))).toBe(canonicalise(root));
        } catch (thrown) {
          if (!(thrown instanceof InvalidInputError)) throw thrown;
          expect(thrown.findings[0].code).toMatch(/^xml\//);
        }
      }),
    );
  });
});
