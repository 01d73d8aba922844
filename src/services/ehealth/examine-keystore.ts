import type { Document } from '../../codecs/document.js';
import { formatDuration } from '../../core/duration.js';
import { error, warning, type Finding } from '../../core/findings.js';
import type { Report, ReportSection } from '../../core/report.js';
import { formatUtc } from '../../core/time.js';
import {
  describeKey,
  issuerName,
  RENEWAL_NOTICE_MS,
  subjectName,
  validityOf,
  validityProblem,
} from '../../security/certificates.js';
import { Keystore, requirePkcs12, type KeystoreEntry } from '../../security/keystore.js';
import { KEYSTORE_PASSWORD } from '../common-settings.js';
import type { ExamineContext, Examiner } from '../service.js';
import { isValidEhp, isValidNihii } from './check-digits.js';
import { identityOf, ROLES } from './identity.js';

/** What is wrong, or soon will be, with the certificate that signs. */
function signerFindings({ certificate }: KeystoreEntry, now: Date): Finding[] {
  const findings: Finding[] = [];
  const hint = "renew it with eHealth's certificate manager";
  const problem = validityProblem(certificate, now);
  const left = validityOf(certificate).to.getTime() - now.getTime();
  if (problem) findings.push(error('ehealth/certificate', `the certificate ${problem}`, { hint }));
  else if (left < RENEWAL_NOTICE_MS) {
    findings.push(
      warning('ehealth/certificate', `the certificate expires in ${formatDuration(left)}`, {
        hint,
      }),
    );
  }
  const identity = identityOf(certificate);
  if (
    identity?.role &&
    !(identity.role === 'central' ? isValidEhp : isValidNihii)(identity.number)
  ) {
    const details = { hint: 'check it against your registration with eHealth' };
    findings.push(
      warning('ehealth/identity', `${identity.number} fails its check digits`, details),
    );
  }
  return findings;
}

function describeEntry({ alias, purpose, certificate }: KeystoreEntry): {
  section: ReportSection;
  data: object;
} {
  const identity = identityOf(certificate);
  const { from, to } = validityOf(certificate);
  const [subject, issuer, key] = [
    subjectName(certificate),
    issuerName(certificate),
    describeKey(certificate),
  ];
  const rows = [
    ['Alias', alias],
    ['Identity', identity && `${identity.type} ${identity.number}`],
    ['Role', identity?.role && ROLES[identity.role].label],
    ['Name', identity ? identity.name : subject],
    ['Application', identity?.applicationId],
    ['Key', key],
    ['Valid', `${formatUtc(from)} to ${formatUtc(to)}`],
    ['Issuer', issuer === subject ? 'the same subject' : issuer],
  ] as const;
  return {
    section: { title: purpose === 'encryption' ? 'Encryption key' : 'Authentication key', rows },
    data: { alias, purpose, ...identity, subject, issuer, key, validFrom: from, validTo: to },
  };
}

async function inspect({ name, bytes }: Document, context: ExamineContext): Promise<Report> {
  requirePkcs12(bytes, name);
  const keystore = await Keystore.open(bytes, await context.secret(KEYSTORE_PASSWORD), name);
  const described = keystore.entries.map(describeEntry);
  const signers = keystore.entries.filter(({ purpose }) => purpose === 'authentication');
  const hint = 'give the keystore that was made with your certificate request';
  return {
    title: `Keystore ${name}`,
    sections: described.map(({ section }) => section),
    data: { entries: described.map(({ data }) => data) },
    findings:
      signers.length === 0
        ? [error('ehealth/schema', 'the keystore holds no signing key', { hint })]
        : signers.flatMap((entry) => signerFindings(entry, context.reading.now)),
  };
}

export const keystoreExaminer: Examiner = {
  validate: async (document, context) => (await inspect(document, context)).findings ?? [],
  inspect,
};
