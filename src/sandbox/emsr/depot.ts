import { randomUUID } from 'node:crypto';
import { childAt } from '../../codecs/xml/tree.js';
import { lazy } from '../../core/lazy.js';
import { writeEtk } from '../../security/cms/etk.js';
import { depot, formatOwner, readOwner } from '../../services/ehealth/sealing/depot-messages.js';
import { DEPOT_PATH } from '../../services/ehealth/sealing/settings.js';
import { openEnvelope } from '../ehealth/gate.js';
import type { Platform } from '../ehealth/platform.js';
import { answering, Refusal } from '../ehealth/soa-fault.js';
import { soapReply, type XmlObject } from '../reply.js';
import type { Route, SandboxReply, SandboxRequest, StandInContext } from '../stand-in.js';

const KNOWN_TYPE = /^(NIHII(-.+)?|EHP(-.+)?|CBE|SSIN)$/;

/** The ETK depot. It takes no token, and has the ETKs of the sandbox's own organisations. */
export function depotRoute({ pki, log }: StandInContext, { members }: Platform): Route {
  const authority = lazy(() =>
    pki.issue({ subject: [['CN', 'ETK-RA']], usages: ['digitalSignature', 'nonRepudiation'] }),
  );

  async function answer(incoming: SandboxRequest): Promise<SandboxReply> {
    const { payload } = openEnvelope(incoming);
    const identifier = childAt(payload, 'SearchCriteria', 'Identifier');
    if (payload.local !== 'GetEtkRequest' || payload.uri !== depot.uri || !identifier) {
      throw new Refusal('SOA-03006', 'it takes a GetEtkRequest with an Identifier');
    }
    const owner = readOwner(identifier);
    const { type, value, application } = owner;
    const respond = (code: string, message: string, content: XmlObject): SandboxReply => {
      log(`etk depot: ${formatOwner(owner)}: ${code}`);
      return soapReply({
        'e:GetEtkResponse': {
          '@xmlns:e': depot.uri,
          '@xmlns:c': 'urn:be:fgov:ehealth:commons:1_0:core',
          '@Id': `_${randomUUID()}`,
          'c:Status': { Code: code, Message: { '@Lang': 'EN', '#': message } },
          'e:GivenSearchCriteria': {
            'e:Identifier': { 'e:Type': type, 'e:Value': value, 'e:ApplicationID': application },
          },
          ...content,
        },
      });
    };
    const refuse = (code: string, message: string): SandboxReply =>
      respond(code, message, { 'e:Error': { 'e:Code': code, 'e:Message': message } });

    if (!KNOWN_TYPE.test(type)) return refuse('400', 'Unknown identifier type');
    const member = Object.values(members).find(
      ({ organisation: own }) =>
        own.type === type && own.number === value && own.applicationId === application,
    );
    if (!member?.encryption) return refuse('404', 'No ETK matches the identifier');
    const etk = writeEtk(member.encryption.certificate, member.authentication, await authority());
    return respond('200', 'OK', { 'e:ETK': etk.toString('base64') });
  }

  return {
    path: DEPOT_PATH,
    handle: (incoming) =>
      answering(
        (text) => log(`etk depot: ${text}`),
        () => answer(incoming),
      ),
    // A fault that is meant for a request for a sheet must not be spent on its token.
    spared: () => true,
  };
}
