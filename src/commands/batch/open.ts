import { readDocuments, type DataDocument, type Document } from '../../codecs/document.js';
import { rowFormatOf, type RowFormat } from '../../codecs/rows/format.js';
import type { Rows } from '../../codecs/rows/row.js';
import { guessedEncoding, isUnicode } from '../../codecs/text.js';
import type { Model } from '../../core/fields/model.js';
import { MAX_MESSAGE_BYTES } from '../../core/limits.js';
import { InputFile, PIECE_BYTES } from '../../store/input-file.js';
import type { Context } from '../context.js';
import { inputName } from '../read-input.js';

/** What the command makes of a file that could be one message or many. */
export interface Expectation {
  /** The messages that the rows of a CSV file may be. */
  models(): Promise<readonly Model[]>;
  /** Whether a list that starts with this item is a batch. */
  listIsBatch(first: DataDocument): Promise<boolean>;
}

/** What the header of a CSV file says: which message its rows are, and the fields they give. */
export interface Table {
  model: Model;
  paths: string[];
}

export interface Batch {
  rows: Rows;
  table?: Table;
}

/** A file, or stdin for `-`. Close it afterwards. */
export function openInput(context: Context, path: string): Promise<InputFile> {
  const name = inputName(path);
  const mayBeLong = (start: Buffer): boolean => (rowFormatOf(name, start) ?? 'more') !== 'more';
  if (path !== '-') return InputFile.open(path, mayBeLong);
  if (context.io.stdin.isTTY) context.out.note('Reading from the terminal: end with Ctrl-D.');
  return InputFile.spool(name, context.io.stdin as AsyncIterable<Buffer>, mayBeLong);
}

function formatOf(file: InputFile, start: Buffer): RowFormat | undefined {
  for (let length = PIECE_BYTES; ; length *= 8) {
    const format = rowFormatOf(file.name, length > PIECE_BYTES ? file.read(0, length) : start);
    if (format !== 'more') return format;
    if (length >= Math.min(file.size, MAX_MESSAGE_BYTES)) return undefined;
  }
}

function batchOf(documents: readonly DataDocument[]): Batch {
  const rows = documents.map((document, index) => ({
    number: index + 1,
    place: document.value.place,
    document,
    findings: [],
  }));
  return { rows: Object.assign(rows, { findings: [] }) };
}

/** The one message that a file holds, or its rows. */
export async function readMessages(
  context: Context,
  file: InputFile,
  expectation: Expectation,
): Promise<Document | Batch> {
  const start = file.read(0, PIECE_BYTES);
  const format = formatOf(file, start);
  if (format) {
    const { streamRows } = await import('./stream.js');
    const batch = await streamRows(context, file, format, expectation);
    if (batch) return batch;
  }
  const bytes = start.length < file.size ? file.whole() : start;
  const document = await readDocuments(file.name, bytes);
  // XML names its encoding, or gets a finding.
  if (!Array.isArray(document) && !('value' in document)) return document;
  if (!isUnicode(bytes)) context.out.note(guessedEncoding(file.name));
  if (Array.isArray(document)) return batchOf(document);
  if (document.value.type !== 'list') return document;
  const items = document.value.items.map((value) => ({ ...document, value }));
  return items[0] && (await expectation.listIsBatch(items[0])) ? batchOf(items) : document;
}
