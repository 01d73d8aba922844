import { isFree, type Shape } from '../../../codecs/edxl/shape.js';
import { UsageError } from '../../../core/errors.js';
import type { Surroundings } from '../../service.js';
import { ADD_A_PACK, modelsFor } from './models.js';
import { explainPattern, regExpOf } from './patterns.js';

const WIDTH = 100;
const ATOM = /\\.|\[(?:\\.|[^\]])*\]|\((?:\?:)?|[^)|]/y;
const QUANTIFIER = /[?*+]|\{(\d+)(?:,\d*)?\}/y;

/** The shortest text that a plain pattern takes: first alternatives, fewest repeats. */
function shortestMatch(pattern: string): string {
  let at = 0;
  const take = (token: RegExp): RegExpExecArray | null => {
    token.lastIndex = at;
    const match = token.exec(pattern);
    if (match) at = token.lastIndex;
    return match;
  };
  const alternatives = (): string => {
    let text = '';
    for (let atom; (atom = take(ATOM)?.[0]);) {
      const one = atom.startsWith('(') ? alternatives() : oneCharacter(atom);
      const [sign = '+', least = sign === '+' ? 1 : 0] = take(QUANTIFIER) ?? [];
      text += one.repeat(Math.min(Number(least), 100));
    }
    if (pattern[at++] === '|') alternatives();
    return text;
  };
  return alternatives();
}

function oneCharacter(atom: string): string {
  if (atom === '^' || atom === '$') return '';
  if (!/^(\[|\\[dw]|\.)/.test(atom)) return atom.slice(-1);
  return [...'1aA'].find((each) => regExpOf(atom).test(each)) ?? atom.charAt(1);
}

function exampleOf(shape: Shape): string {
  if (shape.type === 'boolean') return 'false';
  if (shape.type === 'number' || shape.type === 'integer') return String(shape.minimum ?? 0);
  if (isFree(shape) || shape.type === 'object') return '{}';
  if (shape.time) return 'now';
  const { pattern } = shape;
  const fitting = pattern && (explainPattern(pattern)?.example ?? shortestMatch(pattern));
  return JSON.stringify(shape.enum?.[0] ?? fitting ?? 'to fill in');
}

function withComment(line: string, { title, enum: codes }: Shape): string {
  const comment = [title, codes?.slice(0, 30).join(', ')].filter(Boolean).join(': ');
  // Braces would read as a placeholder, and a line break would end the comment.
  const plain = comment.replace(/[{}\s\p{Cc}]+/gu, ' ').trim();
  const room = Math.max(WIDTH - line.length - 3, 24);
  if (plain === '') return line;
  return `${line} # ${plain.length > room ? `${plain.slice(0, room - 3)}...` : plain}`;
}

const isLive = (line: string): boolean => !line.trimStart().startsWith('#');

/** Optional fields are commented out in such a way that removing "# " brings them in. */
function fieldsOf(shape: Shape): string[] {
  const properties = Object.entries(shape.properties ?? {});
  const required = shape.required?.length ? shape.required : [properties[0]?.[0]];
  return properties
    .toSorted(([a], [b]) => Number(required.includes(b)) - Number(required.includes(a)))
    .flatMap(([key, property]) => {
      const lines = fieldOf(key, property);
      return required.includes(key) ? lines : lines.map((line) => `# ${line}`);
    });
}

function fieldOf(key: string, shape: Shape): string[] {
  const item = shape.items ?? shape;
  const name = /^\w+$/.test(key) ? key : JSON.stringify(key);
  const fields = fieldsOf(item);
  if (!fields.some(isLive)) {
    return [
      withComment(`${name}: ${shape.items ? `[${exampleOf(item)}]` : exampleOf(item)}`, item),
    ];
  }
  const body = shape.items ? fields.map((line, index) => (index ? '  ' : '- ') + line) : fields;
  return [withComment(`${name}:`, item), ...body.map((line) => `  ${line}`)];
}

/** A template for `hub/<use case>`, made from the pack's model; undefined for another name. */
export function skeletonFor(name: string, around: Surroundings): string | undefined {
  const models = modelsFor(around);
  const useCase = models.findUseCase(name.slice('hub/'.length));
  if (!useCase) return undefined;
  if (!useCase.shape) {
    throw new UsageError(`a skeleton of ${useCase.name} is made from a schema pack`, ADD_A_PACK);
  }
  const from = models.packName ? `the pack ${models.packName}` : 'the built-in rules';
  const lines = [
    `# A skeleton of ${useCase.name}, from ${from}`,
    '# For: emsctl hub send',
    '# Its values only have the right form. Optional fields are commented out.',
    ...fieldOf(useCase.key, { ...useCase.shape, title: undefined }),
  ];
  return `${lines.join('\n')}\n`;
}
