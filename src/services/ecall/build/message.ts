import type { XmlElement } from '../../../codecs/xml/tree.js';
import { UsageError } from '../../../core/errors.js';
import { warning, type Finding } from '../../../core/findings.js';
import type { Message } from '../../../core/message.js';
import type { BuildInput } from '../../service.js';
import { checkRomanianAlert } from '../alert/check.js';
import { conventionsOf } from '../alert/profile.js';
import { AlertView } from '../alert/read.js';
import { writeAlert } from '../alert/write.js';
import { WCF_MESSAGE_BYTES, WCF_STRING_CHARACTERS } from '../settings.js';

export type AlertOperation = 'insert' | 'update';

/** A wrong guess at VEH_CALL_TYPE could mark a real crash as a test. */
export function requireStatedCallType({
  settings,
  production,
}: Pick<BuildInput, 'settings' | 'production'>): void {
  if (!production || settings.find('callTypeTrue')?.layer !== 'default') return;
  const store = `emsctl profile set ${settings.profileName ?? 'NAME'} ecall.callTypeTrue emergency|test`;
  throw new UsageError(
    'production must state what TRUE means in VEH_CALL_TYPE: a wrong guess could mark a real crash as a test',
    `ask the operator, then store the answer: ${store}`,
  );
}

function checkSize(body: string): Finding[] {
  const { length } = body.replace(/>\s+</g, '><');
  if (length <= WCF_STRING_CHARACTERS) return [];
  const limit =
    length > WCF_MESSAGE_BYTES
      ? `WCF takes ${WCF_MESSAGE_BYTES} bytes by default`
      : `an older WCF takes ${WCF_STRING_CHARACTERS}`;
  const hint = 'send a smaller TSD, or ask the operator for the limit';
  return [warning('ecall/size', `the alert has ${length} characters, and ${limit}`, { hint })];
}

/** Checks an alert, and makes the message that the pipeline sends. */
export function messageOf(
  operation: AlertOperation,
  root: XmlElement,
  { settings }: BuildInput,
  earlier: readonly Finding[],
  body = writeAlert(root),
): Message {
  const alert = new AlertView(root);
  const call = alert.text('status') === 'Actual' ? 'REAL emergency' : 'test call';
  return {
    service: 'ecall',
    operation,
    id: alert.identifier,
    body,
    summary: `SID ${alert.value('TPS_ECALL_SID') ?? 'missing'}, ${call}`,
    findings: [
      ...earlier,
      ...checkRomanianAlert(root, conventionsOf(settings)),
      ...checkSize(body),
    ],
  };
}
