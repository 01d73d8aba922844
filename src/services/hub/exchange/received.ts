import { parseJson } from '../../../codecs/json.js';
import { decodeText } from '../../../codecs/text.js';
import { parseXml } from '../../../codecs/xml/parse.js';
import { InvalidInputError } from '../../../core/errors.js';
import { error, type Finding } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import { errorOf, referenceOf, routeOf, type HubMessage } from '../message/message.js';
import { readJsonMessage } from '../message/read-json.js';
import type { ReadMessage } from '../message/read.js';
import { readXmlMessage } from '../message/xml.js';
import type { Models } from '../models/models.js';
import type { Format } from '../vocabulary.js';

/** What came out of a queue, read as far as it could be. */
export interface Received {
  bytes: Buffer;
  text: string;
  format: Format;
  /** Absent when it is no envelope with an id and a sender. */
  message?: HubMessage;
  findings: Finding[];
}

/** Reads a body from the wire. Throws an InvalidInputError when it is malformed. */
export function readBody(text: string, format: Format, models: Models): ReadMessage {
  const source = { name: 'message', text };
  const findings: Finding[] = [];
  const message =
    format === 'xml'
      ? readXmlMessage(parseXml(source), models, findings)
      : readJsonMessage(parseJson(source), models, findings);
  return { message, findings };
}

/** Never throws: whatever a partner sent, the queue must move on. */
export function readReceived(bytes: Buffer, contentType: unknown, models: Models): Received {
  let text = bytes.toString('utf8');
  const labelled = /json|xml/.exec(String(contentType))?.[0] as Format | undefined;
  const format = labelled ?? (text.trimStart().startsWith('<') ? 'xml' : 'json');
  try {
    text = decodeText(bytes).text;
    const { message, findings } = readBody(text, format, models);
    const { id, sender } = routeOf(message);
    if (id && sender) return { bytes, text, format, message, findings };
    const problem = error('hub/schema', 'it is no envelope with a distributionID and a senderID');
    return { bytes, text, format, findings: [problem] };
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    return { bytes, text, format, findings: thrown.findings };
  }
}

/** What a message is, in a few words that name no patient. */
export function describeContent(message: HubMessage): string {
  const reference = referenceOf(message);
  if (reference) return `${reference.refused ? 'refusal' : 'ack'} of ${reference.id}`;
  const report = errorOf(message);
  if (report) return `error ${report.code} about ${report.id}`;
  return message.contents[0]?.useCase?.name ?? 'no use case';
}

/** A receipt as the journal takes it. */
export function receiptOf({ message, text }: Received, queue: string): Message {
  const route = message && routeOf(message);
  return {
    service: 'hub',
    operation: 'receive',
    id: route?.id ?? 'unreadable',
    body: text,
    summary: message ? `${describeContent(message)} from ${route?.sender}` : `from ${queue}`,
    findings: [],
  };
}
