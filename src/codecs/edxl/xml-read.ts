import { error, type Finding } from '../../core/findings.js';
import type { Place } from '../../core/source.js';
import { joinPath, scalar, type Scalar, type Value, type ValueMap } from '../../core/value.js';
import { quote } from '../../core/words.js';
import {
  childElements,
  placeOfName,
  placeOfText,
  qualifiedName,
  textOf,
  XSI_NAMESPACE,
  type XmlElement,
} from '../xml/tree.js';
import { ANYTHING, isFree, propertyOf, type Shape } from './shape.js';

export const EDXL_NAMESPACE = 'urn:oasis:names:tc:emergency:EDXL:DE:2.0';
export const XLINK_NAMESPACE = 'http://www.w3.org/1999/xlink';

const LINKING_ELEMENTS = ['edxlDistribution', 'descriptor', 'content', 'contentObject'];
const XML_BOOLEANS = new Map([
  ['true', 'true'],
  ['1', 'true'],
  ['false', 'false'],
  ['0', 'false'],
]);

const origins = new WeakMap<Value, XmlElement>();

/** The element behind a value that no model describes, so that it can be written back untouched. */
export function originOf(value: Value | undefined): XmlElement | undefined {
  return value && origins.get(value);
}

const collapse = (text: string): string => text.replace(/^[ \t\r\n]+/, '').trimEnd();

/** `+007.50` is an xs:decimal, and `7.50` the JSON number that says the same. */
function decimalOf(text: string, whole: boolean): string | undefined {
  const [, sign, digits = '', fraction] = /^([+-]?)(\d*)(?:\.(\d*))?$/.exec(text) ?? [];
  if ((digits === '' && !fraction) || (whole && fraction !== undefined)) return undefined;
  const integer = digits.replace(/^0+/, '') || '0';
  return `${sign === '-' ? '-' : ''}${integer}${fraction ? `.${fraction}` : ''}`;
}

function readScalar(element: XmlElement, shape: Shape): Scalar {
  const place = placeOfText(element);
  const text = textOf(element);
  if (shape.type === 'string') {
    const collapsed = shape.time !== undefined || element.uri === EDXL_NAMESPACE;
    return scalar(collapsed ? collapse(text) : text, place, 'string');
  }
  const boolean = shape.type === 'boolean';
  const typed = boolean
    ? XML_BOOLEANS.get(collapse(text))
    : decimalOf(collapse(text), shape.type === 'integer');
  if (typed === undefined) return scalar(text, place, 'string');
  return scalar(typed, place, boolean ? 'boolean' : 'number');
}

type OpenMap = ValueMap & { keyPlaces: Map<string, Place> };

function emptyMap(element: XmlElement): OpenMap {
  return { type: 'map', entries: new Map(), keyPlaces: new Map(), place: placeOfName(element) };
}

function add(map: OpenMap, element: XmlElement, value: Value, asList: boolean): void {
  const earlier = map.entries.get(element.local);
  const place = placeOfName(element);
  if (earlier?.type === 'list') earlier.items.push(value);
  else if (earlier)
    map.entries.set(element.local, { type: 'list', items: [earlier, value], place });
  else {
    map.entries.set(element.local, asList ? { type: 'list', items: [value], place } : value);
    if (place) map.keyPlaces.set(element.local, place);
  }
}

/** Without a model every leaf is text, and only a repeated element is a list. */
function readFree(element: XmlElement, asObject: boolean): Value {
  const children = childElements(element);
  const text = textOf(element);
  let value: Value = scalar(text, placeOfText(element), 'string');
  if (children.length > 0 || (asObject && collapse(text) === '')) {
    const map = (value = emptyMap(element));
    for (const each of children) add(map, each, readFree(each, false), false);
  }
  origins.set(value, element);
  return value;
}

/**
 * Reads XML into the values that the same message has in JSON. It reports what only XML can get
 * wrong (order, namespaces, attributes) and leaves the rest to the check that both formats share.
 */
export class XmlReader {
  readonly findings: Finding[] = [];

  /** `uri` is the namespace that the element should be in. */
  read(element: XmlElement, shape: Shape, uri: string, path: string): Value {
    if (element.uri !== uri) {
      const actual = element.uri ? `the namespace ${element.uri}` : 'no namespace';
      const hint = `write xmlns="${uri}", or choose the models of another version with --schemas`;
      this.refuse(`${element.local} is in ${actual}, not in ${uri}`, element, path, hint);
    }
    if (isFree(shape)) return readFree(element, shape.type === 'object');
    this.checkAttributes(element, path);
    const children = childElements(element);
    if (shape.type !== 'object') {
      return children.length > 0 ? readFree(element, true) : readScalar(element, shape);
    }
    const text = collapse(textOf(element));
    if (text !== '' && children.length === 0) return readFree(element, false);
    if (text !== '') {
      const message = `${element.local} holds the text ${quote(text)} between its elements`;
      this.refuse(message, element, path, 'remove it, or put it in the element it belongs to');
    }
    const map = emptyMap(element);
    for (const each of children) {
      const property = propertyOf(shape, each.local);
      const asList = property?.type === 'array';
      const earlier = map.entries.get(each.local);
      const named = joinPath(path, each.local);
      const at = asList
        ? joinPath(named, earlier?.type === 'list' ? earlier.items.length : 0)
        : named;
      // A wrong namespace is reported once, where it starts, and not again on all that inherit it.
      const inherited = element.uri !== uri && each.uri.startsWith(element.uri);
      const expected = inherited ? each.uri : (property?.namespace ?? uri);
      const value = property
        ? this.read(each, asList ? (property.items ?? ANYTHING) : property, expected, at)
        : readFree(each, false);
      add(map, each, value, asList);
    }
    this.checkOrder(children, shape, path);
    return map;
  }

  private checkAttributes(element: XmlElement, path: string): void {
    const links = element.uri === EDXL_NAMESPACE && LINKING_ELEMENTS.includes(element.local);
    for (const each of element.attributes) {
      if (each.uri === XSI_NAMESPACE && each.local !== 'nil') continue;
      if (links && each.uri === XLINK_NAMESPACE) continue;
      const message = `${element.local} cannot have the attribute ${qualifiedName(each)}`;
      this.refuse(message, element, path, 'remove it: the models use elements only');
    }
  }

  /** Blames the element whose removal restores the order, so that one slip is one finding. */
  private checkOrder(children: readonly XmlElement[], shape: Shape, path: string): void {
    const names = Object.keys(shape.properties ?? {});
    const known = children.filter(({ local }) => names.includes(local));
    const ranks = known.map(({ local }) => names.indexOf(local));
    const drop = ranks.findIndex((rank, index) => rank < (ranks[index - 1] ?? 0));
    if (drop < 0) return;
    const cameEarly = (ranks[drop] ?? 0) >= (ranks[drop - 2] ?? 0);
    const culprit = known[cameEarly ? drop - 1 : drop] as XmlElement;
    const present = names.filter((name) => known.some(({ local }) => local === name));
    const position = present.indexOf(culprit.local);
    const hint =
      position > 0 ? `put it after ${present[position - 1]}` : `put it before ${present[1]}`;
    this.refuse(`${culprit.local} is out of order`, culprit, joinPath(path, culprit.local), hint);
  }

  private refuse(message: string, element: XmlElement, path: string, hint: string): void {
    this.findings.push(error('hub/schema', message, { path, place: placeOfName(element), hint }));
  }
}
