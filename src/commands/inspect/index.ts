import type { Command } from 'commander';
import { findingToJson } from '../../core/findings.js';
import { KIND_NAMES } from '../../services/kinds.js';
import type { Context, Flags } from '../context.js';
import { addExamineOptions, examinations } from '../examine.js';
import { examples } from '../options.js';
import { readInput } from '../read-input.js';

async function inspect(context: Context, path: string, flags: Flags): Promise<void> {
  const { out } = context;
  const examinationOf = examinations(context, flags);
  const document = await readInput(context, path);
  const { kind, examiner, context: examining } = await examinationOf(document);
  const { title, sections, data, findings = [] } = await examiner.inspect(document, examining);
  if (out.asJson) {
    out.json({ source: document.name, kind, title, data, findings: findings.map(findingToJson) });
  } else {
    out.report({ title, sections });
    if (findings.length > 0) out.note('');
    out.findings(findings);
  }
}

export function define(command: Command, context: Context): void {
  command
    .description('Explain a request, reply, fault, token, keystore or other file for a person.')
    .argument('<file>', 'a file, or - for stdin')
    .option('--as <kind>', `skip detection: ${KIND_NAMES.join(', ')}`);
  addExamineOptions(command, context).action((path: string, flags: Flags) =>
    inspect(context, path, flags),
  );
  examples(command, [
    'inspect intervention.xml',
    'inspect central.p12',
    'inspect --json fault.xml',
  ]);
}
