import { looksBinary, sniffUtf16 } from '../text.js';

/** `maybe-csv` has delimiters but not the name of a CSV file: its header decides. */
export type RowFormat = 'json-lines' | 'csv' | 'maybe-csv';

/** Enough to find brackets, delimiters and line breaks, whatever the encoding. */
function roughText(start: Buffer): string {
  const utf16 = sniffUtf16(start);
  if (!utf16) return start.toString('latin1').replace(/^(\xEF\xBB\xBF)+/, '');
  const even = Buffer.from(start.subarray(0, start.length - (start.length % 2)));
  return (utf16 === 'utf-16be' ? even.swap16() : even).toString('utf16le');
}

/**
 * Whether a file is read row by row, from its name and its first bytes. `more` when those end
 * inside a first line that may be one of many.
 */
export function rowFormatOf(name: string, start: Buffer): RowFormat | 'more' | undefined {
  const isXml = start[0] === 0x3c;
  if (isXml || looksBinary(start)) return undefined;
  const text = roughText(start).trimStart();
  if (text === '' || text.startsWith('<')) return undefined;
  const lineEnd = text.search(/[\r\n]/);
  const firstLine = (lineEnd < 0 ? text : text.slice(0, lineEnd)).trimEnd();
  if (/\.(jsonl|ndjson)$/i.test(name)) return /^[{[]$/.test(firstLine) ? undefined : 'json-lines';
  if (text.startsWith('{')) {
    const rest = text.slice(firstLine.length).trimStart();
    if (rest === '') return 'more';
    return firstLine.endsWith('}') && /^(\xEF\xBB\xBF)?\{/.test(rest) ? 'json-lines' : undefined;
  }
  if (/\.(csv|tsv)$/i.test(name)) return 'csv';
  if (text.startsWith('[') || /\.(json|ya?ml|xml)$/i.test(name)) return undefined;
  // A line of YAML is indented, or is a comment or an item, or has a colon.
  const delimited = (line: string): boolean => !/^[\s#-]|:/.test(line) && /[,;\t|]/.test(line);
  return text.split(/[\r\n]+/, 30).some(delimited) ? 'maybe-csv' : undefined;
}
