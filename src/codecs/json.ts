import { printParseErrorCode, visit } from 'jsonc-parser';
import { InvalidInputError } from '../core/errors.js';
import { error } from '../core/findings.js';
import { MAX_DEPTH, MAX_NODES, MAX_TEXT_PIECES } from '../core/limits.js';
import type { Place, Source } from '../core/source.js';
import { scalar, type Scalar, type Value, type ValueList, type ValueMap } from '../core/value.js';
import { quote } from '../core/words.js';
import { scanJson } from './json-scan.js';
import { holdsMoreThan } from './text.js';

const SYNTAX_PROBLEMS: Record<string, [message: string, hint: string]> = {
  InvalidSymbol: ['this is not a JSON value', 'put text in straight double quotes'],
  InvalidNumberFormat: ['this is not a number', 'put it in double quotes if it is text'],
  PropertyNameExpected: ['a key is expected here', 'quote the key, or remove a trailing comma'],
  ValueExpected: ['a value is expected here', 'add the value, or remove a trailing comma'],
  ColonExpected: ['a colon is expected here', 'write "key": value'],
  CommaExpected: [
    'a comma is expected before this',
    'add the comma; a number with a leading zero needs double quotes',
  ],
  CloseBraceExpected: ['an object is never closed', 'add } or check that the file is whole'],
  CloseBracketExpected: ['a list is never closed', 'add ] or check that the file is whole'],
  EndOfFileExpected: ['there is more after the end', 'keep one value, or put one on each line'],
  InvalidCommentToken: ['JSON has no comments', 'remove it, or use YAML'],
  UnexpectedEndOfString: ['a string is never closed', 'add the quote; write a line break as \\n'],
  InvalidEscapeCharacter: ['a string has an unknown escape', 'write a backslash as \\\\'],
  InvalidCharacter: ['a string holds a raw control character', 'write a tab as \\t'],
};

function refuse(code: string, message: string, place: Place | undefined, hint: string): never {
  throw new InvalidInputError(error(code, message, { place, hint }));
}

/** Counts before anything is built: a million values take hundreds of megabytes. */
function refuseTooLarge({ text }: Source): void {
  if (text.length <= MAX_NODES) return;
  const tooMany = (what: string): never =>
    refuse('json/too-large', `more than ${what}`, undefined, 'split it, or use JSON Lines');
  if (holdsMoreThan(text, MAX_TEXT_PIECES, /\\[^]|\r\n?|\n/g)) {
    tooMany(`${MAX_TEXT_PIECES} escapes and line breaks`);
  }
  let values = 1;
  let depth = 0;
  let inString = false;
  // What is nested too deep is refused with its place, by the reader.
  for (let index = 0; index < text.length && depth <= MAX_DEPTH; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{' || character === ',') {
      if (character !== ',') depth++;
      if (++values > MAX_NODES) tooMany(`${MAX_NODES} values`);
    }
  }
}

/** Reads strict JSON, keeping each value's place and each number as it was written. */
export function parseJson(source: Source): Value {
  refuseTooLarge(source);
  return scanJson(source) ?? parseJsonInFull(source);
}

/** `parseJson` without its short cut. */
export function parseJsonInFull(source: Source): Value {
  const open: (ValueMap | ValueList)[] = [];
  let root: Value | undefined;
  let key = '';
  const at = (offset: number, length: number): Place => ({ source, offset, length });

  const add = (value: Value): void => {
    const parent = open.at(-1);
    if (!parent) root = value;
    else if (parent.type === 'list') parent.items.push(value);
    else parent.entries.set(key, value);
  };
  const begin = (value: ValueMap | ValueList, place: Place): void => {
    if (open.length >= MAX_DEPTH) {
      refuse('json/too-deep', `nested deeper than ${MAX_DEPTH} levels`, place, 'flatten it');
    }
    value.place = place;
    add(value);
    open.push(value);
  };
  const end = (): void => void open.pop();

  visit(
    source.text,
    {
      onObjectBegin: (offset) =>
        begin({ type: 'map', entries: new Map(), keyPlaces: new Map() }, at(offset, 1)),
      onArrayBegin: (offset) => begin({ type: 'list', items: [] }, at(offset, 1)),
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty: (name, offset, length) => {
        const map = open.at(-1) as ValueMap & { keyPlaces: Map<string, Place> };
        if (map.entries.has(name)) {
          const message = `the key ${quote(name)} appears twice`;
          refuse('json/duplicate-key', message, at(offset, length), 'keep one of them');
        }
        key = name;
        map.keyPlaces.set(name, at(offset, length));
      },
      onLiteralValue: (literal: unknown, offset, length) => {
        const place = at(offset, length);
        const as = (literal === null ? 'null' : typeof literal) as Scalar['as'];
        const text = as === 'string' ? String(literal) : source.text.slice(offset, offset + length);
        add(scalar(text, place, as));
      },
      onError: (code, offset, length) => {
        const [message, hint] = SYNTAX_PROBLEMS[printParseErrorCode(code)] ?? [
          'this is not valid JSON',
          'check the text at this place',
        ];
        refuse('json/syntax', message, at(offset, length), hint);
      },
    },
    { disallowComments: true },
  );
  return root ?? refuse('json/syntax', 'there is no JSON value', at(0, 0), 'check the file');
}
