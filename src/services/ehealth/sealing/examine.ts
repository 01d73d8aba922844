import type { Document } from '../../../codecs/document.js';
import { childAt, placeOfName, type XmlElement } from '../../../codecs/xml/tree.js';
import { InvalidInputError } from '../../../core/errors.js';
import { error } from '../../../core/findings.js';
import type { Report, ReportRow } from '../../../core/report.js';
import { formatUtc } from '../../../core/time.js';
import {
  certificateFields,
  commonName,
  describeKey,
  issuerName,
  subjectName,
  validityOf,
} from '../../../security/certificates.js';
import { checkEtk, readEtk, type Etk } from '../../../security/cms/etk.js';
import { describeCertificateId } from '../../../security/cms/structure.js';
import { openOuterLayer, type Trust } from '../../../security/cms/unseal.js';
import type { ExamineContext, Examiner } from '../../service.js';
import { checkOwner, formatOwner, readOwner } from './depot-messages.js';
import { cmsInFile } from './sealed-bytes.js';
import { signerOf } from './signer.js';
import { trustFrom } from './trust.js';

const trustOf = ({ settings, reading }: ExamineContext): Trust =>
  trustFrom(settings, false, reading.now);

/** A report that holds only the reason why there is none, so that the rest of a file is checked. */
function orItsFailure(title: string, report: () => Report): Report {
  try {
    return report();
  } catch (thrown) {
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    return { title, sections: [], data: {}, findings: thrown.findings };
  }
}

/** All that can be known without a key: the outer signature, its signer, and the recipients. */
export function reportOnSealed(bytes: Buffer, context: ExamineContext): Report {
  const title = 'Sealed message';
  return orItsFailure(title, () => {
    const trust = trustOf(context);
    const { signed, envelope, findings, ...layer } = openOuterLayer(bytes, trust);
    const verified = trust.anchors.length > 0;
    const signer = signerOf({ ...layer, verified, signingTime: signed.signingTime });
    const recipients = [
      ...envelope.recipients.map(({ id }) => describeCertificateId(id)),
      ...envelope.otherRecipients,
    ];
    const signature = `${signed.scheme.name}, ${signed.scheme.hash.toUpperCase()}`;
    const cipher = `AES-${envelope.keyBytes * 8}-CBC`;
    const rows: ReportRow[] = [
      ['Sealed by', signer.name],
      ['Signer', verified ? 'verified' : 'unverified: no --trust was given'],
      ['Issuer', issuerName(layer.signer)],
      ['Sealed on', signer.signedAt],
      ['Outer signature', `${signature}: it verifies`],
      ['Sealed for', recipients.join('\n')],
      ['Content', `${envelope.ciphertext.length} bytes, ${cipher}`],
      ['To open it', 'emsctl ehealth unseal FILE --keystore P12'],
    ];
    return {
      title,
      sections: [{ rows }],
      data: { signer, recipients, signature, cipher },
      findings,
    };
  });
}

export function describeEtk(etk: Etk, trust: Trust): Report {
  const { certificate, authority } = etk;
  const findings = checkEtk(etk, trust);
  const { from, to } = validityOf(certificate);
  const doubted = findings.some(({ code }) => /^etk\/(owner|untrusted|validity)$/.test(code));
  const data = {
    owner: commonName(certificate),
    subject: subjectName(certificate),
    serial: String(certificateFields(certificate).serial),
    key: describeKey(certificate),
    validFrom: formatUtc(from),
    validTo: formatUtc(to),
    registeredBy: authority && commonName(authority),
    verified: trust.anchors.length > 0 && !doubted,
  };
  const unverified = doubted ? 'NOT verified' : 'unverified: no --trust was given';
  const rows: ReportRow[] = [
    ['Owner', `${data.owner} (${data.verified ? 'verified' : unverified})`],
    ['Subject', data.subject],
    ['Key', data.key],
    ['Key alias', data.serial],
    ['Valid', `from ${data.validFrom} to ${data.validTo}`],
    ['Registered by', data.registeredBy],
  ];
  return { title: 'Encryption token (ETK)', sections: [{ rows }], data, findings };
}

export function reportOnEtk(bytes: Buffer, context: ExamineContext): Report {
  return orItsFailure('Encryption token (ETK)', () =>
    describeEtk(readEtk(bytes), trustOf(context)),
  );
}

function reportOnEtkRequest(request: XmlElement): Report {
  const owner = readOwner(childAt(request, 'SearchCriteria', 'Identifier'));
  const hint = 'SearchCriteria holds an Identifier with a Type and a Value';
  const nobody = error('etk/identifier', 'the request names nobody', {
    place: placeOfName(request),
    hint,
  });
  return {
    title: 'Request to the ETK depot',
    sections: [{ rows: [['For', formatOwner(owner)]] }],
    data: { ...owner },
    findings: owner.type && owner.value ? checkOwner(owner) : [nobody],
  };
}

function examinerOf(wanted: 'sealed' | 'etk', report: typeof reportOnEtk): Examiner {
  const inspect = async (document: Document, context: ExamineContext): Promise<Report> =>
    document.format === 'xml' && document.payload.local === 'GetEtkRequest'
      ? reportOnEtkRequest(document.payload)
      : report(await cmsInFile(wanted, document.name, document.bytes), context);
  return {
    validate: async (document, context) => (await inspect(document, context)).findings ?? [],
    inspect: async (document, context) => {
      const found = await inspect(document, context);
      if (found.sections.length === 0) throw new InvalidInputError(found.findings ?? []);
      return found;
    },
  };
}

export const sealedExaminer = examinerOf('sealed', reportOnSealed);
export const etkExaminer = examinerOf('etk', reportOnEtk);
