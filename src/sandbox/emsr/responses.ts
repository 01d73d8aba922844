import { randomUUID } from 'node:crypto';
import { attribute, child, childElements, textOf, type XmlElement } from '../../codecs/xml/tree.js';
import { STATUS_PREFIX } from '../../services/ehealth/status.js';
import { writeTime } from '../../services/emsr/period.js';
import {
  consultation,
  core,
  OPERATIONS,
  type OperationName,
} from '../../services/emsr/protocol.js';
import { soapReply, type XmlObject } from '../reply.js';
import type { SandboxReply } from '../stand-in.js';

/** What the stand-in has to say to one request. */
export interface Answer {
  /** From level 1 downwards. */
  status: readonly string[];
  message?: string;
  content?: XmlObject;
}

function statusCode([code, ...below]: readonly string[]): XmlObject | undefined {
  return code ? { '@Value': STATUS_PREFIX + code, 'ns3:StatusCode': statusCode(below) } : undefined;
}

function echo(parent: XmlElement | undefined): XmlObject {
  return Object.fromEntries(
    childElements(parent).map((each) => [
      `ns8:${each.local}`,
      childElements(each).length > 0 ? echo(each) : textOf(each),
    ]),
  );
}

/** The prefixes are those of the cookbook's examples. */
export function respond(
  operation: OperationName,
  request: XmlElement | undefined,
  { status, message, content }: Answer,
): SandboxReply {
  return soapReply({
    [`ns2:${OPERATIONS[operation].stem}Response`]: {
      '@xmlns:ns2': consultation.uri,
      '@xmlns:ns3': 'urn:be:fgov:ehealth:commons:core:v2',
      '@xmlns:ns8': core.uri,
      '@Id': `_${randomUUID()}`,
      '@InResponseTo': attribute(request, 'Id'),
      '@IssueInstant': writeTime(new Date()),
      '@Offset': attribute(request, 'Offset'),
      '@MaxElements': attribute(request, 'MaxElements'),
      'ns3:Status': { 'ns3:StatusCode': statusCode(status), 'ns3:StatusMessage': message },
      'ns2:Request': { 'ns2:Criteria': echo(child(request, 'Criteria')) },
      ...content,
    },
  });
}
