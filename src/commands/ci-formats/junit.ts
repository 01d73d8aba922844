import { unqualified as element, type Attributes } from '../../codecs/xml/build.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../../codecs/xml/write.js';
import type { FindingJson } from '../../core/findings.js';
import { safeLine, safeText } from '../../terminal/safe-text.js';
import type { CiCase, CiReport } from './case.js';

// XML has no way to write these, not even as character references. Controls are spelt out.
const legal = (text: string): string => text.replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
const line = (text: string): string => legal(safeLine(text));

const secondsOf = (cases: readonly CiCase[]): string =>
  (cases.reduce((sum, { durationMs = 0 }) => sum + durationMs, 0) / 1000).toFixed(3);

function describe(file: string, found: FindingJson): string {
  const where = [file, found.line, found.column].filter((part) => part !== undefined).join(':');
  const first = line(`${where}: ${found.severity}[${found.code}]: ${found.message}`);
  return found.hint ? `${first}\n  hint: ${line(found.hint)}` : first;
}

function testCase(each: CiCase): XmlElement {
  const { name, group, file, status, reason = '', findings, output } = each;
  const described = findings.map((found) => describe(file, found)).join('\n');
  const cause = findings.find(({ severity }) => severity === 'error') ?? findings[0];
  const failed = status === 'failed';
  const kept = [output && legal(safeText(output)), !failed && described].filter(Boolean).join('\n');
  const failure = { message: line(cause?.message ?? 'failed'), type: cause?.code ?? 'failed' };
  return element.with(
    'testcase',
    { name: line(name), classname: line(group), time: secondsOf([each]) },
    failed && element.with('failure', failure, described),
    status === 'skipped' && element.with('skipped', { message: line(reason) }),
    kept !== '' && element('system-out', kept),
  );
}

/** The form that Jenkins, GitLab and GitHub's test reporters read. */
export function toJunit({ title, startedAt, cases }: CiReport): string {
  const count = (status: CiCase['status']): string =>
    String(cases.filter((each) => each.status === status).length);
  const totals: Attributes = {
    name: line(title),
    tests: String(cases.length),
    failures: count('failed'),
    errors: '0',
    time: secondsOf(cases),
  };
  const about = { skipped: count('skipped'), timestamp: startedAt.slice(0, 19) };
  const suite = element.with('testsuite', { ...totals, ...about }, cases.map(testCase));
  return `${XML_DECLARATION}\n${writeXml(element.with('testsuites', totals, suite), { indent: true })}\n`;
}
