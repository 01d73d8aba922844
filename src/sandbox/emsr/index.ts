import { payloadOf } from '../../codecs/soap.js';
import { tryParseXml } from '../../codecs/xml/parse.js';
import { textOf } from '../../codecs/xml/tree.js';
import { lazy } from '../../core/lazy.js';
import { describeCaller } from '../../services/ehealth/identity.js';
import { BUSINESS_ERRORS } from '../../services/emsr/errors.js';
import { EMSR_PATH, operationOf } from '../../services/emsr/protocol.js';
import { readRequest } from '../../services/emsr/read-request.js';
import { admit, refuseErrors } from '../ehealth/gate.js';
import {
  createPlatform,
  issueAuthentication,
  ORGANISATIONS,
  type Member,
  type Platform,
} from '../ehealth/platform.js';
import { answering, Refusal, SOA_CODES, soaFault } from '../ehealth/soa-fault.js';
import { createInterventions } from '../smureg/interventions.js';
import type {
  SandboxReply,
  SandboxRequest,
  StandIn,
  StandInContext,
  StandInStatus,
} from '../stand-in.js';
import { answerOf, consult, NOTHING, type Registry } from './consultation.js';
import { depotRoute } from './depot.js';
import { withInterventions } from './from-smureg.js';
import { inventRecords } from './invented.js';
import type { Records } from './records.js';
import { respond, type Answer } from './responses.js';

const REGISTRY = {
  type: 'EHP',
  number: '1990999135',
  name: 'SANDBOX PLATFORM',
  applicationId: 'EMSR',
};
const CALLERS_FAULT = ['InvalidInput', 'MissingInput', 'RequestDenied', 'RequestUnsupported'];

/** What `sandbox fault` can ask for, besides the platform's faults. */
const INJECTABLE = new Map<string, Answer>([
  ['DataNotFound', NOTHING],
  ['Responder', { status: ['Responder'] }],
  ['Intermediate', { status: ['Responder', 'Intermediate'] }],
  ['success-invalid-input', { status: ['Success', 'InvalidInput'], message: 'Validation error' }],
  ...CALLERS_FAULT.map((code) => [code, { status: ['Requester', code] }] as const),
  ...BUSINESS_ERRORS.map((each) => [each.code.replace('emsr:', ''), answerOf(each)] as const),
]);

function injected(code: string, { body }: SandboxRequest): SandboxReply {
  const answer = INJECTABLE.get(code);
  if (!answer) return soaFault(code);
  const root = tryParseXml(body.toString());
  const request = root && payloadOf(root);
  return respond(operationOf(request?.local ?? '', 'Request') ?? 'sheets', request, answer);
}

function statusOf(records: Records): StandInStatus {
  const sheets = records.sheets.filter(({ deleted }) => !deleted).length;
  const sds = records.sds.filter(({ deleted }) => !deleted).length;
  const rows = [
    ['Holds', `${sheets} invented sheets and ${sds} SDS records`],
    ['Try', 'emsctl emsr sheet --team TESTAM101 --record TEST0001'],
  ] as const;
  return { sections: [{ title: 'EMSR', rows }], data: { sheets, sds } };
}

/** `sandbox` consults as the ambulance service; the other two are one caller for every command. */
function profilesOf({ url, pki }: StandInContext, { members }: Platform): StandIn['profiles'] {
  const as = ({ keystore }: Member): Record<string, string> => ({
    'ehealth.endpoint': url,
    'ehealth.stsEndpoint': url,
    'ehealth.etkEndpoint': url,
    'ehealth.keystore': keystore,
    'ehealth.keystorePasswordFile': pki.passwordFile(),
    'ehealth.trust': pki.caFile,
    'ehealth.contact': 'operations@sandbox.example',
  });
  return {
    sandbox: { 'emsr.keystore': members.ambulance.keystore, 'ehealth.etkEndpoint': url },
    'sandbox-ambulance': as(members.ambulance),
    'sandbox-hospital': as(members.hospital),
  };
}

export async function start(context: StandInContext): Promise<StandIn> {
  const platform = await context.shared(createPlatform);
  const interventions = context.shared(createInterventions);
  const log = (text: string): void => context.log(`emsr: ${text}`);
  const [started, hospital] = [new Date(), ORGANISATIONS.hospital.number];
  const invented = lazy(() => inventRecords(started, hospital));
  const registry: Registry = {
    records: () => withInterventions(invented(), interventions.all, hospital),
    credential: lazy(() => issueAuthentication(context, REGISTRY)),
    authorities: platform.authorities,
  };

  async function answer(incoming: SandboxRequest): Promise<SandboxReply> {
    const { payload, caller } = admit(incoming, platform, ['ambulance', 'hospital']);
    const operation = operationOf(payload.local, 'Request');
    if (!operation) {
      throw new Refusal('SOA-03005', `${payload.local} is not an operation of EMSR Consultation`);
    }
    const { search, etk, findings } = readRequest(operation, payload);
    refuseErrors('SOA-03006', findings);
    const token = Buffer.from(etk ? textOf(etk) : '', 'base64');
    const given = await consult({ operation, search, etk: token, caller }, registry);
    log(`${operation} for ${describeCaller(caller)}: ${given.status.join(', ')}`);
    return respond(operation, payload, given);
  }

  return {
    routes: [
      {
        path: EMSR_PATH,
        handle: (incoming) => answering(log, () => answer(incoming)),
        fail: injected,
      },
      depotRoute(context, platform),
    ],
    profiles: profilesOf(context, platform),
    faultCodes: [...INJECTABLE.keys(), ...SOA_CODES],
    status: () => statusOf(registry.records()),
  };
}
