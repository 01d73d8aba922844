import { error, type Finding } from '../findings.js';
import type { Place } from '../source.js';
import { parseXsDateTime } from '../time.js';
import { joinPath, type Value, type ValueMap } from '../value.js';
import { didYouMean, quote } from '../words.js';
import {
  describeCodes,
  findCode,
  leavesOf,
  type CodeEntry,
  type Field,
  type LeafField,
  type Model,
} from './model.js';

export interface LeafProblem {
  rule: 'schema' | 'code-list';
  message: string;
  hint?: string;
}

const NOT_IN_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

const isDateTime = (text: string): boolean => parseXsDateTime(text) !== undefined;

const FORMS: Partial<Record<LeafField['type'], [(text: string) => boolean, string, string]>> = {
  integer: [(text) => /^[+-]?\d+$/.test(text), 'a whole number', 'write digits only'],
  decimal: [
    (text) => /^[+-]?(\d+(\.\d*)?|\.\d+)$/.test(text),
    'a decimal number',
    'write it with a point, as in 50.8467',
  ],
  boolean: [(text) => /^(true|false|1|0)$/.test(text), 'true or false', 'write true or false'],
  localTime: [isDateTime, 'a date and time', 'the form is 2026-03-01T14:05:00'],
  instant: [isDateTime, 'a date and time', 'the form is 2026-03-01T13:05:00Z'],
};

function hintForCodes(codes: readonly CodeEntry[], text: string): string {
  const meant = findCode(codes, text);
  if (meant) return `on the wire, write ${meant.code}`;
  const names = codes.map((entry) => entry.name);
  return didYouMean(text, names) ?? `the values are ${describeCodes(codes)}`;
}

/** What is wrong with one wire value, if anything. */
export function checkLeaf(field: LeafField, raw: string): LeafProblem | undefined {
  const forbidden = NOT_IN_XML.exec(raw)?.[0].charCodeAt(0);
  if (forbidden !== undefined) {
    const name = `U+${forbidden.toString(16).toUpperCase().padStart(4, '0')}`;
    return { rule: 'schema', message: `holds the control character ${name}`, hint: 'remove it' };
  }
  const form = FORMS[field.type];
  const text = form ? raw.trim() : raw;
  if (form && !form[0](text)) {
    const hint = field.codes ? hintForCodes(field.codes, text) : form[2];
    return { rule: 'schema', message: `${quote(text)} is not ${form[1]}`, hint };
  }
  const code = field.type === 'integer' ? String(Number(text)) : text;
  if (field.codes && !field.codes.some((entry) => entry.code === code)) {
    const message = `${quote(text)} is not in its code list`;
    return { rule: 'code-list', message, hint: hintForCodes(field.codes, text) };
  }
  if (Number(text) < (field.min ?? -Infinity) || Number(text) > (field.max ?? Infinity)) {
    const bounds = [
      field.min !== undefined && `at least ${field.min}`,
      field.max !== undefined && `at most ${field.max}`,
    ];
    const hint = `it must be ${bounds.filter(Boolean).join(' and ')}`;
    return { rule: 'schema', message: `${quote(text)} is out of range`, hint };
  }
  if (field.maxLength !== undefined && [...text].length > field.maxLength) {
    const message = `has ${[...text].length} characters`;
    return { rule: 'schema', message, hint: `shorten it to ${field.maxLength}` };
  }
  return undefined;
}

class Checker {
  readonly findings: Finding[] = [];

  constructor(
    private readonly model: Model,
    private readonly building: boolean,
  ) {}

  group(fields: readonly Field[], value: ValueMap, parent: string): void {
    fields.forEach((field, index) => {
      const path = joinPath(parent, field.name);
      const child = value.entries.get(field.name);
      if (child) this.field(field, child, path);
      else if (field.required) {
        const hint = this.hintForMissing(field, path, fields.slice(0, index), value);
        this.refuse('schema', `${path} is missing`, path, value.place, hint);
      }
    });
  }

  private hintForMissing(field: Field, path: string, before: Field[], group: ValueMap): string {
    if (!this.building) {
      const previous = before.findLast(({ name }) => group.entries.has(name));
      return `add it ${previous ? `after ${previous.name}` : 'first'}: ${field.help}`;
    }
    const flag = leavesOf(this.model.fields).find((leaf) => leaf.path === path)?.flag ?? field.flag;
    const stored = 'inProfile' in field ? `, or set ${this.model.area}.${path} in the profile` : '';
    return `give ${flag ? `--${flag}` : `--set ${path}=...`} (${field.help})${stored}`;
  }

  private field(field: Field, value: Value, path: string): void {
    const wrongShape = (wanted: string, hint?: string): void =>
      this.refuse('schema', `${path} must be ${wanted}`, path, value.place, hint);
    if (field.type === 'group') {
      if (value.type === 'map') this.group(field.fields, value, path);
      else wrongShape('a group', `it holds ${field.fields.map(({ name }) => name).join(', ')}`);
    } else if (field.type === 'list') {
      if (value.type !== 'list' || value.items.length === 0) {
        wrongShape(`a list of at least one ${field.item.name}`, field.item.help);
      } else {
        value.items.forEach((item, index) => this.field(field.item, item, joinPath(path, index)));
      }
    } else if (value.type !== 'scalar') {
      wrongShape('a single value', field.help);
    } else if (field.required && value.text.trim() === '') {
      this.refuse('schema', `${path} is empty`, path, value.place, field.help);
    } else {
      const problem = checkLeaf(field, value.text);
      if (problem) {
        this.refuse(problem.rule, `${path}: ${problem.message}`, path, value.place, problem.hint);
      }
    }
  }

  private refuse(rule: string, message: string, path: string, place?: Place, hint?: string): void {
    this.findings.push(error(`${this.model.area}/${rule}`, message, { path, place, hint }));
  }
}

/**
 * Judges wire values as a schema would: presence, shape, type, range and code lists.
 * `building` only changes the hints, from places in a document to flags.
 */
export function checkFields(model: Model, value: ValueMap, building: boolean): Finding[] {
  const checker = new Checker(model, building);
  checker.group(model.fields, value, '');
  return checker.findings;
}

/** The findings, without a second error about a field that already has one. */
export function firstErrorPerField(findings: readonly Finding[]): Finding[] {
  const failed = new Set<string>();
  return findings.filter(({ severity, path }) => {
    if (path === undefined) return true;
    if (failed.has(path)) return false;
    if (severity === 'error') failed.add(path);
    return true;
  });
}
