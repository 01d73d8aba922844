import {
  allElements,
  attribute,
  child,
  childText,
  textOf,
  type XmlElement,
} from '../../codecs/xml/tree.js';

export const STATUS_PREFIX = 'urn:be:fgov:ehealth:2.0:status:';

/** How a business reply of the platform says what became of the request. */
export interface Status {
  /** From level 1 downwards, without their common prefix: `Requester`, `InvalidInput`. */
  codes: string[];
  message?: string;
  detail?: string;
}

/** Undefined when the reply has no status code. */
export function readStatus(reply: XmlElement | undefined): Status | undefined {
  const status = child(reply, 'Status');
  const codes: string[] = [];
  for (let code = child(status, 'StatusCode'); code; code = child(code, 'StatusCode')) {
    codes.push((attribute(code, 'Value') ?? '').trim().replace(STATUS_PREFIX, ''));
  }
  if (!codes[0]) return undefined;
  const detail = child(status, 'StatusDetail');
  const details = detail && allElements(detail).map((element) => textOf(element).trim());
  return {
    codes,
    message: childText(status, 'StatusMessage') || undefined,
    detail: details?.filter(Boolean).join(' ') || undefined,
  };
}

/** `Success` with any other sub-code than `DataNotFound` is a refusal. */
export function statusMeaning({ codes }: Status): 'success' | 'empty' | 'refusal' {
  if (codes[0] !== 'Success') return 'refusal';
  if (codes.length === 1) return 'success';
  return codes.length === 2 && codes[1] === 'DataNotFound' ? 'empty' : 'refusal';
}
