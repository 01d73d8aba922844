import { randomUUID } from 'node:crypto';
import { readSoap } from '../../codecs/soap.js';
import { attribute, childElements, type XmlElement } from '../../codecs/xml/tree.js';
import { excerptOf } from '../../codecs/xml/write.js';
import { InvalidInputError, UsageError } from '../../core/errors.js';
import { error } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import type { Verdict } from '../../core/outcome.js';
import type { Settings } from '../../core/settings.js';
import { requireEndpoint } from '../common-settings.js';
import type { BuildInput, Client } from '../service.js';
import { EhealthChannel } from './channel.js';
import { EhealthSession } from './session.js';
import { withSts } from './settings.js';
import { readStatus, statusMeaning } from './status.js';

/** Any body, as it was given. Only an envelope around it is dropped. */
export function buildCall({ document, settings }: BuildInput): Message {
  if (!document)
    throw new UsageError('there is no body to send', 'give an XML file, or - for stdin');
  const action = settings.required('soapAction');
  const soap = document.format === 'xml' ? readSoap(document.root) : undefined;
  if (document.format !== 'xml' || (soap && childElements(soap.body).length !== 1)) {
    const message = `${document.name} does not hold one XML element to send`;
    const hint = 'give the payload, bare or as the only element in a SOAP Body';
    throw new InvalidInputError(error('ehealth/call-body', message, { hint }));
  }
  const { payload, findings } = document;
  return {
    service: 'ehealth',
    operation: 'call',
    id: attribute(payload, 'Id') ?? randomUUID(),
    body: excerptOf(payload),
    summary: payload.local,
    routing: { action },
    findings,
  };
}

function urlOf(settings: Settings): URL {
  const url = new URL(requireEndpoint(settings));
  const path = settings.text('path');
  if (path !== undefined) url.pathname = path;
  if (url.pathname !== '/' || path !== undefined) return url;
  const hint =
    'add --path, as in --path /EMSR/Consultation/v1, or give the whole URL to --endpoint';
  throw new UsageError(`${url.origin} names no service`, hint);
}

/** Only the platform's common Status is understood: any other reply counts as accepted. */
function interpret(reply: XmlElement): Verdict {
  const status = readStatus(reply);
  const data = { status: status?.codes, body: excerptOf(reply) };
  if (!status || statusMeaning(status) !== 'refusal') return { outcome: 'accepted', data };
  const message = status.message ?? `the status ${status.codes.join(', ')}`;
  return { outcome: 'refused', code: status.codes.at(-1), message, data };
}

export const callClient: Client = {
  targets: (settings) => withSts(urlOf(settings), settings),
  connect: (context) =>
    new EhealthChannel(new EhealthSession(context), {
      url: () => urlOf(context.settings),
      action: ({ routing }) => routing?.action ?? '',
      retryable: ['SOA-02002'],
      // Nothing is known about what the operation does.
      repeatable: () => false,
      interpret,
    }),
};
