import { tryParseXml } from '../../../codecs/xml/parse.js';
import { writeXml } from '../../../codecs/xml/write.js';
import { formatDuration } from '../../../core/duration.js';
import { VERSION } from '../../../core/version.js';
import type { Exchange } from '../exchanges.js';
import { summaryOf, type RunResult, type StepResult } from '../results.js';
import { markup, type Content, type Markup } from './markup.js';
import { STYLE } from './style.js';
import { timingsOf } from './timings.js';

/** Even if something slipped through the escaping, nothing could run or be fetched. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

const LONGEST_BODY = 200_000;

const milliseconds = (span: number | undefined): string => (span === undefined ? '' : `${span} ms`);
const status = (word: string): Markup => markup`<span class="${word}">${word}</span>`;

/** `numbers` are the columns that are set to the right. */
function table(headers: string[], rows: Content[][], numbers: number[] = []): Content {
  const kind = (column: number): Content => numbers.includes(column) && markup` class="number"`;
  const head = headers.map((text, column) => markup`<th${kind(column)}>${text}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, column) => markup`<td${kind(column)}>${cell}</td>`)}</tr>\n`,
  );
  return (
    rows.length > 0 &&
    markup`<table><thead><tr>${head}</tr></thead>\n<tbody>${body}</tbody></table>\n`
  );
}

function facts(rows: [string, Content][]): Markup {
  const given = rows.filter(([, value]) => value);
  return markup`<dl>${given.map(([label, value]) => markup`<dt>${label}</dt><dd>${value}</dd>\n`)}</dl>`;
}

function laidOut(body: string | undefined): string {
  if (body === undefined) return '(no body is recorded)';
  if (body.length > LONGEST_BODY) {
    return `${body.slice(0, LONGEST_BODY)}\n(cut here: the file under exchanges/ is whole)`;
  }
  const root = tryParseXml(body);
  return root ? writeXml(root, { indent: true }) : body;
}

function side(title: string, first: string, part: Exchange['request' | 'answer']): Content {
  const headers = Object.entries(part?.headers ?? {}).map(([name, value]) => `${name}: ${value}`);
  const text = [first, ...headers, ...(part ? ['', laidOut(part.body)] : [])].join('\n');
  return markup`<div><h4>${title}</h4><pre>${text}</pre></div>`;
}

function exchangeOf(exchange: Exchange, open: boolean): Markup {
  const { service, operation, id, at, durationMs, request, answer } = exchange;
  const about = [answer?.status ?? 'no answer', milliseconds(durationMs), at].filter(Boolean);
  const sides = [
    request && side('Request', request.target, request),
    side(request ? 'Answer' : 'Received', answer?.status ?? 'None came.', answer),
  ];
  return markup`<details${open && markup` open`}><summary>${service} ${operation} ${id}
<span class="soft">${about.join(' · ')}</span></summary><div class="sides">${sides}</div></details>\n`;
}

function stepOf(step: StepResult): Markup {
  const failed = step.status === 'failed';
  const checks = step.checks.map(({ what, expected, actual, passed }) => [
    what,
    expected,
    actual,
    status(passed ? 'passed' : 'failed'),
  ]);
  return markup`<section id="step-${step.step}"><h3>${step.step}. ${step.name} ${status(step.status)}</h3>
${facts([
  ['Command', step.command && markup`<code>${step.command}</code>`],
  ['Problem', step.reason],
  ['Message', step.message !== step.reason && step.message],
  ['Hint', failed && step.hint],
])}
${table(['Check', 'Expected', 'Found', 'Result'], checks)}
${step.exchanges.map((exchange, index) => exchangeOf(exchange, failed && index === step.exchanges.length - 1))}</section>\n`;
}

/** What was expected and what came: of the first check that failed, or else of the outcome. */
function comparisonOf(step: StepResult): Content[] {
  const check = step.checks.find(({ passed }) => !passed) ?? step.checks[0];
  if (!check) return ['', step.reason];
  return [
    check.what === 'outcome' ? check.expected : `${check.what}: ${check.expected}`,
    check.actual,
  ];
}

function overviewOf({ steps }: RunResult): Content {
  const rows = steps.map((step) => [
    step.step,
    step.status === 'skipped' ? step.name : markup`<a href="#step-${step.step}">${step.name}</a>`,
    ...comparisonOf(step),
    status(step.status),
    milliseconds(step.durationMs),
  ]);
  return table(['#', 'Test case', 'Expected', 'Found', 'Result', 'Time'], rows, [0, 5]);
}

function performanceOf(result: RunResult): Content {
  const rows = timingsOf(result).map(({ operation, answers, fastestMs, medianMs, slowestMs }) => [
    operation,
    answers,
    ...[fastestMs, medianMs, slowestMs].map(milliseconds),
  ]);
  return (
    rows.length > 0 &&
    markup`<h2>Performance</h2>
<p class="soft">From each request to its answer, one at a time, connecting included.</p>
${table(['Operation', 'Answers', 'Fastest', 'Median', 'Slowest'], rows, [1, 2, 3, 4])}`
  );
}

/** One page that needs no other file, no network and no script. */
export function toHtml(result: RunResult): string {
  const { scenario, description, profile, environment, startedAt, steps } = result;
  const targets = steps.flatMap(({ exchanges }) => exchanges.map(({ request }) => request?.target));
  const addresses = [...new Set(targets)].map((each) => each && markup`<div>${each}</div>`);
  const variables = Object.entries(result.variables);
  const verdict = result.passed ? 'Passed' : 'Failed';
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${verdict}: ${scenario}</title><style>${STYLE}</style></head>
<body><h1>${scenario}</h1><p class="soft">${description}</p>
<p class="verdict ${verdict.toLowerCase()}">${verdict}. ${summaryOf(result)}</p>
${facts([
  ['Started', `${startedAt.slice(0, 19).replace('T', ' ')} UTC`],
  ['Took', formatDuration(result.durationMs)],
  ['Profile', profile],
  [
    'Environment',
    environment === 'sandbox' ? 'sandbox: local stand-ins, not the real services' : environment,
  ],
  ['Addresses', addresses.some(Boolean) && addresses],
])}
<h2>Results</h2>${overviewOf(result)}${performanceOf(result)}
${variables.length > 0 && markup`<h2>Test data</h2>${facts(variables)}`}
<h2>Requests and answers</h2>
${steps.filter((step) => step.status !== 'skipped').map(stepOf)}
<footer>Written by emsctl ${VERSION}. Secrets are masked as ***. XML is indented here for reading;
the files under exchanges/ keep its layout as it was sent.</footer></body></html>
`.text;
}
