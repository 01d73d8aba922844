import type { FindingJson } from '../../core/findings.js';
import { safeLine, safeText } from '../../terminal/safe-text.js';
import { messageIn, repositoryPath, severityIn, type CiCase, type CiReport } from './case.js';

const escapeData = (text: string): string => safeText(text).replace(/[%\n]/g, encodeURIComponent);
const escapeProperty = (text: string): string =>
  escapeData(text).replace(/[:,]/g, encodeURIComponent);

/** The runner takes `##[name]` for a command wherever it stands in a line of the log. */
const logLine = (text: string): string => safeLine(text).replaceAll('##[', '## [');

function annotation(each: CiCase, found: FindingJson): string {
  const file = repositoryPath(each.file) ?? each.file;
  const properties = Object.entries({
    file,
    line: found.line,
    col: found.column,
    title: found.code,
  })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
  return `::${severityIn(each, found)} ${properties.join(',')}::${escapeData(messageIn(each, found))}`;
}

/** A line for each case, and a workflow command for each finding, which GitHub puts at its line. */
export function toGithub({ cases }: CiReport): string {
  const lines = cases.flatMap((each) => [
    logLine(`${each.status} ${each.name}${each.reason ? ` (${each.reason})` : ''}`),
    ...each.findings.map((found) => annotation(each, found)),
  ]);
  return lines.map((line) => `${line}\n`).join('');
}
