import { writeJson, type Written } from '../../../codecs/edxl/json-write.js';
import { writeXml, XML_DECLARATION } from '../../../codecs/xml/write.js';
import type { Finding } from '../../../core/findings.js';
import { valueMap, type Value, type ValueMap } from '../../../core/value.js';
import { messageOf } from './content.js';
import type { Content, HubMessage } from './message.js';
import { messageToXml } from './xml.js';

function wrapped(content: Content): Value {
  const embedded = valueMap([['message', messageOf(content)]]);
  return valueMap([['jsonContent', valueMap([['embeddedJsonContent', embedded]])]]);
}

/** A message as the JSON object it is on the wire. */
export function messageToValue({ envelope, contents }: HubMessage): ValueMap {
  if (!envelope) return contents[0] ? messageOf(contents[0]) : valueMap();
  const whole = valueMap(envelope.entries);
  whole.entries.set('content', { type: 'list', items: contents.map(wrapped) });
  return whole;
}

/** The wire form in the message's own format. What XML cannot carry goes in `findings`. */
export function writeMessage(
  message: HubMessage,
  findings: Finding[],
  indent = false,
  written?: Written,
): string {
  if (message.format === 'json') return writeJson(messageToValue(message), { indent, written });
  return `${XML_DECLARATION}\n${writeXml(messageToXml(message, findings), { indent })}`;
}
