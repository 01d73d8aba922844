import type { Document } from '../../codecs/document.js';
import { InvalidInputError } from '../../core/errors.js';
import { error, type Finding } from '../../core/findings.js';
import type { Report } from '../../core/report.js';
import { formatUtc } from '../../core/time.js';
import { commonName, readCertificates } from '../../security/certificates.js';
import type { ExamineContext, Examiner } from '../service.js';
import { describeCaller } from './identity.js';
import { samlRefusal } from './sts-messages.js';
import { readStsRequest, type StsRequest } from './sts-request.js';
import { attributeSection, tokenSections, tokenToJson } from './token-report.js';
import { callerIn, certificationFindings, findToken } from './token.js';
import { verifyDocument, type Judging } from './verify.js';

export function judgingFrom({
  settings,
  reading,
}: Pick<ExamineContext, 'settings' | 'reading'>): Judging {
  const trust = settings.text('trust');
  return {
    now: reading.now,
    anchors: trust ? readCertificates(trust, 'the trust file') : undefined,
  };
}

const noToken = (why = ''): Finding =>
  error('token/structure', `there is no SAML 1.1 assertion in it${why}`, {
    hint: 'save one with: emsctl ehealth token --out FILE',
  });

function requestFindings({ claims, holder }: StsRequest): Finding[] {
  const lacking = [
    !callerIn(claims) && "the caller's number",
    !holder && "the holder's certificate",
  ];
  return lacking.flatMap((what) =>
    what
      ? [
          error('ehealth/schema', `the request lacks ${what}`, {
            hint: 'compare it with: emsctl ehealth token --dry-run',
          }),
        ]
      : [],
  );
}

function requestReport(request: StsRequest): Report {
  const { protocol, claims, holder, until } = request;
  const caller = callerIn(claims);
  const rows = [
    ['Caller', caller && describeCaller(caller)],
    ['Holder of key', holder && commonName(holder)],
    ['Wanted until', until && formatUtc(until)],
  ] as const;
  return {
    title: `Token request (${protocol === 'saml11' ? 'SAML 1.1' : 'WS-Trust'})`,
    sections: [{ rows }, attributeSection(claims, 'Attributes asked for')],
    data: { protocol, ...caller, until, attributes: Object.fromEntries(claims) },
    findings: requestFindings(request),
  };
}

function examine(document: Document, context: ExamineContext): Report {
  if (document.format !== 'xml') throw new InvalidInputError(noToken());
  const request = readStsRequest(document.payload);
  if (request) return requestReport(request);
  const refusal = samlRefusal(document.payload);
  if (refusal) {
    const rows = [
      ['Status', refusal.code],
      ['Message', refusal.message],
    ] as const;
    return {
      title: 'Refusal by the STS',
      sections: [{ rows }],
      data: refusal,
      findings: [noToken(': the STS refused')],
    };
  }
  const token = findToken(document.root);
  if (!token) throw new InvalidInputError(noToken());
  return {
    title: 'SAML token',
    sections: tokenSections(token, context.reading.now),
    data: tokenToJson(token),
    findings: [
      ...verifyDocument(token.element, judgingFrom(context)).findings,
      ...certificationFindings(token),
    ],
  };
}

export const tokenExaminer: Examiner = {
  validate: (document, context) => examine(document, context).findings ?? [],
  inspect: examine,
};
