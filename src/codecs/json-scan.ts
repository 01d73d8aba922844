import { MAX_DEPTH } from '../core/limits.js';
import type { Place, Source } from '../core/source.js';
import { scalar, type KeyPlaces, type Value } from '../core/value.js';

const [QUOTE, COMMA, COLON, BACKSLASH] = [0x22, 0x2c, 0x3a, 0x5c];
const [OPEN_LIST, CLOSE_LIST, OPEN_MAP, CLOSE_MAP] = [0x5b, 0x5d, 0x7b, 0x7d];
const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const LITERAL_TYPES: Record<string, 'boolean' | 'null'> = { t: 'boolean', f: 'boolean', n: 'null' };

/** Thrown at whatever is wrong. */
const WRONG = Symbol('wrong');

/** Only a finding asks where a key stood, so they are kept as offsets until then. */
class KeyOffsets implements KeyPlaces {
  /** The start and the end of each key. */
  readonly offsets: number[] = [];
  private places?: Map<string, Place>;

  constructor(private readonly source: Source) {}

  get(key: string): Place | undefined {
    return (this.places ??= new Map(this)).get(key);
  }

  *[Symbol.iterator](): Generator<[string, Place]> {
    const { source, offsets } = this;
    for (let index = 0; index < offsets.length; index += 2) {
      const [offset = 0, end = 0] = offsets.slice(index, index + 2);
      const key = JSON.parse(source.text.slice(offset, end)) as string;
      yield [key, { source, offset, length: end - offset }];
    }
  }
}

class Scanner {
  private readonly text: string;
  private offset = 0;

  constructor(private readonly source: Source) {
    this.text = source.text;
  }

  document(): Value {
    const root = this.value(0);
    if (!Number.isNaN(this.peek())) throw WRONG;
    return root;
  }

  /** The next character after any white space; NaN at the end. */
  private peek(): number {
    for (; this.offset < this.text.length; this.offset++) {
      const code = this.text.charCodeAt(this.offset);
      if (code !== 0x20 && code !== 0x0a && code !== 0x0d && code !== 0x09) return code;
    }
    return NaN;
  }

  private take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.offset++;
    return true;
  }

  private value(depth: number): Value {
    const first = this.peek();
    const place = { source: this.source, offset: this.offset, length: 1 };
    if (first === OPEN_MAP || first === OPEN_LIST) {
      if (depth >= MAX_DEPTH) throw WRONG;
      this.offset++;
      return first === OPEN_MAP ? this.map(place, depth + 1) : this.list(place, depth + 1);
    }
    const text = first === QUOTE ? this.string() : this.literal();
    place.length = this.offset - place.offset;
    const as = first === QUOTE ? 'string' : (LITERAL_TYPES[text.charAt(0)] ?? 'number');
    return scalar(text, place, as);
  }

  private map(place: Place, depth: number): Value {
    const entries = new Map<string, Value>();
    const keyPlaces = new KeyOffsets(this.source);
    if (!this.take(CLOSE_MAP)) {
      do {
        if (this.peek() !== QUOTE) throw WRONG;
        const start = this.offset;
        const key = this.string();
        keyPlaces.offsets.push(start, this.offset);
        if (!this.take(COLON)) throw WRONG;
        entries.set(key, this.value(depth));
      } while (this.take(COMMA));
      const keyRepeats = 2 * entries.size < keyPlaces.offsets.length;
      if (keyRepeats || !this.take(CLOSE_MAP)) throw WRONG;
    }
    return { type: 'map', entries, keyPlaces, place };
  }

  private list(place: Place, depth: number): Value {
    const items: Value[] = [];
    if (!this.take(CLOSE_LIST)) {
      do items.push(this.value(depth));
      while (this.take(COMMA));
      if (!this.take(CLOSE_LIST)) throw WRONG;
    }
    return { type: 'list', items, place };
  }

  private string(): string {
    const { text, offset: start } = this;
    let escapes = false;
    for (let end = start + 1; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === QUOTE) {
        this.offset = end + 1;
        return escapes ? unescaped(text.slice(start, end + 1)) : text.slice(start + 1, end);
      }
      if (code < 0x20) break;
      if (code === BACKSLASH) {
        escapes = true;
        end++;
      }
    }
    throw WRONG;
  }

  private literal(): string {
    const start = (LITERAL.lastIndex = this.offset);
    if (!LITERAL.test(this.text)) throw WRONG;
    return this.text.slice(start, (this.offset = LITERAL.lastIndex));
  }
}

function unescaped(quoted: string): string {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    throw WRONG;
  }
}

/**
 * The values of correct JSON, sooner than jsonc-parser gives them. For anything else it gives
 * undefined, and jsonc-parser says what is wrong. A property test holds the two equal.
 */
export function scanJson(source: Source): Value | undefined {
  try {
    return new Scanner(source).document();
  } catch (thrown) {
    if (thrown === WRONG) return undefined;
    throw thrown;
  }
}
