import { randomUUID, type X509Certificate } from 'node:crypto';
import { soapEnvelope } from '../../codecs/soap.js';
import { append, declaring } from '../../codecs/xml/build.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../../codecs/xml/write.js';
import { DAY_MS } from '../../core/time.js';
import { commonName } from '../../security/certificates.js';
import { SAML_11_TOKEN } from '../../security/ws-security.js';
import { createSignature, ds, x509Data } from '../../security/xml-signature.js';
import {
  CERTIFIED_NAMESPACE,
  IDENTIFICATION_NAMESPACE,
  identityOf,
  ROLES,
} from '../../services/ehealth/identity.js';
import { STS_PATHS, type StsProtocol } from '../../services/ehealth/settings.js';
import { nameIdentifier, wst } from '../../services/ehealth/sts-messages.js';
import { readStsRequest, type StsRequest } from '../../services/ehealth/sts-request.js';
import { HOLDER_OF_KEY, saml, samlp } from '../../services/ehealth/token.js';
import { verifyEnvelope } from '../../services/ehealth/verify.js';
import { xmlReply } from '../reply.js';
import type { Route, SandboxReply, SandboxRequest, StandIn, StandInContext } from '../stand-in.js';
import { openEnvelope, refuseErrors } from './gate.js';
import { createPlatform, type Platform } from './platform.js';
import { answering, Refusal, SOA_CODES, soaFault } from './soa-fault.js';

const VERSIONS = { MajorVersion: '1', MinorVersion: '1' };
const BACKDATED_MS = 5 * 60_000;

/** A role is certified only for the number and the kind of organisation in the certificate. */
function attributesFor({ claims }: StsRequest, holder: X509Certificate): XmlElement[] {
  const identity = identityOf(holder);
  const own = identity?.role && ROLES[identity.role];
  const recognised = own?.identification.every((name) => claims.get(name) === identity?.number);
  return [...claims].map(([AttributeName, claimed]) => {
    const certified = AttributeName.endsWith(':boolean');
    const AttributeNamespace = certified ? CERTIFIED_NAMESPACE : IDENTIFICATION_NAMESPACE;
    const value = certified ? String(AttributeName === own?.certified && recognised) : claimed;
    return saml.with(
      'Attribute',
      { AttributeName, AttributeNamespace },
      saml('AttributeValue', value),
    );
  });
}

function issue(request: StsRequest, holder: X509Certificate, { sts }: Platform): XmlElement {
  const now = new Date();
  const end = new Date(Math.min(request.until?.getTime() ?? Infinity, now.getTime() + DAY_MS));
  const id = `_${randomUUID().replaceAll('-', '')}`;
  const confirmation = saml(
    'SubjectConfirmation',
    saml('ConfirmationMethod', HOLDER_OF_KEY),
    ds('KeyInfo', x509Data(holder)),
  );
  const element = saml.with(
    'Assertion',
    {
      AssertionID: id,
      IssueInstant: now.toISOString(),
      Issuer: 'urn:be:fgov:ehealth:sts:1_0',
      ...VERSIONS,
    },
    saml.with('Conditions', {
      NotBefore: new Date(now.getTime() - BACKDATED_MS).toISOString(),
      NotOnOrAfter: end.toISOString(),
    }),
    saml.with(
      'AuthenticationStatement',
      {
        AuthenticationInstant: now.toISOString(),
        AuthenticationMethod: 'urn:oasis:names:tc:SAML:1.0:am:X509-PKI',
      },
      saml('Subject', nameIdentifier(holder), confirmation),
    ),
    saml(
      'AttributeStatement',
      saml('Subject', nameIdentifier(holder)),
      attributesFor(request, holder),
    ),
  );
  append(
    element,
    createSignature([{ id, element, enveloped: true }], sts.key, x509Data(sts.certificate)),
  );
  return element;
}

function wrap({ protocol, id }: StsRequest, assertion: XmlElement): XmlElement {
  if (protocol === 'ws-trust') {
    return wst.with(
      'RequestSecurityTokenResponse',
      { Context: id },
      wst('TokenType', SAML_11_TOKEN),
      wst('RequestedSecurityToken', assertion),
    );
  }
  const about = {
    ResponseID: `_${randomUUID()}`,
    InResponseTo: id,
    IssueInstant: new Date().toISOString(),
    ...VERSIONS,
  };
  const status = samlp('Status', samlp.with('StatusCode', { Value: 'samlp:Success' }));
  return declaring(samlp.with('Response', about, status, assertion), saml);
}

export async function start(context: StandInContext): Promise<StandIn> {
  const platform = await context.shared(createPlatform);
  const log = (text: string): void => context.log(`ehealth: ${text}`);
  let tokensIssued = 0;

  function answer(protocol: StsProtocol, incoming: SandboxRequest): SandboxReply {
    const { envelope, payload } = openEnvelope(incoming);
    const { findings, sender, token } = verifyEnvelope(envelope, {
      now: new Date(),
      anchors: platform.authorities,
    });
    const untrusted = findings.find(({ code }) => code === 'signature/untrusted');
    if (untrusted)
      throw new Refusal(
        'SOA-01001',
        `${untrusted.message}; start the sandbox with --trust to use a keystore of your own`,
      );
    refuseErrors('SOA-01001', findings);
    if (!sender || token) throw new Refusal('SOA-01001', 'sign with a BinarySecurityToken');
    const request = readStsRequest(payload);
    if (request?.protocol !== protocol)
      throw new Refusal('SOA-03005', `${payload.local} is not a request of this endpoint`);
    if (request.claims.size === 0) throw new Refusal('SOA-03007', 'no attribute is asked for');
    if (request.holder && !request.holder.raw.equals(sender.raw)) {
      throw new Refusal(
        'SOA-01002',
        'the holder of key must be the certificate that signs the request',
      );
    }
    tokensIssued++;
    log(`issued a token to ${commonName(sender)}`);
    return xmlReply(
      XML_DECLARATION + writeXml(soapEnvelope(wrap(request, issue(request, sender, platform)))),
    );
  }

  const routes = Object.entries(STS_PATHS).map(([protocol, path]): Route => ({
    path,
    handle: (incoming) => answering(log, () => answer(protocol as StsProtocol, incoming)),
    fail: (code) => soaFault(code),
  }));
  const keystores = Object.entries(platform.members).map(
    ([role, { keystore }]) => [role, keystore] as const,
  );
  const sandbox = {
    'ehealth.endpoint': context.url,
    'ehealth.stsEndpoint': context.url,
    'ehealth.keystore': platform.members.central.keystore,
    'ehealth.keystorePasswordFile': context.pki.passwordFile(),
    'ehealth.trust': context.pki.caFile,
    'ehealth.contact': 'operations@sandbox.example',
  };
  return {
    routes,
    profiles: { sandbox },
    faultCodes: SOA_CODES,
    status: () => ({
      sections: [
        {
          title: 'eHealth STS',
          rows: [
            ['Tokens issued', String(tokensIssued)],
            ...keystores.map(([role, path]) => [`Keystore, ${role}`, path] as const),
          ],
        },
      ],
      data: { tokensIssued, keystores: Object.fromEntries(keystores) },
    }),
  };
}
