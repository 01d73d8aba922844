import { columnNames, findHeader, firstLines, type Header } from '../../codecs/rows/csv-header.js';
import { csvRows } from '../../codecs/rows/csv.js';
import type { RowFormat } from '../../codecs/rows/format.js';
import { jsonLineRows } from '../../codecs/rows/json-lines.js';
import { encodingOf, linesOf, type Line } from '../../codecs/rows/lines.js';
import { guessedEncoding } from '../../codecs/text.js';
import { InvalidInputError } from '../../core/errors.js';
import type { Model } from '../../core/fields/model.js';
import { error } from '../../core/findings.js';
import type { InputFile } from '../../store/input-file.js';
import type { Context } from '../context.js';
import type { Batch, Expectation } from './open.js';

function noHeader(name: string, first: Line | undefined, models: readonly Model[]): Error {
  const [model, second] = models;
  if (!model) {
    const hint = 'give JSON Lines: one message on each line';
    return new InvalidInputError(
      error('csv/unsupported', 'these messages have no columns', { hint }),
    );
  }
  const source = { name, text: first?.text ?? '', firstLine: first?.number };
  const place = { source, offset: 0, length: source.text.length };
  const hint = second
    ? 'start with a row that names the fields; --as lists those of one kind'
    : `start with a row that names them: ${columnNames(model).join(', ')}`;
  const message = `no row of ${name} names the columns${second ? '' : ` of a ${model.name}`}`;
  return new InvalidInputError(error('csv/header', message, { place, hint }));
}

/** The model that the header names the most fields of; of two such, the smaller. */
function bestFit(lines: Line[], models: readonly Model[]): [Header, Model] | undefined {
  const fits = models.flatMap((model): [Header, Model][] => {
    const header = findHeader(lines, model);
    return header ? [[header, model]] : [];
  });
  const size = (model: Model): number => columnNames(model).length;
  return fits.sort(([a, one], [b, other]) => b.known - a.known || size(one) - size(other))[0];
}

/** The rows of JSON Lines or CSV; undefined when what looked like CSV is something else. */
export async function streamRows(
  context: Context,
  file: InputFile,
  format: RowFormat,
  expectation: Expectation,
): Promise<Batch | undefined> {
  const { name } = file;
  const encoding = encodingOf(file.pieces());
  const lines = (): Iterable<Line> => linesOf(file.pieces(), encoding);
  let batch: Batch;
  if (format === 'json-lines') {
    batch = { rows: { findings: [], [Symbol.iterator]: () => jsonLineRows(name, lines()) } };
  } else {
    const [first, models] = [firstLines(lines()), await expectation.models()];
    const fit = bestFit(first, models);
    if (format === 'maybe-csv' && (fit?.[0].known ?? 0) < 2) return undefined;
    const firstText = first.find(({ text }) => /\S/.test(text));
    if (!fit) throw noHeader(name, firstText, models);
    const [header, model] = fit;
    const paths = header.columns.flatMap(({ path }) => path ?? []);
    batch = { rows: csvRows(name, lines, header, model), table: { model, paths } };
  }
  const [anyRow] = batch.rows;
  if (!anyRow) {
    const hint = 'check the file, or the command that was to write it';
    throw new InvalidInputError(error('input/empty', `${name} has no rows`, { hint }));
  }
  if (encoding === 'windows-1252') context.out.note(guessedEncoding(name));
  return batch;
}
