import { attribute, child, childElements, type XmlElement } from '../../codecs/xml/tree.js';
import { warning, type Finding } from '../../core/findings.js';
import type { Verdict } from '../../core/outcome.js';
import { readStatus, statusMeaning, type Status } from '../ehealth/status.js';
import { BUSINESS_ERRORS, STATUSES } from './errors.js';
import { OPERATIONS, type OperationName } from './protocol.js';
import { LIST_ELEMENTS, readRows } from './rows.js';

const BESIDE_RESULTS = ['Status', 'Request'];

/** A refusal in plain words. Its code is the deepest one that the service gave. */
export function refusalOf({ codes, message, detail }: Status): Verdict {
  const code = codes.at(-1);
  const said = message?.toLowerCase() ?? '';
  const known = BUSINESS_ERRORS.find(({ phrases }) =>
    phrases.some((phrase) => said.includes(phrase.toLowerCase())),
  );
  const general = STATUSES.find((entry) => entry.code === `emsr:${code}`);
  const text = [message ?? general?.title ?? `the status ${codes.join(', ')}`, detail];
  return {
    outcome: 'refused',
    code,
    message: (known?.lead ?? '') + text.filter(Boolean).join(': '),
    hint: (known ?? general)?.action,
    data: { status: codes },
  };
}

function unusable(problem: string): Verdict {
  const hint = 'a search changes nothing, so asking again is harmless; -v shows the reply';
  return { outcome: 'unknown', code: 'emsr/reply', message: `the reply ${problem}`, hint };
}

function checkCorrelation(reply: XmlElement, requestId: string): Finding[] {
  const answered = attribute(reply, 'InResponseTo');
  if (answered === undefined || answered === requestId) return [];
  const hint = 'a gateway may have mixed up two exchanges: check that the result fits the search';
  return [warning('emsr/in-response-to', `the reply is to request ${answered}`, { hint })];
}

/** What a business reply comes to. An accepted search has its rows in `data`. */
export function verdictOnReply(
  operation: OperationName,
  reply: XmlElement,
  requestId: string,
): Verdict {
  const status = readStatus(reply);
  if (!status) return unusable(`is ${reply.local}, and has no status`);
  const meaning = statusMeaning(status);
  if (meaning === 'refusal') return refusalOf(status);
  const expected = `${OPERATIONS[operation].stem}Response`;
  if (meaning === 'success' && reply.local !== expected) {
    return unusable(`is ${reply.local}, not ${expected}`);
  }
  const findings = checkCorrelation(reply, requestId);
  if (operation !== 'sheet') {
    const rows = readRows(operation, reply);
    // Results under a name that we do not know must not pass for no results.
    const unread = childElements(reply).find(({ local }) => !BESIDE_RESULTS.includes(local));
    if (!rows && unread && meaning === 'success') {
      return unusable(`holds ${unread.local}, not ${LIST_ELEMENTS[operation][0]}`);
    }
    return { outcome: 'accepted', data: { rows: rows ?? [] }, findings };
  }
  if (meaning === 'empty') {
    const hint = 'find its team and record number with emsctl emsr sheets';
    return { ...refusalOf({ ...status, message: 'there is no such sheet' }), hint };
  }
  return child(reply, 'Kmehr') ? { outcome: 'accepted', findings } : unusable('holds no sheet');
}
