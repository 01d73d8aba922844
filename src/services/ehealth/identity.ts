import type { X509Certificate } from 'node:crypto';
import { subjectParts } from '../../security/certificates.js';

export type Role = 'central' | 'hospital' | 'ambulance';

/** Who calls: what a token is asked for. */
export interface Caller {
  role: Role;
  number: string;
}

/** What an eHealth certificate's subject says. */
export interface CertificateIdentity {
  /** Such as `NIHII-HOSPITAL` or `EHP`. */
  type: string;
  number: string;
  applicationId?: string;
  name?: string;
  role?: Role;
}

export const IDENTIFICATION_NAMESPACE = 'urn:be:fgov:identification-namespace';
export const CERTIFIED_NAMESPACE = 'urn:be:fgov:certified-namespace:ehealth';

export interface RoleAttributes {
  label: string;
  /** Sent with the caller's number. */
  identification: readonly [string, string];
  /** True in the token when eHealth recognises the caller in this role. */
  certified: string;
}

function attributes(
  label: string,
  holder: string,
  own: string,
  recognised: string,
): RoleAttributes {
  const urn = 'urn:be:fgov:ehealth:1.0';
  return {
    label,
    identification: [`${urn}:certificateholder:${holder}`, `${urn}:${own}`],
    certified: `${urn}:certificateholder:${holder}:${recognised}:boolean`,
  };
}

export const ROLES: Readonly<Record<Role, RoleAttributes>> = {
  central: attributes(
    '100/112 central',
    'organization:ehp-number',
    '100central:ehp-number',
    'recognised100central',
  ),
  hospital: attributes(
    'hospital',
    'hospital:nihii-number',
    'hospital:nihii-number',
    'recognisedhospital',
  ),
  ambulance: attributes(
    'ambulance service',
    'ambulanceservice:nihii-number',
    'ambulanceservice:nihii-number',
    'recognisedambulanceservice',
  ),
};

export const ROLE_NAMES = Object.keys(ROLES) as Role[];

export const describeCaller = ({ role, number }: Caller): string =>
  `${ROLES[role].label} ${number}`;

function roleOfType(type: string): Role | undefined {
  if (type === 'NIHII-HOSPITAL') return 'hospital';
  if (type === 'NIHII-AMBU_SERVICE') return 'ambulance';
  return /^EHP(-|$)/.test(type) ? 'central' : undefined;
}

/** Older certificates order their units differently, so each is known by its shape. */
export function identityOf(certificate: X509Certificate): CertificateIdentity | undefined {
  const parts = subjectParts(certificate);
  const units = parts.filter(([type]) => type === 'OU').map(([, value]) => value);
  const common = parts.find(([type]) => type === 'CN')?.[1] ?? '';
  const typed = /^([A-Z][A-Z_-]*)=(\d+)(?:, *([\w-]+))?$/;
  const [, type, number] = typed.exec(units.find((unit) => typed.test(unit)) ?? common) ?? [];
  if (!type || !number) return undefined;
  const applicationId = typed.exec(common)?.[3];
  const name = units.find(
    (unit) => !typed.test(unit) && unit !== applicationId && !/^eHealth-platform/i.test(unit),
  );
  return { type, number, applicationId, name, role: roleOfType(type) };
}
