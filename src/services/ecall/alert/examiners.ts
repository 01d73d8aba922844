import type { DataDocument, Document } from '../../../codecs/document.js';
import { parseXml } from '../../../codecs/xml/parse.js';
import {
  child,
  childElements,
  childText,
  placeOfName,
  textOf,
  type XmlElement,
} from '../../../codecs/xml/tree.js';
import { InvalidInputError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import type { Report } from '../../../core/report.js';
import { valueAt } from '../../../core/value.js';
import type { ExamineContext, Examiner } from '../../service.js';
import { isProxyCall } from '../detect.js';
import { checkPlainCap, checkRomanianAlert } from './check.js';
import { conventionsOf } from './profile.js';

/** The root of a file, or the alert that a SendData request carries as text. */
export function alertIn(document: Document): XmlElement {
  if (document.format !== 'xml') {
    const hint = 'a CAP alert is XML; for an MSD, use --as msd';
    throw new InvalidInputError(error('cap/schema', `${document.name} is not XML`, { hint }));
  }
  const { payload, root } = document;
  if (payload.local !== 'SendData') return root;
  const carrier = child(payload, 'Event_CAP');
  if (carrier && childElements(carrier).length === 0 && /\S/.test(textOf(carrier))) {
    return parseXml({ name: `${document.name} (Event_CAP)`, text: textOf(carrier) });
  }
  const hint = 'Event_CAP holds the whole alert as escaped text, not as elements';
  const details = { place: placeOfName(carrier ?? payload), hint };
  throw new InvalidInputError(error('ecall/schema', 'SendData carries no alert', details));
}

function payloadIfCall(document: Document): XmlElement | undefined {
  return document.format === 'xml' && isProxyCall(document) ? document.payload : undefined;
}

/** Neither the password nor the token is shown. */
function reportOnCall(call: XmlElement): Report {
  const result = childText(call, call.local.replace('Response', 'Result')) ?? '';
  const accepted = call.local === 'GetAccesResponse' ? result !== '' : /^(true|1)$/.test(result);
  const isReply = call.local.endsWith('Response');
  const user = childText(call, 'User');
  const answer = isReply ? (accepted ? 'accepted' : 'refused') : undefined;
  return {
    title: `eCall proxy: ${call.local}`,
    sections: [
      {
        rows: [
          ['Namespace', call.uri],
          ['User', user],
          ['Answer', answer],
        ],
      },
    ],
    data: { call: call.local, namespace: call.uri, user, answer },
  };
}

function readableAlert(document: Document): XmlElement {
  const root = alertIn(document);
  if (root.local === 'alert') return root;
  throw new InvalidInputError(checkPlainCap(root));
}

/** Fields are judged by what sending them would build. Without a vehicle they are an update. */
async function buildFrom(document: DataDocument, context: ExamineContext): Promise<Message> {
  const input = (await import('../../check-input.js')).inputForChecking(document, context);
  const has = (name: string): boolean => valueAt(document.value, name) !== undefined;
  return has('messageNumber') || (has('incident') && !has('msd') && !has('callType'))
    ? (await import('../build/update.js')).buildUpdate(input)
    : (await import('../build/insert.js')).buildInsert(input);
}

export const romanianExaminer: Examiner = {
  validate(document, context) {
    if ('value' in document) return buildFrom(document, context).then(({ findings }) => findings);
    const call = payloadIfCall(document);
    if (!call) return checkRomanianAlert(alertIn(document), conventionsOf(context.settings));
    const names = childElements(call).map(({ local, uri }) => (uri === call.uri ? local : ''));
    if (call.local !== 'GetAcces' || names.join() === 'User,Password') return [];
    const hint = 'WCF reads a child that is out of order or in another namespace as empty';
    const message = 'GetAcces must hold User, then Password, in its own namespace';
    return [error('ecall/schema', message, { place: placeOfName(call), hint })];
  },
  async inspect(document, context) {
    const call = payloadIfCall(document);
    if (call) return reportOnCall(call);
    const built = 'value' in document && (await buildFrom(document, context));
    const root = built
      ? parseXml({ name: document.name, text: built.body })
      : readableAlert(document);
    return (await import('./report.js')).reportOnRomanianAlert(root);
  },
};

export const capExaminer: Examiner = {
  validate: (document) => checkPlainCap(alertIn(document)),
  inspect: async (document) =>
    (await import('./report.js')).reportOnPlainCap(readableAlert(document)),
};
