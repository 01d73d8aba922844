import { error, type Finding } from '../../core/findings.js';
import { MAX_UNKNOWN_FIELDS } from '../../core/limits.js';
import { joinPath } from '../../core/value.js';
import { didYouMean, listOf, quote } from '../../core/words.js';
import {
  isElement,
  placeOfName,
  placeOfText,
  qualifiedName,
  textOf,
  XSI_NAMESPACE,
  type XmlElement,
} from '../xml/tree.js';
import { ALERT, CAP_NAMESPACE, type ElementRule } from './elements.js';
import { pathOf, WRAPPERS } from './paths.js';

export const SIGNATURE_NAMESPACE = 'http://www.w3.org/2000/09/xmldsig#';

const NOT_WHITE_SPACE = /[^ \t\r\n]/;

interface Ranked {
  element: XmlElement;
  rank: number;
}

/** Looks from `likely` onwards first, as elements mostly come in order. */
function rankOf(name: string, rules: readonly ElementRule[], likely: number): number {
  for (let rank = likely; rank < rules.length; rank++) if (rules[rank]?.name === name) return rank;
  return rules.findIndex((rule) => rule.name === name);
}

function parentsOf(name: string, rule: ElementRule): string[] {
  return (rule.children ?? []).flatMap((child) =>
    child.name === name ? [rule.name] : parentsOf(name, child),
  );
}

function hintForUnexpected(name: string, siblings: readonly ElementRule[]): string {
  if (WRAPPERS.has(name)) {
    return 'only the Romanian eCall profile has this wrapper: remove it, or use --as ecall';
  }
  const parents = parentsOf(name, ALERT);
  if (parents.length > 0) return `it belongs inside ${listOf(parents)}`;
  const names = siblings.map((rule) => rule.name);
  return didYouMean(name, names) ?? `the elements here are ${names.join(', ')}`;
}

/** The fewest elements that must move for the rest to be in order. */
function outOfOrder(seen: readonly Ranked[]): Ranked[] {
  interface Run {
    last: Ranked;
    before?: Run;
    length: number;
  }
  const longest = (runs: (Run | undefined)[]): Run | undefined =>
    runs.reduce((best, run) => (run && run.length > (best?.length ?? 0) ? run : best), undefined);
  const byLastRank: (Run | undefined)[] = [];
  for (const entry of seen) {
    const before = longest(byLastRank.slice(0, entry.rank + 1));
    byLastRank[entry.rank] = { last: entry, before, length: (before?.length ?? 0) + 1 };
  }
  const inOrder = new Set<Ranked>();
  for (let run = longest(byLastRank); run; run = run.before) inOrder.add(run.last);
  return seen.filter((entry) => !inOrder.has(entry));
}

class StructureChecker {
  readonly findings: Finding[] = [];

  constructor(private readonly allowWrappers: boolean) {}

  check(element: XmlElement, rule: ElementRule): void {
    this.checkAttributes(element);
    if (rule.children) return this.checkChildren(element, rule.children);
    const inner = element.children.find(isElement);
    if (inner) {
      const message = `${rule.name} holds the element ${inner.local}`;
      return this.refuse(inner, message, 'it takes text only; write < as &lt;');
    }
    const hint = rule.text?.(textOf(element));
    if (hint === undefined) return;
    const details = { path: pathOf(element), place: placeOfText(element), hint };
    const message = `${rule.name} cannot be ${quote(textOf(element))}`;
    this.findings.push(error('cap/schema', message, details));
  }

  refuse(element: XmlElement, message: string, hint: string, path = pathOf(element)): void {
    const details = { path: path || undefined, place: placeOfName(element), hint };
    this.findings.push(error('cap/schema', message, details));
  }

  private checkAttributes(element: XmlElement): void {
    for (const attribute of element.attributes) {
      if (attribute.uri === XSI_NAMESPACE && /schemaLocation$/i.test(attribute.local)) continue;
      const message = `${element.local} has the attribute ${qualifiedName(attribute)}`;
      this.refuse(element, message, 'CAP elements have no attributes: remove it');
    }
  }

  private childrenOf(parent: XmlElement, into: XmlElement[] = []): XmlElement[] {
    let hasText = false;
    for (const node of parent.children) {
      if (typeof node === 'string') hasText ||= NOT_WHITE_SPACE.test(node);
      else if (!isElement(node)) continue;
      else if (this.isWrapper(node, parent)) this.unwrap(node, into);
      else into.push(node);
    }
    if (hasText) {
      this.refuse(parent, `${parent.local} holds text of its own`, 'it may hold only elements');
    }
    return into;
  }

  private isWrapper({ local, uri }: XmlElement, parent: XmlElement): boolean {
    return (
      this.allowWrappers && parent.local === 'info' && WRAPPERS.has(local) && uri === CAP_NAMESPACE
    );
  }

  private unwrap(wrapper: XmlElement, into: XmlElement[]): void {
    const item = WRAPPERS.get(wrapper.local);
    this.checkAttributes(wrapper);
    for (const element of this.childrenOf(wrapper)) {
      if (element.local === item) into.push(element);
      else {
        const hint = `${wrapper.local} holds only ${item} elements`;
        this.refuse(element, `unexpected element ${element.local}`, hint);
      }
    }
  }

  private checkChildren(parent: XmlElement, rules: readonly ElementRule[]): void {
    const seen: Ranked[] = [];
    const present = new Array<boolean>(rules.length + 1).fill(false);
    let ordered = true;
    let lastRank = 0;
    for (const element of this.childrenOf(parent)) {
      const signature = rules === ALERT.children && element.uri === SIGNATURE_NAMESPACE;
      const rank = signature ? rules.length : rankOf(element.local, rules, lastRank);
      const rule = rules[rank];
      if (rank < 0) {
        const hint =
          this.findings.length < MAX_UNKNOWN_FIELDS
            ? hintForUnexpected(element.local, rules)
            : 'check that it is the right file';
        this.refuse(element, `unexpected element ${element.local}`, hint);
        continue;
      }
      if (rule && present[rank] && !rule.repeats) {
        this.refuse(element, `${rule.name} appears twice`, 'keep one of them');
        continue;
      }
      ordered &&= rank >= lastRank;
      lastRank = rank;
      seen.push({ element, rank });
      present[rank] = true;
      if (!rule) continue;
      if (element.uri === CAP_NAMESPACE) this.check(element, rule);
      else this.refuse(element, `${rule.name} is in the wrong namespace`, `use ${CAP_NAMESPACE}`);
    }

    const whereItGoes = (rank: number): string => {
      const previous = rules.findLast((_, index) => index < rank && present[index]);
      return previous ? `after ${previous.name}` : `first in ${parent.local}`;
    };
    rules.forEach(({ name, required }, rank) => {
      if (!required || present[rank]) return;
      const path = joinPath(pathOf(parent), name);
      this.refuse(parent, `${name} is missing`, `add it ${whereItGoes(rank)}`, path);
    });
    for (const { element, rank } of ordered ? [] : outOfOrder(seen)) {
      this.refuse(element, `${element.local} is out of order`, `it belongs ${whereItGoes(rank)}`);
    }
  }
}

export function isCapAlert(root: XmlElement): boolean {
  return root.local === 'alert' && root.uri === CAP_NAMESPACE;
}

/** Judges an alert as the OASIS CAP 1.2 schema does, and reports every departure, not the first. */
export function checkCapStructure(root: XmlElement, { allowWrappers = false } = {}): Finding[] {
  const checker = new StructureChecker(allowWrappers);
  if (isCapAlert(root)) checker.check(root, ALERT);
  else if (root.local === 'alert') {
    const version = /:cap:(1\.\d)$/.exec(root.uri)?.[1];
    const message = version ? `this is CAP ${version}, not 1.2` : 'alert is in the wrong namespace';
    checker.refuse(root, message, `its namespace must be ${CAP_NAMESPACE}`);
  } else {
    const hint = 'the root of a CAP message is alert; take it out of any envelope';
    checker.refuse(root, `${root.local} is not a CAP alert`, hint);
  }
  return checker.findings;
}
