import type { Document } from '../../codecs/document.js';
import { decodeBase64 } from '../../codecs/text.js';
import { parseXml } from '../../codecs/xml/parse.js';
import { placeOfName, textOf, type XmlElement } from '../../codecs/xml/tree.js';
import { InvalidInputError } from '../../core/errors.js';
import { firstErrorPerField } from '../../core/fields/check.js';
import { error, warning, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { Random } from '../../core/random.js';
import type { Report, ReportRow } from '../../core/report.js';
import { textAt, toJson } from '../../core/value.js';
import { listOf, nearest } from '../../core/words.js';
import type { ExamineContext, Examiner } from '../service.js';
import { isTemplate, readTemplateHeader } from '../templates.js';
import { OPERATION_NAMES, operationOf, OPERATIONS, type OperationName } from './protocol.js';
import { readRequest } from './read-request.js';
import { checkSearch } from './rules.js';

const LABELS = {
  by: 'Search by',
  startDate: 'From',
  endDate: 'To',
  patientSsin: 'Patient',
  missionIdentification: 'Mission',
  teamIdentification: 'Team',
  recordNumber: 'Record',
  offset: 'Offset',
  maxElements: 'At most',
  id: 'Id',
};

function operationIn(payload: XmlElement): { operation: OperationName; isReply: boolean } {
  const request = operationOf(payload.local, 'Request');
  // The cookbook prints one refusal under the bare name GetSheet.
  const operation =
    request ?? operationOf(payload.local, 'Response') ?? operationOf(payload.local, '');
  if (operation) return { operation, isReply: !request };
  const roots = OPERATION_NAMES.map((name) => `${OPERATIONS[name].stem}Request`);
  const close = nearest(payload.local, roots);
  const hint = close ? `did you mean ${close}?` : `its root is ${listOf(roots)}, or the reply`;
  const details = { place: placeOfName(payload), hint };
  throw new InvalidInputError(error('emsr/schema', `${payload.local} is no EMSR message`, details));
}

/** Builds a JSON or YAML search, as its command would. */
async function buildFrom(document: Document, context: ExamineContext): Promise<Message> {
  const value = 'value' in document && document.value.type === 'map' ? document.value : undefined;
  const template = isTemplate(document) ? value : undefined;
  const named = 'source' in document ? readTemplateHeader(document.source.text).operation : '';
  const keys = [...(value?.entries.keys() ?? [])].join(' ');
  const guessed = /record/i.test(keys) && !/mission|ssin/i.test(keys) ? 'sheet' : 'sheets';
  const operation =
    OPERATION_NAMES.find((name) => name === named) ?? operationOf(keys, 'Request') ?? guessed;
  return (await import('./build.js')).buildRequest(operation, {
    ...context,
    ...(template ? { template } : { document }),
    ...{ overrides: [], flags: {}, random: new Random() },
    ...{ validate: true, production: false, dryRun: true },
  });
}

async function reportOnEtkIn(
  element: XmlElement | undefined,
  context: ExamineContext,
): Promise<Pick<Report, 'sections' | 'findings'>> {
  const bytes = element && decodeBase64(textOf(element));
  if (!element || !bytes) return { sections: [] };
  const place = placeOfName(element);
  if (bytes.length === 0) {
    const hint = 'emsctl fills it in when it sends the request; another client must do so too';
    return { sections: [], findings: [warning('emsr/etk', 'Etk is empty', { place, hint })] };
  }
  if (context.settings.text('etkForm') !== 'token') return { sections: [] };
  const { reportOnEtk } = await import('../ehealth/sealing/examine.js');
  const { sections, findings } = reportOnEtk(bytes, context);
  return {
    sections: sections.map((section) => ({ title: 'ETK', ...section })),
    findings: findings?.map((each) =>
      (each.severity === 'error' ? error : warning)(each.code, each.message, { ...each, place }),
    ),
  };
}

async function reportOnRequest(
  operation: OperationName,
  request: XmlElement,
  context: ExamineContext,
): Promise<Report> {
  const { search, etk, findings } = readRequest(operation, request);
  const token = await reportOnEtkIn(etk, context);
  const rows = Object.entries(LABELS).map(([path, label]): ReportRow => [
    label,
    textAt(search, path),
  ]);
  return {
    title: `EMSR request: ${request.local}`,
    sections: [{ rows }, ...token.sections],
    data: { operation, search: toJson(search) },
    findings: [...findings, ...firstErrorPerField(checkSearch(search)), ...(token.findings ?? [])],
  };
}

export const examiner: Examiner = {
  async validate(document, context): Promise<Finding[]> {
    if (document.format !== 'xml') return (await buildFrom(document, context)).findings;
    const { payload } = document;
    const { operation, isReply } = operationIn(payload);
    if (!isReply) return (await reportOnRequest(operation, payload, context)).findings ?? [];
    return (await import('./examine-reply.js')).validateReply(operation, payload, context);
  },

  async inspect(document, context): Promise<Report> {
    if (document.format !== 'xml') {
      const { operation, body, findings } = await buildFrom(document, context);
      const request = parseXml({ name: document.name, text: body });
      return { ...(await reportOnRequest(operation as OperationName, request, context)), findings };
    }
    const { payload } = document;
    const { operation, isReply } = operationIn(payload);
    if (!isReply) return reportOnRequest(operation, payload, context);
    return (await import('./examine-reply.js')).reportOnReply(operation, payload, context);
  },
};
