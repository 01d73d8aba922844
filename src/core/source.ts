/** Decoded text that findings can point into. */
export interface Source {
  name: string;
  text: string;
  /** The file's line on which `text` starts, when it is one row of a larger file. */
  firstLine?: number;
}

/** A span of a source, in UTF-16 units. */
export interface Place {
  source: Source;
  offset: number;
  length: number;
}

export interface Position {
  line: number;
  column: number;
}

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (const match of source.text.matchAll(/\r\n?|\n/g)) {
      starts.push(match.index + match[0].length);
    }
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

/** The line and column, both from 1, at which a place starts. */
export function positionOf({ source, offset }: Place): Position {
  const starts = lineStarts(source);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + (source.firstLine ?? 1), column: offset - (starts[low] ?? 0) + 1 };
}
