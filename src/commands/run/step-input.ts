import { escapeCharacter } from '../../codecs/xml/write.js';
import type { Place } from '../../core/source.js';
import type { Scalar, Value } from '../../core/value.js';
import type { Variables } from './variables.js';

/** What a step's command reads from stdin, and where in the scenario each line of it stands. */
export interface StepInput {
  text: string;
  placeOf(line: number, column?: number): Place | undefined;
}

interface Line {
  text: string;
  place?: Place;
}

/** A number keeps its digits as typed, which `JSON.stringify` would not. */
function scalarToJson({ text, as }: Scalar): string {
  if (as === 'null') return 'null';
  if (as === 'boolean') return text.toLowerCase();
  return as === 'number' ? text : JSON.stringify(text);
}

/** JSON with each key and each value on a line of its own, so that a line names one place. */
function linesOf(value: Value): Line[] {
  const { place } = value;
  if (value.type === 'scalar') return [{ text: scalarToJson(value), place }];
  const members =
    value.type === 'list'
      ? value.items.map(linesOf)
      : [...value.entries].map(([key, child]) => [
          { text: `${JSON.stringify(key)}:`, place: value.keyPlaces?.get(key) ?? child.place },
          ...linesOf(child),
        ]);
  const [open, close] = value.type === 'list' ? ['[', ']'] : ['{', '}'];
  const inner = members.flatMap((lines, index) => (index > 0 ? [{ text: ',' }, ...lines] : lines));
  return [{ text: open, place }, ...inner, { text: close, place }];
}

/** Line n of a `|` block is line n below its header. */
function lineOfBlock({ text, place }: Scalar, line: number, column: number): Place | undefined {
  if (place?.source.text.charAt(place.offset) !== '|') return place;
  const block = place.source.text.slice(place.offset, place.offset + place.length);
  const found = [...block.matchAll(/(?:\r\n?|\n)([^\r\n]*)/g)][line - 1];
  if (!found) return place;
  const { length } = text.split('\n')[line - 1] ?? '';
  const before = Math.min(column - 1, length);
  const lineEnd = place.offset + found.index + found[0].length;
  return { ...place, offset: lineEnd - length + before, length: length - before };
}

const escapeForXml = (text: string): string => text.replace(/[&<>"'\r]/g, escapeCharacter);
const escapeForJson = (text: string): string => JSON.stringify(text).slice(1, -1);

export function inputOf(input: Value, variables: Variables): StepInput {
  if (input.type === 'scalar') {
    const isJson = /^\s*(\[|\{(?!\{))/.test(input.text);
    const escape = /^\s*</.test(input.text) ? escapeForXml : isJson ? escapeForJson : undefined;
    return {
      text: variables.text(input, escape),
      placeOf: (line, column = 1) => lineOfBlock(input, line, column),
    };
  }
  const lines = linesOf(variables.value(input));
  return {
    text: lines.map(({ text }) => text).join('\n'),
    placeOf: (line) => lines[line - 1]?.place,
  };
}
