import { child, placeOfText, textOf } from '../../../codecs/xml/tree.js';
import { XML_DECLARATION } from '../../../codecs/xml/write.js';
import { UsageError } from '../../../core/errors.js';
import { error, warning } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import type { BuildInput } from '../../service.js';
import { alertIn } from '../alert/examiners.js';
import type { CapForm } from '../alert/profile.js';
import { AlertView } from '../alert/read.js';
import { changeForm } from '../alert/write.js';
import { isMsd } from '../detect.js';
import { Incidents } from '../incidents.js';
import { messageOf, type AlertOperation } from './message.js';

/** The message for a file that is a finished alert; undefined when the input is anything else. */
export function readyAlert(operation: AlertOperation, input: BuildInput): Message | undefined {
  const { document, settings } = input;
  if (document?.format !== 'xml' || isMsd(document)) return undefined;
  if (input.template || input.overrides.length > 0 || input.flags.tsd !== undefined) {
    throw new UsageError(
      `${document.name} is a finished alert, so fields, a template or a TSD cannot be added`,
      'edit the file, or build the alert from its MSD with --msd',
    );
  }
  const root = alertIn(document);
  const findings = [...document.findings];
  const msgType = child(root, 'msgType');
  const [otherType, other] = operation === 'insert' ? ['Update', 'update'] : ['Alert', 'insert'];
  if (msgType && textOf(msgType) === otherType) {
    const details = {
      path: 'msgType',
      place: placeOfText(msgType),
      hint: `use emsctl ecall ${other}`,
    };
    findings.push(error('ecall/operation', `this is an ${other}, not an ${operation}`, details));
  }
  const { numbering, identifier } = new AlertView(root);
  const incidents = new Incidents(input);
  if (numbering && incidents.outcomeOf(numbering.incident, numbering.number) === 'accepted') {
    const hint = 'each message needs an identifier of its own';
    findings.push(warning('ecall/incident', `${identifier} has been sent already`, { hint }));
  }
  // The file may have been saved in another encoding, and goes as UTF-8.
  const text = root.span?.source.text.trim().replace(/^<\?xml\s[^>]*\?>/, XML_DECLARATION);
  const message = messageOf(operation, root, input, findings, text);
  if (settings.find('capForm')?.layer !== 'flag') return message;
  changeForm(root, settings.text('capForm') as CapForm);
  return { ...messageOf(operation, root, input, []), findings: message.findings };
}
