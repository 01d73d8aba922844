import type { Field, Model } from '../../core/fields/model.js';
import { hintForUnknownField } from '../../core/fields/names.js';
import { error, type Finding } from '../../core/findings.js';
import { MAX_UNKNOWN_FIELDS } from '../../core/limits.js';
import { joinPath, scalar, valueMap, type Value, type ValueMap } from '../../core/value.js';
import { unqualified, type Namespace } from './build.js';
import { childElements, placeOfName, placeOfText, textOf, type XmlElement } from './tree.js';

function toElement(field: Field, value: Value, make: Namespace): XmlElement {
  if (value.type === 'scalar') return make(field.name, value.text);
  if (value.type === 'map') {
    return make(field.name, field.type === 'group' && fieldsToXml(field.fields, value, make));
  }
  const item = field.type === 'list' ? field.item : undefined;
  return make(field.name, item && value.items.map((each) => toElement(item, each, make)));
}

/** One element for each field that has a value, in the model's order. */
export function fieldsToXml(
  fields: readonly Field[],
  value: ValueMap,
  make: Namespace = unqualified,
): XmlElement[] {
  return fields.flatMap((field) => {
    const child = value.entries.get(field.name);
    return child ? [toElement(field, child, make)] : [];
  });
}

/** The positions of a longest run that is already in order: the others are the misplaced ones. */
function longestOrderedRun(ranks: readonly number[]): Set<number> {
  const runs: number[][] = [];
  ranks.forEach((rank, position) => {
    const before = runs.filter((run) => (ranks[run.at(-1) ?? 0] ?? 0) < rank);
    const longest = before.reduce((best, run) => (run.length > best.length ? run : best), []);
    runs.push([...longest, position]);
  });
  return new Set(runs.reduce((best, run) => (run.length > best.length ? run : best), []));
}

export interface FieldsFromXml {
  value: ValueMap;
  /** Unknown, repeated and wrongly qualified elements. */
  findings: Finding[];
  /** Elements out of order, kept apart because building can put them right. */
  misplaced: Finding[];
}

class Reader {
  readonly findings: Finding[] = [];
  private unknown = 0;
  readonly misplaced: Finding[] = [];

  constructor(
    private readonly model: Model,
    private readonly uri: string,
  ) {}

  group(fields: readonly Field[], parent: XmlElement, parentPath: string): ValueMap {
    const value = valueMap([], placeOfName(parent));
    const seen: { element: XmlElement; rank: number }[] = [];
    for (const element of this.childrenOf(parent, parentPath)) {
      const path = joinPath(parentPath, element.local);
      const rank = fields.findIndex(({ name }) => name === element.local);
      const field = fields[rank];
      if (!field) {
        const hint =
          ++this.unknown > MAX_UNKNOWN_FIELDS
            ? 'check that it is the right file'
            : hintForUnknownField(this.model, fields, element.local);
        this.findings.push(this.about(element, `unexpected element ${element.local}`, path, hint));
      } else if (value.entries.has(field.name)) {
        this.findings.push(this.about(element, `${path} appears twice`, path, 'keep one of them'));
      } else {
        seen.push({ element, rank });
        value.entries.set(field.name, this.field(field, element, path));
      }
    }
    this.checkOrder(seen, parentPath);
    return value;
  }

  private childrenOf(parent: XmlElement, path: string): XmlElement[] {
    if (textOf(parent).trim() !== '') {
      const message = `${parent.local} holds text of its own`;
      this.findings.push(this.about(parent, message, path, 'it may hold only elements'));
    }
    const children = childElements(parent);
    // One wrong xmlns qualifies a whole subtree, and deserves one finding.
    const stray = children.find(({ uri }) => uri !== this.uri);
    if (stray && (path === '' || parent.uri === this.uri)) {
      const hint = this.uri
        ? `its namespace must be ${this.uri}`
        : 'only the root has a namespace: give the root a prefix, and its children none';
      const message = `${stray.local} is in the wrong namespace`;
      this.findings.push(this.about(stray, message, joinPath(path, stray.local), hint));
    }
    return children;
  }

  private field(field: Field, element: XmlElement, path: string): Value {
    if (field.type === 'group') return this.group(field.fields, element, path);
    if (field.type === 'list') {
      const items: Value[] = [];
      for (const item of this.childrenOf(element, path)) {
        if (item.local === field.item.name) {
          items.push(this.field(field.item, item, joinPath(path, items.length)));
        } else {
          const hint = `${field.name} holds only ${field.item.name} elements`;
          this.findings.push(this.about(item, `unexpected element ${item.local}`, path, hint));
        }
      }
      return { type: 'list', items, place: placeOfName(element) };
    }
    const [inner] = childElements(element);
    if (inner) {
      const message = `${path} holds the element ${inner.local}`;
      this.findings.push(this.about(inner, message, path, 'it takes text only; write < as &lt;'));
    }
    return scalar(textOf(element), placeOfText(element));
  }

  private checkOrder(seen: { element: XmlElement; rank: number }[], parentPath: string): void {
    if (seen.every(({ rank }, index) => rank > (seen[index - 1]?.rank ?? -1))) return;
    const inOrder = longestOrderedRun(seen.map(({ rank }) => rank));
    const sorted = seen.toSorted((a, b) => a.rank - b.rank);
    seen.forEach((entry, position) => {
      if (inOrder.has(position)) return;
      const previous = sorted[sorted.indexOf(entry) - 1]?.element.local;
      const path = joinPath(parentPath, entry.element.local);
      const hint = previous ? `it belongs after ${previous}` : 'it belongs first';
      this.misplaced.push(this.about(entry.element, `${path} is out of order`, path, hint));
    });
  }

  private about(element: XmlElement, message: string, path: string, hint: string): Finding {
    const details = { path: path || undefined, place: placeOfName(element), hint };
    return error(`${this.model.area}/schema`, message, details);
  }
}

/** Reads an element's children, which must be in the namespace `uri`, as a model's fields. */
export function fieldsFromXml(model: Model, root: XmlElement, uri = ''): FieldsFromXml {
  const reader = new Reader(model, uri);
  const value = reader.group(model.fields, root, '');
  return { value, findings: reader.findings, misplaced: reader.misplaced };
}
