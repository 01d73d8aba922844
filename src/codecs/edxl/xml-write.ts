import { error, type Finding } from '../../core/findings.js';
import { joinPath, type Scalar, type Value, type ValueMap } from '../../core/value.js';
import { quote } from '../../core/words.js';
import { append } from '../xml/build.js';
import type { XmlElement } from '../xml/tree.js';
import { ANYTHING, propertyOf, type Shape } from './shape.js';
import { originOf } from './xml-read.js';

const XML_NAME = /^[A-Za-z_\xC0-\xD6\xD8-\xF6\xF8-\u02FF][\w.\xB7\xC0-\xD6\xD8-\xF6\xF8-\u02FF-]*$/;
const NOT_IN_XML = /[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]|\p{Cs}/u;
const LARGEST_EXPONENT = 400;

/** xs:decimal has no exponent. Moving the point in the text keeps every digit. */
export function withoutExponent(number: string): string {
  const [, sign = '', whole, fraction = '', exponent] =
    /^(-?)(\d+)(?:\.(\d+))?e([+-]?\d+)$/i.exec(number) ?? [];
  if (whole === undefined || Math.abs(Number(exponent)) > LARGEST_EXPONENT) return number;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, '0');
  const split = Math.max(1, point);
  const rest = digits.slice(split);
  return sign + digits.slice(0, split).replace(/^0+(?=\d)/, '') + (rest && `.${rest}`);
}

function inModelOrder(map: ValueMap, shape: Shape): string[] {
  const modelled = Object.keys(shape.properties ?? {}).filter((key) => map.entries.has(key));
  return [...modelled, ...[...map.entries.keys()].filter((key) => !propertyOf(shape, key))];
}

/** Turns JSON values into elements, and reports what XML cannot say rather than dropping it. */
export class XmlWriter {
  readonly findings: Finding[] = [];

  write(local: string, value: Value, shape: Shape, outer: string, path: string): XmlElement {
    const origin = originOf(value);
    if (origin?.local === local) return origin;
    const uri = shape.namespace ?? outer;
    const element: XmlElement = {
      type: 'element',
      prefix: '',
      local,
      uri,
      attributes: [],
      children: [],
    };
    if (value.type === 'scalar') append(element, this.textOf(value, shape, path));
    else if (value.type === 'list') this.refuse(value, path, 'is a list inside a list');
    else this.writeEntries(element, value, shape, path);
    return element;
  }

  private writeEntries(parent: XmlElement, map: ValueMap, shape: Shape, path: string): void {
    for (const key of inModelOrder(map, shape)) {
      const value = map.entries.get(key) as Value;
      const at = joinPath(path, key);
      if (!XML_NAME.test(key)) {
        this.refuse({ ...value, place: map.keyPlaces?.get(key) }, at, 'is not an element name');
        continue;
      }
      const property = propertyOf(shape, key) ?? ANYTHING;
      const items = value.type === 'list' ? value.items : [value];
      items.forEach((item, index) => {
        const itemPath = value.type === 'list' ? joinPath(at, index) : at;
        append(parent, this.write(key, item, property.items ?? property, parent.uri, itemPath));
      });
    }
  }

  private textOf(value: Scalar, shape: Shape, path: string): string {
    if (value.as === 'null') this.refuse(value, path, 'is null');
    if (value.as === 'boolean') return value.text.toLowerCase();
    if (value.as !== 'number') {
      if (NOT_IN_XML.test(value.text)) this.refuse(value, path, 'holds a control character');
      return value.text;
    }
    const number = withoutExponent(value.text);
    if (shape.type !== 'integer') return number;
    return number.replace(/\.0+$/, '');
  }

  private refuse({ place }: Value, path: string, problem: string): void {
    this.findings.push(
      error('hub/convert', `${quote(path)} ${problem}, which XML cannot carry`, {
        path,
        place,
        hint: 'change it, or keep the message in JSON',
      }),
    );
  }
}
