import { error, warning, type Finding, type Severity } from '../../core/findings.js';
import { joinPath } from '../../core/value.js';
import {
  childElements,
  childrenNamed,
  isElement,
  placeOfName,
  placeOfText,
  type XmlElement,
} from '../xml/tree.js';

/** The Romanian eCall profile puts these two around its `parameter` and `resource` elements. */
export const WRAPPERS: ReadonlyMap<string, string> = new Map([
  ['parameters', 'parameter'],
  ['resources', 'resource'],
]);

/** An info block's parameters or resources, inside their wrapper or not. */
export function itemsOf(
  info: XmlElement | undefined,
  name: 'parameter' | 'resource',
): XmlElement[] {
  const items: XmlElement[] = [];
  const wrapper = `${name}s`;
  for (const element of childElements(info)) {
    if (element.local === name) items.push(element);
    else if (element.local === wrapper) items.push(...childrenNamed(element, name));
  }
  return items;
}

const indexes = new WeakMap<XmlElement, number | undefined>();

/** An element's place among those of its name; all are numbered at once, as they can be many. */
function indexOf(element: XmlElement): number | undefined {
  if (!indexes.has(element)) {
    const counts = new Map<string, number>();
    const siblings = childElements(element.parent);
    for (const each of siblings) {
      const before = counts.get(each.local) ?? 0;
      indexes.set(each, before);
      counts.set(each.local, before + 1);
    }
    for (const each of siblings) if (counts.get(each.local) === 1) indexes.set(each, undefined);
  }
  return indexes.get(element);
}

/** `info[1].area.circle`, counted from the alert; an index appears only where it is needed. */
export function pathOf(element: XmlElement): string {
  const { parent } = element;
  if (!parent) return '';
  const index = indexOf(element);
  const step = index === undefined ? element.local : `${element.local}[${index}]`;
  return parent.parent ? `${pathOf(parent)}.${step}` : step;
}

/** Collects findings that point at an element's text, or at its name when it holds elements. */
export class Notes {
  readonly findings: Finding[] = [];

  add(severity: Severity, code: string, at: XmlElement, message: string, hint: string): void {
    const place = at.children.some(isElement) ? placeOfName(at) : placeOfText(at);
    const make = severity === 'error' ? error : warning;
    this.findings.push(make(code, message, { path: pathOf(at) || undefined, place, hint }));
  }

  missing(code: string, parent: XmlElement, name: string, hint: string): void {
    const details = { path: joinPath(pathOf(parent), name), place: placeOfName(parent), hint };
    this.findings.push(error(code, `${name} is missing`, details));
  }

  error(code: string, at: XmlElement, message: string, hint: string): void {
    this.add('error', code, at, message, hint);
  }

  warn(code: string, at: XmlElement, message: string, hint: string): void {
    this.add('warning', code, at, message, hint);
  }
}
