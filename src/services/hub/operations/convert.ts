import type { Document } from '../../../codecs/document.js';
import { hasErrors, type Finding } from '../../../core/findings.js';
import type { ExamineContext } from '../../service.js';
import { checkMessage } from '../message/check.js';
import { inFormat } from '../message/convert.js';
import { readMessage } from '../message/read.js';
import { writeMessage } from '../message/write.js';
import { modelsFor } from '../models/models.js';
import type { Format } from '../vocabulary.js';
import { gatherDocument } from './gather.js';

export interface Conversion {
  format: Format;
  /** Absent when the findings stand in the way. */
  text?: string;
  findings: Finding[];
}

const isError = ({ severity }: Finding): boolean => severity === 'error';

/** A message or bare content in `wanted`, or else in the format that it is not in. */
export async function convertDocument(
  document: Document,
  context: ExamineContext,
  { wanted, validate }: { wanted?: Format; validate: boolean },
): Promise<Conversion> {
  const models = modelsFor(context);
  const read =
    document.format === 'yaml'
      ? gatherDocument(document, context)
      : readMessage(document, models, context.settings.text('useCase'));
  const format = wanted ?? (read.message.format === 'json' ? 'xml' : 'json');
  const checked = validate ? await checkMessage(read.message, models) : [];
  const findings = [...read.findings, ...checked.filter(({ code }) => code !== 'hub/unchecked')];
  if (hasErrors(findings) && (validate || read.message.contents.length === 0)) {
    return { format, findings };
  }
  let problems: Finding[] = [];
  const message = inFormat(read.message, format, problems);
  const text = writeMessage(message, problems, true);
  // The formats are strict about different things, such as a time without a zone.
  if (validate && !hasErrors(problems)) {
    problems = problems.concat((await checkMessage(message, models)).filter(isError));
  }
  const warnings = findings.map((each): Finding => ({ ...each, severity: 'warning' }));
  return {
    format,
    text: hasErrors(problems) ? undefined : text,
    findings: [...warnings, ...problems],
  };
}
