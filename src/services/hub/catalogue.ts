import { entriesFrom, type CatalogueEntry, type CatalogueRow } from '../../core/catalogue.js';
import { ERROR_NAMES, type ErrorNumber } from './vocabulary.js';

type Explanation = [title: string, meaning: string, action: string, retry?: string];

const SAME_AGAIN = 'No: the same message gets the same answer.';

const ERRORS: Record<ErrorNumber, Explanation> = {
  100: [
    'Not persistent',
    'The message was published without delivery mode 2.',
    'Publish it as persistent. emsctl always does.',
  ],
  101: [
    'Content type not allowed',
    'The AMQP content type is not exactly application/json or application/xml. A charset suffix is refused too.',
    'Set one of the two, and send the body as UTF-8.',
  ],
  102: [
    'Message cannot be loaded',
    'The message passes the schema, but the hub has no object for a part of it: usually an unknown key directly in message, or an error whose number and name are no pair.',
    'Run emsctl validate on it: hub/unloadable points at the key.',
  ],
  200: [
    'Sender is not the publisher',
    'senderID differs from the routing key under which the message was published.',
    'Put your own client id in senderID, or send the content with emsctl hub send --rewrap.',
  ],
  300: [
    'Invalid message',
    'The message breaks the schemas of this vhost, its XML does not parse, or its distributionID does not start with the senderID and an underscore.',
    "Run emsctl validate on it, with the schema pack of this vhost's version.",
  ],
  301: [
    'Schema not found',
    'The hub could not validate the message. It says this of JSON that does not parse.',
    'Run emsctl validate on it to find the place.',
  ],
  400: [
    'Expired before routing',
    'dateTimeExpires was already past when the hub read the message.',
    "Check this machine's clock, and give a later expiry with --expires.",
    'Yes, with a new expiry.',
  ],
  500: [
    'Not taken by its recipient',
    "The message reached the recipient's queue, and expired there. The hub keeps a message for a day at most; older hubs report a rejection this way too.",
    'The recipient has not seen it: reach them another way.',
    'Yes, with a new expiry, once the recipient is connected.',
  ],
  501: [
    'Unroutable',
    'The recipient has no queue on this vhost, the use case is not enabled for it, or neither side is in fr.health.',
    'Check the spelling and the case of --to, then --vhost. The cause says which it is.',
  ],
  600: [
    'Conversion failed',
    "The hub could not turn the message into the recipient's format or model version.",
    'Try emsctl hub convert on it. The sandbox needs a schema pack to convert a use case.',
  ],
  700: [
    'Error at the recipient',
    "The recipient's system could not process the message.",
    'Read the cause, and reach the recipient another way if it is urgent.',
    'Perhaps: the cause should say.',
  ],
  701: [
    'Case already exists',
    'The recipient has a case with this caseId already.',
    'Send an update (RS-EDA-MAJ), or use a new caseId.',
  ],
  702: [
    'Wrong sequence',
    'The message came before one that it depends on, such as an update before its case.',
    'Send the earlier message first.',
    'Yes, after the missing message.',
  ],
  703: [
    'Unknown sender',
    'The recipient does not know the sender.',
    'Ask the recipient to add your id.',
  ],
  704: [
    'Insufficient data',
    'The message is valid, but lacks something that the recipient needs.',
    'Add what the cause names.',
  ],
};

const FINDINGS: CatalogueRow[] = [
  [
    'hub/schema',
    "Against the hub's schemas",
    'The envelope, the header or the content breaks its model. The hub answers 300.',
    'Follow the hint. emsctl template show hub/NAME prints every field of a use case.',
  ],
  [
    'hub/2023-shape',
    'Written to the 2023 specification',
    'The hub has changed since: content is a list, the key is jsonContent, it holds one message, and the address scheme is hubex.',
    'Follow the hint, or give emsctl hub send only the content and let it make the envelope.',
  ],
  [
    'hub/use-case',
    'No single known use case',
    'A message holds exactly one use case, under a root key that the models have.',
    'Check the key against emsctl hub schemas list NAME. For content without a root key, give --use-case.',
  ],
  [
    'hub/unloadable',
    'The hub cannot load it',
    'The schemas let this through, but the hub then fails to read it and answers 102.',
    'Remove the key, or correct the error code.',
  ],
  [
    'hub/unchecked',
    'Content not checked',
    'Only the envelope, the header, acknowledgements, errors and customContent are built in.',
    'Install the models: emsctl hub schemas add 3.4.1, or a folder or archive of them.',
  ],
  [
    'hub/convert',
    'No form in the other format',
    'XML cannot carry null, nested lists, control characters or keys that are no element names; JSON has no attributes. A use case needs its model to be converted.',
    'Change the value, add a schema pack, or keep the format.',
  ],
  [
    'hub/time-zone',
    'A time without an offset',
    'The XML schema allows it, but it names no instant and has no JSON form.',
    'Add the offset, as in 2026-03-01T14:05:00+01:00.',
  ],
  [
    'hub/sender',
    'senderID is not our id',
    'The hub answers 200 when senderID differs from the id that publishes.',
    'Give --client-id, or put the content in your own envelope with --rewrap.',
  ],
  [
    'hub/distribution-id',
    'distributionID has the wrong start',
    'It must be the senderID, an underscore, and an id of your own. The hub answers 300.',
    'Correct it, or let --rewrap make one.',
  ],
  [
    'hub/id-characters',
    'Unusual characters in an id',
    'When a message does not parse, the hub finds its id only if it is made of ASCII letters, digits, dots, dashes and underscores.',
    'Keep to those.',
  ],
  [
    'hub/expired',
    'Expired',
    'dateTimeExpires is past. The hub answers 400.',
    'Give a new expiry with --expires.',
  ],
  [
    'hub/outside-health',
    'Neither side is a health actor',
    'The sender or the recipient must start with fr.health. The hub answers 501.',
    'Check both ids.',
  ],
  [
    'hub/recipient',
    'No client id',
    'Client ids are made of letters, digits, dots and dashes. The hub answers 501 for one that it does not know.',
    'Check --to.',
  ],
  [
    'hub/not-recipient',
    'Answered by someone else',
    'The message went to another client, so our acknowledgement says nothing of its delivery.',
    "Send it with the recipient's profile.",
  ],
  [
    'hub/kind',
    'Kind and use case disagree',
    'The kind alone picks the queue: Ack goes to ack, Error to info, the others to message.',
    'Set --kind to suit the content.',
  ],
  [
    'hub/header',
    'Header and envelope disagree',
    'The RC-DE header should mirror the envelope. The hub never compares them, so an exercise could be taken for real.',
    'Make them agree.',
  ],
  [
    'hub/refusal',
    'A refusal without a reason',
    'A refused acknowledgement should name the Error message that explains it.',
    'Use emsctl hub ack --refuse, which sends both.',
  ],
  [
    'hub/refused',
    'Refused by the recipient',
    'The final acknowledgement says refused, or its step is ERREUR.',
    'Look for its error: emsctl hub listen info --peek.',
    SAME_AGAIN,
  ],
  [
    'hub/no-ack',
    'No final acknowledgement',
    'The hub stored the message, but its recipient did not acknowledge it in time. It may still be in their queue.',
    'Count it as not delivered, and reach the recipient another way if it is urgent.',
    'Only if a duplicate does no harm: emsctl log resend keeps the id.',
  ],
  [
    'hub/too-few',
    'Fewer messages than expected',
    'hub listen stopped at its time limit before --count was reached.',
    'Wait longer, or see what waits with emsctl hub status.',
  ],
  [
    'amqp/certificate',
    'Client certificate refused',
    'The TLS handshake failed on our certificate: it is missing, expired, from an authority that the hub does not trust, or not for client authentication.',
    'Use the IGC Santé certificate of this environment, with its intermediates in the same file.',
  ],
  [
    'amqp/login',
    'Login refused',
    'TLS accepted the certificate, but the broker has no user for its CN, or takes another kind of login.',
    'Ask ANS to register this CN in this environment.',
  ],
  [
    'amqp/vhost',
    'vhost unknown or not granted',
    'The broker gives the same answer for a vhost that does not exist and one that this client may not use.',
    'Check --vhost. A name is a perimeter and a version, such as 15-15_v2.1.',
  ],
  [
    'amqp/client-id',
    'Not allowed to publish under this id',
    'The routing key is our client id, and each certificate is granted certain ids.',
    'Check --client-id, case included. It defaults to the CN, which may be a DNS name instead.',
  ],
  [
    'amqp/exchange',
    'Exchange missing or not granted',
    'Clients may publish to hubsante only.',
    'Check --vhost and --exchange.',
  ],
  [
    'amqp/queue',
    'Queue missing or not granted',
    'A client may read ID.message, ID.ack and ID.info, and may declare nothing.',
    'Check --client-id and --vhost.',
  ],
  [
    'amqp/handshake',
    'Connection closed while opening',
    'The port speaks another protocol, or TLS where amqp:// was given, or the broker is restarting.',
    'Use amqps:// and port 5671.',
    'Yes: nothing was sent.',
  ],
  [
    'amqp/not-stored',
    'The broker could not store it',
    'The broker answered the publish with a negative confirm, as it does when a queue is full.',
    'Try later.',
    'Yes: it was not stored.',
  ],
  [
    'amqp/refused',
    'Refused by the broker',
    'The broker closed the channel over a request, such as a message above its size limit.',
    'Read its reason in the message.',
    SAME_AGAIN,
  ],
];

/** What other AMQP clients print for the same failures, so that a pasted error finds its entry. */
const PHRASES: Record<string, string[]> = {
  'amqp/certificate': [
    'ALERT_CERTIFICATE_REQUIRED',
    'ALERT_HANDSHAKE_FAILURE',
    'ALERT_UNKNOWN_CA',
    'ALERT_CERTIFICATE_EXPIRED',
    'KEY_VALUES_MISMATCH',
  ],
  'amqp/login': ['Handshake terminated by server: 403', 'SASL mechanism PLAIN is not provided'],
  'amqp/vhost': ['Expected ConnectionOpenOk', 'access to vhost'],
  'amqp/client-id': ['access to topic'],
  'amqp/exchange': ['access to exchange', 'NOT_FOUND - no exchange'],
  'amqp/queue': ['access to queue', 'NOT_FOUND - no queue'],
  'amqp/handshake': ['Socket closed abruptly during opening handshake'],
  'amqp/refused': ['PRECONDITION_FAILED', 'unknown delivery tag'],
};

export const HUB_CATALOGUE: readonly CatalogueEntry[] = [
  ...Object.entries(ERRORS).map(([number, [title, meaning, action, retry = SAME_AGAIN]]) => {
    const name = ERROR_NAMES[Number(number) as ErrorNumber];
    return {
      code: `hub:${number}`,
      title: `${title} (${name})`,
      meaning,
      action,
      retry,
      phrases: [name],
    };
  }),
  ...entriesFrom(FINDINGS).map((entry) => ({ ...entry, phrases: PHRASES[entry.code] })),
];
