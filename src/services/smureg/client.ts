import { childText, type XmlElement } from '../../codecs/xml/tree.js';
import { warning } from '../../core/findings.js';
import { lazy } from '../../core/lazy.js';
import type { Attempt, Message } from '../../core/message.js';
import type { Verdict } from '../../core/outcome.js';
import type { Settings } from '../../core/settings.js';
import { quote } from '../../core/words.js';
import { JournalReader } from '../../store/journal/reader.js';
import { withDefaultPath } from '../../transport/address.js';
import { requireEndpoint } from '../common-settings.js';
import { EhealthChannel } from '../ehealth/channel.js';
import { EhealthSession } from '../ehealth/session.js';
import { withSts } from '../ehealth/settings.js';
import type { Client, ServiceContext } from '../service.js';
import { REPLY_CODES } from './catalogue.js';
import { REQUESTS, responseName, type OperationName } from './model.js';
import { SMUREG_PATH } from './wire.js';

const urlOf = (settings: Settings): URL => withDefaultPath(requireEndpoint(settings), SMUREG_PATH);

/** The fingerprints of saves from before `start` that left for this address and were never answered. */
function savesInDoubt({ home, settings }: ServiceContext, start: string): Set<string | undefined> {
  const { href } = urlOf(settings);
  const inDoubt = new Set<string | undefined>();
  for (const { operation, target, time, outcome, fingerprint } of new JournalReader(
    home,
  ).oldestFirst()) {
    if (operation !== 'save' || target !== href || time >= start || !fingerprint) continue;
    if (outcome === 'unknown') inDoubt.add(fingerprint);
    else if (outcome === 'accepted') inDoubt.delete(fingerprint);
  }
  return inDoubt;
}

function interpret(
  reply: XmlElement,
  message: Message,
  wasInDoubt: () => boolean,
): Verdict | undefined {
  const operation = message.operation as OperationName;
  const [messageId, said, code, text] = [
    'messageId',
    'acknowledged',
    'errorCode',
    'errorMessage',
  ].map((name) => childText(reply, name));
  if (reply.local !== responseName(REQUESTS[operation]) || !/^(true|false|1|0)$/.test(said ?? ''))
    return undefined;
  const acknowledged = said === 'true' || said === '1';
  const hint = 'check with eHealth that the right message was taken';
  const about = {
    data: { messageId, acknowledged },
    findings:
      messageId && messageId !== message.id
        ? [
            warning('smureg/reply-id', `the answer is for the message id ${quote(messageId)}`, {
              hint,
            }),
          ]
        : [],
  };
  if (acknowledged) {
    const reach = "A delete is for every alert of the event, other units' too.";
    return { ...about, outcome: 'accepted', hint: operation === 'delete' ? reach : undefined };
  }
  if (code === '300' && operation === 'save' && wasInDoubt()) {
    return {
      ...about,
      outcome: 'accepted',
      message: 'stored by an earlier attempt whose answer was lost',
    };
  }
  const known = REPLY_CODES.find((entry) => entry.code === `smureg:${code}`);
  const fallback =
    operation === 'alive'
      ? 'SMUREG is not ready for interventions'
      : 'SMUREG did not take the message';
  return {
    ...about,
    outcome: 'refused',
    code: code || undefined,
    message: text || known?.title || fallback,
    hint: known?.action,
  };
}

export const smuregClient: Client = {
  targets: (settings) => withSts(urlOf(settings), settings),

  connect(context) {
    const { settings } = context;
    const start = new Date().toISOString();
    const inDoubt = lazy(() => savesInDoubt(context, start));
    return new EhealthChannel(new EhealthSession(context), {
      url: lazy(() => urlOf(settings)),
      action: ({ operation }) =>
        settings.text('soapAction') ?? settings.required(`${operation}Action`),
      roles: () => ['central'],
      retryable: ['SOA-00001', 'SOA-02001', 'SOA-02002'],
      // A repeated save is answered with 300. A repeated delete could remove a newer alert.
      repeatable: ({ operation }) => operation !== 'delete',
      interpret: (reply: XmlElement, message: Message, { afterUnknown }: Attempt) =>
        interpret(reply, message, () => afterUnknown || inDoubt().delete(message.fingerprint)),
    });
  },
};
