import { findKmehrMessage } from '../../codecs/kmehr/message.js';
import {
  allElements,
  attribute,
  child,
  childElements,
  placeOfName,
  placeOfText,
  textOf,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import { error, warning, type Finding } from '../../core/findings.js';
import type { Report, ReportSection } from '../../core/report.js';
import { parseXsDateTime } from '../../core/time.js';
import { plural, quote } from '../../core/words.js';
import { nihiiProblem } from '../ehealth/identifiers.js';
import { readStatus, statusMeaning } from '../ehealth/status.js';
import type { ExamineContext } from '../service.js';
import { reportOnKmehr, validateKmehr } from './examine-kmehr.js';
import { consultation, type OperationName } from './protocol.js';
import { refusalOf } from './reply.js';
import { cellsOf, LIST_ELEMENTS, readRows } from './rows.js';

const IN_EVERY_SHEET = [
  ...['TeamIdentification', 'RecordNumber', 'InamiNumber', 'CreationDatePartA'],
  'InterHospitalTransportFlag',
];

const NIHII_FIELD = /^(InamiNumber|Hospital(Arrival|Departure)Identification)$/;
const TIME_FIELD =
  /^(CallDateTime|[Cc]reationDate.*|TimestampLastUpdatePartB|Anonymized|Deleted|Patient(Site|Hospital).*|InterventionTeam(?!RadioNumber).*)$/;

/** The values of CallerCode, from 1. */
const CALLERS = [
  ...['Doctor', 'SMUR', 'Ambulance', 'Hospital', 'Rest home', 'Police', 'Fire service'],
  ...['Private individual', 'Other', 'Unknown', 'PIT'],
];

function spell([path, text]: [string, string]): [string, string] {
  const label = /(^|\.)callerCode$/.test(path) && CALLERS[Number(text) - 1];
  return [path, label ? `${text} (${label})` : text];
}

function refuse(element: XmlElement, message: string, hint: string): Finding {
  return error('emsr/schema', message, { place: placeOfName(element), hint });
}

function checkField(field: XmlElement): Finding[] {
  const { local } = field;
  const text = textOf(field).trim();
  const place = placeOfText(field);
  const wrong = (wanted: string): Finding[] => [
    error('emsr/schema', `${local} cannot be ${quote(text)}`, { place, hint: `write ${wanted}` }),
  ];
  if (TIME_FIELD.test(local) && !parseXsDateTime(text)) return wrong('2026-03-01T14:05:00+01:00');
  if (local.endsWith('Flag') && !/^(true|false|1|0)$/.test(text)) return wrong('true or false');
  const problem = NIHII_FIELD.test(local) && nihiiProblem(text);
  if (!problem) return [];
  return [error('emsr/nihii', `${local} ${problem.message}`, { place, hint: problem.hint })];
}

function checkEntry(entry: XmlElement): Finding[] {
  const missing =
    entry.local === 'Sheet' ? IN_EVERY_SHEET.filter((name) => !child(entry, name)) : [];
  return [
    ...missing.map((name) => refuse(entry, `Sheet has no ${name}`, 'every sheet has one')),
    ...allElements(entry).flatMap(checkField),
  ];
}

/** All but the KMEHR message. */
function checkReply(operation: OperationName, reply: XmlElement): Finding[] {
  const findings: Finding[] = [];
  if (reply.uri !== consultation.uri) {
    const hint = `its namespace must be ${consultation.uri}`;
    findings.push(refuse(reply, `${reply.local} is in the wrong namespace`, hint));
  }
  if (!parseXsDateTime(attribute(reply, 'IssueInstant') ?? '')) {
    findings.push(
      refuse(reply, 'IssueInstant is missing or no time', 'write 2026-03-01T14:05:00Z'),
    );
  }
  const status = readStatus(reply);
  if (!status) {
    findings.push(refuse(reply, 'Status is missing', 'it holds a StatusCode with a Value'));
  } else if (statusMeaning(status) === 'refusal') {
    const { code, message, hint } = refusalOf(status);
    const place = placeOfName(child(reply, 'Status') ?? reply);
    findings.push(
      warning('emsr/status', `the service refused (${code}): ${message}`, { place, hint }),
    );
  }
  const list = operation === 'sheet' ? undefined : child(reply, LIST_ELEMENTS[operation][0]);
  return [...findings, ...childElements(list).flatMap(checkEntry)];
}

export async function validateReply(
  operation: OperationName,
  reply: XmlElement,
  context: ExamineContext,
): Promise<Finding[]> {
  const message = findKmehrMessage(reply);
  return [
    ...checkReply(operation, reply),
    ...(message ? await validateKmehr(message, context) : []),
  ];
}

export async function reportOnReply(
  operation: OperationName,
  reply: XmlElement,
  context: ExamineContext,
): Promise<Report> {
  const status = readStatus(reply);
  const meaning = status && statusMeaning(status);
  const refusal = status && meaning === 'refusal' ? refusalOf(status) : undefined;
  const rows = operation === 'sheet' ? undefined : (readRows(operation, reply) ?? []);
  const message = findKmehrMessage(reply);
  const sheet = message && (await reportOnKmehr(message, context));
  const [id, inResponseTo, issueInstant] = ['Id', 'InResponseTo', 'IssueInstant'].map((name) =>
    attribute(reply, name),
  );
  const outcome = status && (refusal ? 'refused' : 'accepted');
  const about: ReportSection = {
    rows: [
      ['Outcome', meaning === 'empty' ? 'nothing matched' : outcome],
      ['Status', status?.codes.join(', ')],
      ['Message', refusal?.message ?? status?.message],
      ['What to do', refusal?.hint],
      ['Results', rows && !refusal ? plural(rows.length, 'row') : undefined],
      ['Id', id],
      ['In response to', inResponseTo],
      ['Issued', issueInstant],
    ],
  };
  const results = rows?.map((row, index) => ({
    title: `Result ${index + 1}`,
    rows: cellsOf(row).map(spell),
  }));
  return {
    title: `EMSR reply: ${reply.local}`,
    sections: [about, ...(results ?? []), ...(sheet?.sections ?? [])],
    data: { operation, outcome, status, id, inResponseTo, issueInstant, rows, ...sheet?.data },
    findings: [...checkReply(operation, reply), ...(sheet?.findings ?? [])].filter(
      ({ code }) => code !== 'emsr/status',
    ),
  };
}
