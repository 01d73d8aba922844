import { InvalidInputError } from '../core/errors.js';
import { error, warning, type Finding } from '../core/findings.js';
import type { Source } from '../core/source.js';
import type { Value } from '../core/value.js';
import { payloadOf } from './soap.js';
import { declaredEncoding, decodeText, looksBinary, type DecodedText } from './text.js';
import { parseXml } from './xml/parse.js';
import type { XmlElement } from './xml/tree.js';

interface DocumentBase {
  /** The path as the user gave it, or `stdin`. */
  name: string;
  bytes: Buffer;
  /** Warnings from reading it. */
  findings: Finding[];
}

export interface XmlDocument extends DocumentBase {
  format: 'xml';
  source: Source;
  root: XmlElement;
  /** The root, or what it carries when it is a SOAP envelope. */
  payload: XmlElement;
}

export interface DataDocument extends DocumentBase {
  /** `csv` is one row of a batch. */
  format: 'json' | 'yaml' | 'csv';
  source: Source;
  value: Value;
}

/** Text in no format read here: hex, base64, PEM, CSV or JSON Lines. */
export interface TextDocument extends DocumentBase {
  format: 'text';
  source: Source;
}

export interface BinaryDocument extends DocumentBase {
  format: 'binary';
}

/** A user's file, decoded and parsed as far as its format is known. */
export type Document = XmlDocument | DataDocument | TextDocument | BinaryDocument;

const JSON_LINES = /^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/;
const YAML_START = /^(?:---(?:\s|$)|%YAML|- |["']?[\p{L}_][\p{L}\d_. -]*["']?:(?:\s|$))/u;

function formatOf({ name, text }: Source): Exclude<Document['format'], 'binary' | 'csv'> {
  const start = text.slice(0, 65_536).trimStart();
  if (start.startsWith('<')) return 'xml';
  if (JSON_LINES.test(text) || /\.(csv|tsv)$/i.test(name)) return 'text';
  if (/\.ya?ml$/i.test(name)) return 'yaml';
  if (/^[{[]/.test(start) || /\.json$/i.test(name)) return 'json';
  if (/\.xml$/i.test(name)) return 'xml';
  const firstLine = start.split(/[\r\n]+/).find((line) => !/^\s*(#|$)/.test(line));
  return YAML_START.test(firstLine?.trimStart() ?? '') ? 'yaml' : 'text';
}

function encodingFindings({ text, encoding }: DecodedText): Finding[] {
  const declared = declaredEncoding(text.slice(0, 200));
  const saysUtf8 = declared === undefined || declared === 'utf-8';
  if (encoding !== 'windows-1252' || !saysUtf8) return [];
  const hint = 'emsctl sends it as UTF-8; save it as UTF-8 before giving it to other tools';
  return [warning('xml/encoding', 'the file is not UTF-8, and was read as Windows-1252', { hint })];
}

/** A spreadsheet's own format: a zip archive with its folders, or an old Office file. */
function isWorkbook(name: string, bytes: Buffer): boolean {
  const start = bytes.toString('latin1', 0, 4);
  if (start === '\xD0\xCF\x11\xE0') return true;
  if (start !== 'PK\x03\x04') return false;
  const named = /\.(xls[xmb]?|ods|numbers|csv)$/i.test(name);
  return named || bytes.includes('xl/workbook') || bytes.includes('opendocument.spreadsheet');
}

async function read(
  name: string,
  bytes: Buffer,
  several: boolean,
): Promise<Document | DataDocument[]> {
  if (isWorkbook(name, bytes)) {
    const hint = 'save it as CSV (in Excel: File, Save As, CSV UTF-8), and give that file';
    throw new InvalidInputError(error('csv/workbook', `${name} is a workbook`, { hint }));
  }
  if (looksBinary(bytes)) return { format: 'binary', name, bytes, findings: [] };
  const decoded = decodeText(bytes);
  const source = { name, text: decoded.text };
  if (!/\S/.test(source.text)) {
    const hint = 'check the file, or the command that was to write it';
    throw new InvalidInputError(error('input/empty', `${name} is empty`, { hint }));
  }
  const format = formatOf(source);
  if (format === 'xml') {
    const root = parseXml(source);
    const findings = encodingFindings(decoded);
    return { format, name, bytes, source, findings, root, payload: payloadOf(root) };
  }
  const base = { name, bytes, source, findings: [] };
  if (format === 'text') return { ...base, format };
  if (format === 'json') {
    return { ...base, format, value: (await import('./json.js')).parseJson(source) };
  }
  const { parseYaml, parseYamlDocuments } = await import('./yaml.js');
  const values = several ? parseYamlDocuments(source) : [];
  if (values.length > 1) return values.map((value) => ({ ...base, format, value }));
  return { ...base, format, value: values[0] ?? parseYaml(source) };
}

/** Decodes and parses one file. Throws an InvalidInputError when it is malformed. */
export function readDocument(name: string, bytes: Buffer): Promise<Document> {
  return read(name, bytes, false) as Promise<Document>;
}

/** The same, but YAML with several documents gives them all. */
export function readDocuments(name: string, bytes: Buffer): Promise<Document | DataDocument[]> {
  return read(name, bytes, true);
}
