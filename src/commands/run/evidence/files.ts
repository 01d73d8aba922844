import { accessSync, constants } from 'node:fs';
import { join } from 'node:path';
import { writeCsv } from '../../../codecs/csv-write.js';
import { fileProblem, UsageError } from '../../../core/errors.js';
import { VERSION } from '../../../core/version.js';
import { listFolder, makePrivateFolder, writePrivateFile } from '../../../store/files.js';
import { safeJson } from '../../../terminal/safe-text.js';
import { toJunit } from '../../ci-formats/junit.js';
import type { Exchange } from '../exchanges.js';
import { toCiReport, type RunResult, type StepResult } from '../results.js';
import { toHtml } from './html.js';
import { timingsOf } from './timings.js';

const EVIDENCE_VERSION = 1;

/** Lets a spreadsheet know that the file is UTF-8. */
const BYTE_ORDER_MARK = '\uFEFF';

/** Fails before the run, and not after it, when the evidence could not be written there. */
export function prepareEvidenceFolder(folder: string): void {
  if (listFolder(folder).length > 0) {
    const hint = 'name a new folder, so that two runs are never mailed as one';
    throw new UsageError(`nothing was sent: ${folder} is not empty`, hint);
  }
  try {
    makePrivateFolder(folder);
    accessSync(folder, constants.W_OK);
  } catch (thrown) {
    throw new UsageError(`cannot write evidence in ${folder}: ${fileProblem(thrown)}`);
  }
}

/** Nothing that a message or a service says becomes part of a file's name. */
function fileFor(step: StepResult, index: number, side: string, body: string): string {
  const words = step.name.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const slug = (words.match(/[a-z0-9]+/g) ?? ['step']).join('-').slice(0, 48).replace(/-$/, '');
  const start = body.trimStart();
  // A gateway's page must not open as a page.
  const isXml = start.startsWith('<') && !/^<(!doctype|html)/i.test(start);
  const extension = isXml ? 'xml' : /^[{[]/.test(start) ? 'json' : 'txt';
  return `exchanges/${String(step.step).padStart(2, '0')}-${slug}/${index + 1}-${side}.${extension}`;
}

function timingRows({ steps }: RunResult): string[][] {
  const header = ['step', 'name', 'status', 'service', 'operation', 'id', 'at', 'durationMs'];
  const rows = steps.flatMap(({ step, name, status, exchanges }) =>
    exchanges.map(({ service, operation, id, at, durationMs = '' }) =>
      [step, name, status, service, operation, id, at, durationMs].map(String),
    ),
  );
  return [header, ...rows];
}

/** Writes the folder, and gives the path of its report. */
export function writeEvidence(folder: string, result: RunResult): string {
  const write = (name: string, content: string): void =>
    writePrivateFile(join(folder, name), content);
  const withBodiesInFiles = (step: StepResult, exchange: Exchange, index: number): object => {
    const [request, answer] = (['request', 'answer'] as const).map((side) => {
      const part = exchange[side];
      if (!part?.body) return part;
      const file = fileFor(step, index, side, part.body);
      write(file, part.body);
      return { ...part, body: undefined, file };
    });
    return { ...exchange, request, answer };
  };
  const steps = result.steps.map((step) => ({
    ...step,
    exchanges: step.exchanges.map((exchange, index) => withBodiesInFiles(step, exchange, index)),
  }));
  const about = { version: EVIDENCE_VERSION, emsctl: VERSION };
  write(
    'results.json',
    `${safeJson({ ...about, ...result, timings: timingsOf(result), steps }, 2)}\n`,
  );
  write('timings.csv', BYTE_ORDER_MARK + writeCsv(timingRows(result)));
  write('junit.xml', toJunit(toCiReport(result)));
  write('report.html', toHtml(result));
  return join(folder, 'report.html');
}
