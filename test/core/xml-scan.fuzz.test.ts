import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseXmlInFull } from '../../src/codecs/xml/parse.js';
import { scanPlainXml } from '../../src/codecs/xml/scan.js';
import { MAX_DEPTH } from '../../src/core/limits.js';
import { mutationsOf } from '../support/mutations.js';
import { INTERVENTION } from '../support/smureg.js';

const numRuns = 20 * fc.readConfigureGlobal().numRuns;

/** Mostly one of the first list, so that whole documents are often plain. */
const mostly = (usual, odd) =>
  fc.oneof(
    { weight: 25, arbitrary: fc.constantFrom(...usual) },
    { weight: 1, arbitrary: fc.constantFrom(...odd) },
  );
const words = (list) => list.split(' ');

const text = fc
  .array(
    mostly(
      [...words('a é > ] / &amp; &lt; &apos; &#13; &#x9; &#065;'), ' ', '\n', '\r\n', '\r', '\t'],
      [
        ...words('& &x; &#; &#0; &#1; &#X41; &#xD800; &#xFFFE; &#65600; &#x1F691; ]]> < " 🚑'),
        ...['\0', '\x85', '\x7F', '\u2028', '\uFFFF', '\uD800', '&constructor;'],
      ],
    ),
    { maxLength: 4 },
  )
  .map((pieces) => pieces.join(''));
const name = mostly(words('e a:e b:e _f-1. xml:e'), words('c:e xmlns:e é 1 a: :e a:b:c a:1'));
const pair = fc.oneof(
  fc.tuple(mostly(words('k a:k b:k xml:lang __proto__ a:xmlns'), words('c:k 1 a:')), text),
  fc.tuple(
    mostly(words('xmlns xmlns:a xmlns:b xmlns:__proto__'), words('xmlns:xml xmlns:xmlns')),
    mostly(words('urn:a urn:b a&amp;b'), [
      ...['', ' urn:a', 'urn:a&#9;'],
      ...['http://www.w3.org/XML/1998/namespace', 'http://www.w3.org/2000/xmlns/'],
    ]),
  ),
);
const attribute = fc
  .tuple(mostly([' ', '\r\n'], ['', '\xA0']), pair, mostly(['='], [' = ', '']), mostly(`"'`, ['']))
  .map(([space, [key, value], equals, quote]) => space + key + equals + quote + value + quote);
const aside = mostly(
  ['', '\n', '<!-- <c> & -->', '<!---->'],
  words('<!--a--b--> <!---> <!--a---> <?p?> <?xml?> x <e/> <![CDATA[]]> <!DOCTYPE>'),
);
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      name,
      fc.array(attribute, { maxLength: 3 }),
      mostly(['', ' '], ['/ ', '/']),
      fc.option(fc.array(tie('node'), { maxLength: 3 })),
      mostly([''], [' ', 'x']),
    )
    .map(([tag, attributes, space, children, extra]) => {
      const start = `<${tag}${attributes.join('')}${space}`;
      return children ? `${start}>${children.join('')}</${tag}${extra}>` : `${start}/>`;
    }),
  node: fc.oneof(
    { maxDepth: 3 },
    text,
    aside,
    text.map((inner) => `<![CDATA[${inner}]]>`),
    tie('element'),
  ),
}));
const declaration = mostly(
  [
    '',
    '<?xml version="1.0"?>',
    '<?xml version = "1.0" encoding= "a"?>',
    "<?xml version='1.0' encoding='UTF-8' standalone='no' ?>",
  ],
  ['<?xml version="1.1"?>', '<?xml?>', '<?xml version="1.0" encoding="8"?>'],
);
const document = fc
  .tuple(declaration, aside, element, aside)
  .map(([a, b, c, d]) => `${a}${b}<r xmlns:a="urn:a" xmlns:b="urn:b">${c}</r>${d}`);

/** Whether the scanner took the text. saxes throws if it should not have. */
function agrees(xml) {
  const source = { name: 'test', text: xml };
  const scanned = scanPlainXml(source, Math.max(0, xml.search(/[^ \t\r\n]/)));
  const flat = (root) =>
    JSON.stringify(root, (key, value) => (key === 'parent' ? value?.span.start : value));
  if (scanned) expect(flat(scanned)).toBe(flat(parseXmlInFull(source)));
  return scanned !== undefined;
}

describe('the scanner for plain XML', () => {
  it.each([
    ['made-up documents', document],
    ['a damaged message', mutationsOf(Buffer.from(INTERVENTION)).map(String)],
    [
      'damaged made-up documents',
      document.chain((xml) => mutationsOf(Buffer.from(xml))).map(String),
    ],
  ])('gives the tree that saxes gives, or none, for %s', (_, documents) => {
    const outcomes = new Set();
    fc.assert(
      fc.property(documents, (xml) => void outcomes.add(agrees(xml))),
      { numRuns },
    );
    expect(outcomes.size).toBe(2);
  });

  it('leaves a document that is too deep to saxes', () => {
    const nested = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth);
    expect([MAX_DEPTH, MAX_DEPTH + 1].map(nested).map(agrees)).toEqual([true, false]);
  });
});
