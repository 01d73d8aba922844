import { readFault } from '../../codecs/soap.js';
import { attribute, childElements, childText, type XmlElement } from '../../codecs/xml/tree.js';
import type { Verdict } from '../../core/outcome.js';
import { SOA_CATALOGUE } from './soa-catalogue.js';

/** A SOAP fault with the platform's SystemError or BusinessError, where it has one. */
export interface PlatformFault {
  code: string;
  message: string;
  /** What the service desk traces the call by. */
  id?: string;
  origin?: string;
  retry?: boolean;
  contact?: string;
  environment?: string;
}

export const TOKEN_FAULTS = ['SOA-01001', 'SOA-01002'];

export function readPlatformFault(payload: XmlElement | undefined): PlatformFault | undefined {
  const isError = ({ local }: XmlElement): boolean => /^(System|Business)Error$/.test(local);
  const fault = readFault(payload);
  const detail = payload && isError(payload) ? payload : childElements(fault?.detail).find(isError);
  if (!fault && !detail) return undefined;
  const stated = childText(detail, 'Code') || /SOA-\d{5}/i.exec(fault?.reason ?? '')?.[0];
  const code = stated?.replace(/^soa-/i, 'SOA-') ?? (fault?.code || 'Fault');
  const reason = fault?.reason.replace(/^SOA-\d{5}[:\s-]*/i, '');
  const title = SOA_CATALOGUE.find((entry) => entry.code === code)?.title;
  const retry = childText(detail, 'Retry');
  return {
    code,
    message: childText(detail, 'Message') || reason || title || 'the service gave no reason',
    id: attribute(detail, 'Id'),
    origin: childText(detail, 'Origin'),
    retry: retry ? /^(true|1)$/i.test(retry) : undefined,
    contact: childText(detail, 'Contact'),
    environment: childText(detail, 'Environment'),
  };
}

/** `retryable` is the service's own table; a Retry element in the fault wins over it. */
export function verdictOnFault(fault: PlatformFault, retryable: readonly string[]): Verdict {
  const { code, message, id, origin, contact, environment } = fault;
  const hint = SOA_CATALOGUE.find((entry) => entry.code === code)?.action;
  const about = { code, message, hint, data: { faultId: id, origin, contact, environment } };
  if (TOKEN_FAULTS.includes(code)) return { ...about, outcome: 'unauthenticated' };
  if (fault.retry ?? retryable.includes(code))
    return { ...about, outcome: 'undelivered', retry: 'backoff' };
  return { ...about, outcome: 'refused' };
}
