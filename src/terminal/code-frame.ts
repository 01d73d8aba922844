import type { ChalkInstance } from 'chalk';
import type { Finding } from '../core/findings.js';
import type { Place } from '../core/source.js';
import { wrap } from './layout.js';
import { safeLine } from './safe-text.js';

const SHOWN_BEFORE = 40;
const SHOWN_IN_ALL = 100;

/** A note under an error: `  = hint: ...`, wrapped under its own text. */
export function formatAside(label: string, text: string, width: number, margin = '  '): string[] {
  const start = `${margin}= ${label}: `;
  // A command is there to be copied, so it stays on one line.
  const lines = /\bemsctl \w/.test(text)
    ? [safeLine(text)]
    : wrap(safeLine(text), Math.max(30, width - start.length));
  return lines.map((line, index) => (index === 0 ? start : ' '.repeat(start.length)) + line);
}

/** The place's line, cut to a window around it when it is long, and where to underline. */
function excerpt({ source, offset, length }: Place, column: number): [string, number, number] {
  const lineStart = offset - column + 1;
  const cut = column - 1 > SHOWN_BEFORE + 20;
  const start = cut ? offset - SHOWN_BEFORE : lineStart;
  const window = source.text.slice(start, start + SHOWN_IN_ALL + 1).split(/[\r\n]/, 1)[0] ?? '';
  const show = (text: string): string => safeLine(text.replaceAll('\t', '  '));
  const before = (cut ? '...' : '') + show(window.slice(0, offset - start));
  const rest = window.slice(offset - start, SHOWN_IN_ALL);
  const more = window.length > SHOWN_IN_ALL ? '...' : '';
  return [
    before + show(rest) + more,
    before.length,
    Math.max(1, show(rest.slice(0, length)).length),
  ];
}

export function formatFinding(
  finding: Finding,
  sourceName: string | undefined,
  width: number,
  style: ChalkInstance,
): string[] {
  const { severity, code, message, place, line, column, hint } = finding;
  const colour = severity === 'error' ? style.red : style.yellow;
  const lines = [`${colour.bold(`${severity}[${code}]`)}${style.bold(`: ${safeLine(message)}`)}`];
  const name = place?.source.name ?? sourceName;
  const margin = ' '.repeat(String(line ?? 0).length + 2);
  if (name !== undefined) {
    const position = [name, line, column].filter((part) => part !== undefined).join(':');
    lines.push(`${margin.slice(1)}${style.cyan('-->')} ${safeLine(position)}`);
  }
  if (place && line !== undefined && column !== undefined) {
    const [text, indent, length] = excerpt(place, column);
    const bar = style.cyan('|');
    lines.push(
      `${margin}${bar}`,
      ` ${style.cyan(line)} ${bar} ${text}`,
      `${margin}${bar} ${' '.repeat(indent)}${colour('^'.repeat(length))}`,
    );
  }
  return hint ? [...lines, ...formatAside('hint', hint, width, margin)] : lines;
}
