import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, Parser } from 'yaml';
import type { CST, Document, Node, Scalar as YamlScalar } from 'yaml';
import { InvalidInputError } from '../core/errors.js';
import { error } from '../core/findings.js';
import {
  MAX_DEPTH,
  MAX_YAML_ALIASED_NODES,
  MAX_YAML_BYTES,
  MAX_YAML_TOKENS,
} from '../core/limits.js';
import type { Place, Source } from '../core/source.js';
import { scalar, type Scalar, type Value, type ValueMap } from '../core/value.js';
import { quote } from '../core/words.js';

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
/** A long text counts as several values, or its aliases could fill the memory. */
const CHARACTERS_IN_A_NODE = 1000;

function refuse(code: string, message: string, place: Place | undefined, hint: string): never {
  throw new InvalidInputError(error(code, message, { place, hint }));
}

/** Feeds the parser token by token, so that deep nesting is refused before anything recurses. */
function* tokensOf(source: Source, text: string): Generator<CST.Token> {
  const parser = new Parser();
  const lexemes: string[] = [];
  // Splitting is quick, and parsing is not.
  for (const lexeme of new Lexer().lex(text)) {
    if (lexemes.push(lexeme) <= MAX_YAML_TOKENS) continue;
    const message = `more than ${MAX_YAML_TOKENS} words, marks and spaces`;
    refuse('yaml/too-large', message, undefined, 'use JSON or JSON Lines');
  }
  for (const lexeme of lexemes) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_DEPTH + 2) {
      const place = { source, offset: parser.offset, length: 1 };
      refuse('yaml/too-deep', `nested deeper than ${MAX_DEPTH} levels`, place, 'flatten it');
    }
  }
  yield* parser.end();
}

function compose(tokens: CST.Token[]): Document.Parsed[] {
  const { stackTraceLimit } = Error;
  // The library makes an Error of every mistake, and their stacks would take seconds.
  Error.stackTraceLimit = 0;
  try {
    // Its own check for repeated keys takes quadratic time.
    return [...new Composer({ uniqueKeys: false, resolveKnownTags: false }).compose(tokens)];
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function scalarOf(node: YamlScalar, place: Place): Scalar {
  if (node.value === null) return scalar('', place, 'null');
  if (typeof node.value === 'string') return scalar(node.value, place, 'string');
  const text = node.source ?? String(node.value);
  if (typeof node.value === 'boolean') return scalar(text, place, 'boolean');
  // 0123, +32470 and 0x1F are numbers to YAML, but nobody who typed them meant that.
  return scalar(text, place, JSON_NUMBER.test(text) ? 'number' : 'string');
}

class Converter {
  private readonly anchors = new Map<string, { value: Value; size: number }>();
  private nodes = 0;
  private aliased = 0;

  constructor(private readonly source: Source) {}

  convert(node: Node | null): Value {
    if (node === null) return scalar('', undefined, 'null');
    if (isAlias(node)) return this.follow(node.source, this.placeOf(node));
    const before = this.nodes++;
    const value = this.contentOf(node);
    if (value.type === 'scalar') this.nodes += Math.floor(value.text.length / CHARACTERS_IN_A_NODE);
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.nodes - before });
    return value;
  }

  private placeOf(node: Node): Place {
    const [offset, end] = node.range ?? [0, 0];
    return { source: this.source, offset, length: end - offset };
  }

  private follow(name: string, place: Place): Value {
    const target = this.anchors.get(name);
    if (!target) {
      refuse(
        'yaml/syntax',
        `no anchor is named ${quote(name)}`,
        place,
        'quote text starting with *',
      );
    }
    this.nodes += target.size;
    this.aliased += target.size;
    if (this.aliased > MAX_YAML_ALIASED_NODES) {
      const message = `aliases expand to more than ${MAX_YAML_ALIASED_NODES} values`;
      refuse('yaml/too-large', message, place, 'write the values out');
    }
    return target.value;
  }

  private contentOf(node: Node): Value {
    const place = this.placeOf(node);
    if (isScalar(node)) return scalarOf(node, place);
    const start = { ...place, length: 1 };
    if (isSeq<Node>(node)) {
      return { type: 'list', items: node.items.map((item) => this.convert(item)), place: start };
    }
    const keyPlaces = new Map<string, Place>();
    const map: ValueMap = { type: 'map', entries: new Map(), keyPlaces, place: start };
    for (const pair of isMap<Node, Node>(node) ? node.items : []) {
      const key = this.convert(pair.key);
      if (key.type !== 'scalar') {
        refuse('yaml/syntax', 'a key must be text', key.place, 'quote a value that starts with {');
      }
      const value = this.convert(pair.value);
      if (key.text === '<<' && value.type === 'map') {
        for (const [name, merged] of value.entries) {
          if (!map.entries.has(name)) map.entries.set(name, merged);
        }
        continue;
      }
      if (keyPlaces.has(key.text)) {
        const message = `the key ${quote(key.text)} appears twice`;
        refuse('yaml/duplicate-key', message, key.place, 'keep one of them');
      }
      map.entries.set(key.text, value);
      keyPlaces.set(key.text, key.place ?? start);
    }
    return map;
  }
}

/** Reads each document of a YAML file that is not empty, keeping places and values as typed. */
export function parseYamlDocuments(source: Source): Value[] {
  if (source.text.length > MAX_YAML_BYTES) {
    refuse('yaml/too-large', 'YAML is read up to 1 MiB', undefined, 'use JSON or JSON Lines');
  }
  const text = source.text.replace(/\r(?!\n)/g, '\n');
  const values: Value[] = [];
  for (const document of compose([...tokensOf(source, text)])) {
    const [problem] = document.errors;
    if (problem) {
      const [offset, end] = problem.pos;
      const message = problem.message.charAt(0).toLowerCase() + problem.message.slice(1);
      const hint = 'indent with spaces, and quote text that holds ": " or starts with a symbol';
      refuse('yaml/syntax', message, { source, offset, length: end - offset }, hint);
    }
    const value = new Converter(source).convert(document.contents);
    if (value.type !== 'scalar' || value.as !== 'null') values.push(value);
  }
  return values;
}

export function parseYaml(source: Source): Value {
  const [first, second] = parseYamlDocuments(source);
  if (second) {
    refuse('yaml/syntax', 'there is a second document', second.place, 'keep one in each file');
  }
  return (
    first ?? refuse('input/empty', 'there is nothing but comments', undefined, 'check the file')
  );
}
