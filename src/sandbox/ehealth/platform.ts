import type { X509Certificate } from 'node:crypto';
import { certificateFields, readCertificates, type NamePart } from '../../security/certificates.js';
import type { Credential } from '../../security/keystore.js';
import type { StandInContext } from '../stand-in.js';

export interface Organisation {
  type: string;
  number: string;
  name: string;
  applicationId?: string;
}

/** Invented, with valid check digits. */
export const ORGANISATIONS = {
  central: { type: 'EHP', number: '1990999036', name: 'SANDBOX CENTRAL' },
  hospital: { type: 'NIHII-HOSPITAL', number: '71999140', name: 'SANDBOX HOSPITAL' },
  ambulance: { type: 'NIHII-AMBU_SERVICE', number: '79999165', name: 'SANDBOX AMBULANCE SERVICE' },
} as const satisfies Record<string, Organisation>;

const STS: Organisation = {
  type: 'EHP',
  number: '1990999135',
  name: 'SANDBOX PLATFORM',
  applicationId: 'STS',
};

export interface Member {
  organisation: Organisation;
  authentication: Credential;
  /** Issued by the authentication key, as eHealth's are. Only those who receive sheets have one. */
  encryption?: Credential;
  keystore: string;
}

/** What the eHealth stand-ins have in common. Get it with `context.shared(createPlatform)`. */
export interface Platform {
  sts: Credential;
  /** The authorities whose certificates the STS takes: the sandbox's own, and those of `--trust`. */
  authorities: X509Certificate[];
  members: Record<keyof typeof ORGANISATIONS, Member>;
}

function subjectOf({ type, number, name, applicationId }: Organisation): NamePart[] {
  const id = `${type}=${number}`;
  const units = ['eHealth-platform Belgium', name, id, ...(applicationId ? [applicationId] : [])];
  return [
    ['CN', applicationId ? `${id}, ${applicationId}` : id],
    ...units.map((unit): NamePart => ['OU', unit]),
    ['O', 'Federal Government'],
    ['C', 'BE'],
  ];
}

export function issueAuthentication(
  { pki }: StandInContext,
  organisation: Organisation,
): Promise<Credential> {
  return pki.issue({
    subject: subjectOf(organisation),
    usages: ['digitalSignature', 'nonRepudiation', 'keyEncipherment'],
  });
}

async function enrol(context: StandInContext, role: keyof typeof ORGANISATIONS): Promise<Member> {
  const organisation = ORGANISATIONS[role];
  const issuer = issueAuthentication(context, organisation);
  const usages = ['keyEncipherment', 'dataEncipherment'] as const;
  const issued =
    role === 'central'
      ? undefined
      : await context.pki.issue({ subject: subjectOf(organisation), usages, issuer });
  const encryption = issued && { ...issued, issuers: [] };
  const authentication = await issuer;
  const keystore = context.pki.writeKeystore(`${role}.p12`, {
    authentication,
    ...(encryption && { [String(certificateFields(encryption.certificate).serial)]: encryption }),
  });
  return { organisation, authentication, encryption, keystore };
}

export async function createPlatform(context: StandInContext): Promise<Platform> {
  const { trust } = context.flags;
  const trusted = typeof trust === 'string' ? readCertificates(trust, 'the trust file') : [];
  const [authority, sts, central, hospital, ambulance] = await Promise.all([
    context.pki.authority,
    issueAuthentication(context, STS),
    enrol(context, 'central'),
    enrol(context, 'hospital'),
    enrol(context, 'ambulance'),
  ]);
  return {
    sts,
    authorities: [authority.certificate, ...trusted],
    members: { central, hospital, ambulance },
  };
}
