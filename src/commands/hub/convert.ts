import { findingToJson } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { hub } from '../../services/hub/index.js';
import { convertDocument } from '../../services/hub/operations/convert.js';
import type { Format } from '../../services/hub/vocabulary.js';
import { writeUserFile } from '../../store/files.js';
import type { Context, Flags } from '../context.js';
import { readInput } from '../read-input.js';
import { readingFrom, surroundingsFor } from '../surroundings.js';

export async function runConvert(context: Context, path: string, flags: Flags): Promise<void> {
  const { out } = context;
  const around = surroundingsFor(context, hub, flags, { sends: false });
  const document = await readInput(context, path);
  const { format, text, findings } = await convertDocument(
    document,
    { ...around, reading: readingFrom(flags) },
    { wanted: flags.to as Format | undefined, validate: flags.validate !== false },
  );
  const file = text === undefined ? undefined : (flags.out as string | undefined);
  if (text === undefined) context.exitWith(EXIT_CODES.invalid);
  if (file !== undefined) writeUserFile(file, `${text}\n`);
  if (out.asJson) {
    const about = { source: document.name, format, converted: text !== undefined, file };
    return out.json({ ...about, body: text, findings: findings.map(findingToJson) });
  }
  out.findings(findings, { source: document.name });
  if (text !== undefined && file === undefined) out.data(`${text}\n`);
}
