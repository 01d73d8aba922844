import { fillText, type Filling } from '../../services/placeholders.js';
import { mapScalars, scalar, toJson, type Scalar, type Value } from '../../core/value.js';
import { asText, type Fill } from './scenario/matchers.js';
import { namesIn, REFERENCE, scalarsOf } from './scenario/references.js';

export const MASK = '***';

/** Masking anything shorter would garble a report and hide nothing. */
const SHORTEST_SECRET = 4;

export const textOf = (value: Value): string =>
  value.type === 'scalar' ? value.text : asText(toJson(value));

const isQuoted = ({ place }: Scalar): boolean =>
  /["'|>]/.test(place?.source.text.charAt(place.offset) ?? '');

/** The ways in which a value turns up in a message: escaped, and without its dots and dashes. */
function spellingsOf(text: string): string[] {
  const inXml = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  const digits = /^[\d .-]+$/.test(text) ? text.replace(/\D/g, '') : text;
  return [text, inXml, JSON.stringify(text).slice(1, -1), digits].filter(
    ({ length }) => length >= SHORTEST_SECRET,
  );
}

/** The values of one run: what was given, what was made up, and what steps have captured. */
export class Variables {
  private readonly values = new Map<string, Value>();
  private readonly secretNames = new Set<string>();
  private readonly secretTexts = new Set<string>();
  /** The names whose value came from outside, and which a capture therefore leaves alone. */
  readonly given = new Set<string>();

  constructor(private readonly filling: Omit<Filling, 'now'>) {}

  get(name: string): Value | undefined {
    return this.values.get(name);
  }

  set(name: string, value: Value): void {
    this.values.set(name, value);
    if (!this.secretNames.has(name)) return;
    for (const text of scalarsOf(value).flatMap((leaf) => spellingsOf(leaf.text))) {
      this.secretTexts.add(text);
    }
  }

  /** Whatever this name is set to from now on is masked. */
  keepSecret(name: string): void {
    this.secretNames.add(name);
  }

  isSecret(name: string): boolean {
    return this.secretNames.has(name);
  }

  /** What `if` asks. */
  isTrue(name: string): boolean {
    const value = this.get(name);
    return value !== undefined && !/^(|false|no)$/i.test(textOf(value));
  }

  missingIn(texts: readonly Scalar[]): string[] {
    return namesIn(texts).filter((name) => !this.values.has(name));
  }

  /** A copy in which `standIn` is the value of each of these names. */
  assuming(names: Iterable<string>, standIn: string): Variables {
    const copy = new Variables(this.filling);
    for (const [name, value] of this.values) copy.set(name, value);
    for (const name of names) copy.set(name, scalar(standIn));
    return copy;
  }

  /** Fills `${variables}` and `{{placeholders}}`. What a variable holds is never read again. */
  readonly text: Fill = ({ text, place }, escape = (value) => value) => {
    const filling = { ...this.filling, now: new Date() };
    const pieces = text.split(REFERENCE).map((piece, index) => {
      if (index % 2 === 1) return escape(textOf(this.get(piece) ?? scalar('')));
      return fillText(piece.replaceAll('$${', '${'), filling, undefined, place);
    });
    return pieces.join('');
  };

  /** A `${name}` that stands alone and unquoted keeps its type: a number, a list, a map. */
  value(template: Value): Value {
    return mapScalars(template, (leaf) => {
      const name = /^\$\{(\w+)\}$/.exec(leaf.text)?.[1];
      const whole = name && !isQuoted(leaf) && this.get(name);
      if (whole) return mapScalars(whole, (each) => ({ ...each, place: leaf.place }));
      return { ...leaf, text: this.text(leaf) };
    });
  }

  readonly mask = (text: string): string =>
    [...this.secretTexts]
      .sort((a, b) => b.length - a.length)
      .reduce((left, secret) => left.replaceAll(secret, MASK), text);
}
