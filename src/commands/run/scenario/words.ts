import type { Place } from '../../../core/source.js';
import { scalar, type Scalar, type Value } from '../../../core/value.js';
import type { Shapes } from './shapes.js';

const PIECE = /"([^"]*)"|'([^']*)'|\{\{[^{}]*\}\}|[^\s"']/y;

/** Narrows a place to a text inside it, where the file spells it that way. */
export function placeWithin(place: Place | undefined, text: string, from = 0): Place | undefined {
  if (!place) return undefined;
  const at = place.source.text.slice(place.offset, place.offset + place.length).indexOf(text, from);
  return at < 0 ? place : { ...place, offset: place.offset + at, length: text.length };
}

/**
 * Splits at spaces outside quotes and `{{placeholders}}`. There is no shell: a backslash is a
 * backslash, and a variable is filled in later, so that its value stays one word.
 */
function split({ text, place }: Scalar, what: string, shapes: Shapes): Scalar[] {
  const words: Scalar[] = [];
  for (let at = 0; at < text.length; at++) {
    const start = at;
    let word = '';
    PIECE.lastIndex = at;
    for (let piece; (piece = PIECE.exec(text)); at = PIECE.lastIndex) {
      word += piece[1] ?? piece[2] ?? piece[0];
    }
    if (/["']/.test(text.charAt(at))) {
      shapes.wrong(`a quote in ${what} is not closed`, place, 'close it, or give a list of words');
      return [];
    }
    if (at > start) words.push(scalar(word, placeWithin(place, text.slice(start, at), start)));
  }
  return words;
}

/** A command line as one text, or as a list of its words. */
export function readWords(value: Value, what: string, shapes: Shapes): Scalar[] {
  if (value.type !== 'list') {
    const line = shapes.text(value, what);
    return line ? split(line, what, shapes) : [];
  }
  return shapes.texts(value, what);
}
