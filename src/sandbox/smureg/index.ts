import { payloadOf } from '../../codecs/soap.js';
import { tryParseXml } from '../../codecs/xml/parse.js';
import { childText, type XmlElement } from '../../codecs/xml/tree.js';
import type { Finding } from '../../core/findings.js';
import { formatUtc } from '../../core/time.js';
import { textAt, type ValueMap } from '../../core/value.js';
import { REPLY_CODES } from '../../services/smureg/catalogue.js';
import { readEventNumber } from '../../services/smureg/event-number.js';
import { REQUESTS, responseName, type OperationName } from '../../services/smureg/model.js';
import { judgeWireRequest, operationOfElement } from '../../services/smureg/read-wire.js';
import { SMUREG_NAMESPACE, SMUREG_PATH } from '../../services/smureg/wire.js';
import { admit, refuseErrors } from '../ehealth/gate.js';
import { createPlatform } from '../ehealth/platform.js';
import { answering, Refusal, SOA_CODES, soaFault } from '../ehealth/soa-fault.js';
import { soapReply } from '../reply.js';
import type {
  SandboxReply,
  SandboxRequest,
  StandIn,
  StandInContext,
  StandInStatus,
} from '../stand-in.js';
import { createInterventions, type Interventions } from './interventions.js';

interface Denial {
  code: string;
  message: string;
}

const ROWS_IN_STATUS = 10;
const BUSINESS_CODES = REPLY_CODES.map(({ code }) => code.replace('smureg:', ''));
const OUTSIDE_BELGIUM = ['smureg/outside-belgium', 'smureg/swapped-coordinates'];

function acknowledge(
  operation: OperationName,
  request: XmlElement | undefined,
  denial?: Denial,
): SandboxReply {
  return soapReply({
    [`ns4:${responseName(REQUESTS[operation])}`]: {
      '@xmlns:ns4': SMUREG_NAMESPACE,
      messageId: childText(request, 'messageId') ?? '',
      acknowledged: String(!denial),
      errorCode: denial?.code,
      errorMessage: denial?.message,
    },
  });
}

function denialOf(findings: readonly Finding[]): Denial | undefined {
  const broken = findings.filter(
    ({ severity, code }) => severity === 'error' || OUTSIDE_BELGIUM.includes(code),
  );
  if (broken.length === 0) return undefined;
  const unmapped = broken.some(({ code }) => code === 'smureg/code-list');
  return {
    code: unmapped ? '200' : '100',
    message: broken.map(({ message }) => message).join('; '),
  };
}

function act(
  operation: OperationName,
  fields: ValueMap,
  interventions: Interventions,
): Denial | undefined {
  const event = readEventNumber(textAt(fields, 'eventNumber') ?? '');
  if (operation === 'alive' || 'hint' in event) return undefined;
  const eventNumber = event.normalised;
  if (operation === 'delete') {
    return interventions.delete(eventNumber) > 0
      ? undefined
      : { code: '100', message: `no alert is stored for event ${eventNumber}` };
  }
  const [unitId, identifier] = [
    textAt(fields, 'unitId') ?? '',
    String(Number(textAt(fields, 'identifier'))),
  ];
  const saved = interventions.save({
    eventNumber,
    unitId,
    identifier,
    fields,
    savedAt: new Date(),
  });
  return saved ? undefined : { code: '300', message: 'SDS already exists' };
}

function statusOf({ all }: Interventions): StandInStatus {
  const stored = all
    .filter(({ deletedAt }) => !deletedAt)
    .map(({ eventNumber, unitId, identifier, savedAt }) => ({
      eventNumber,
      unitId,
      identifier,
      savedAt: formatUtc(savedAt),
    }));
  const rows = stored.slice(-ROWS_IN_STATUS).map((each) => Object.values(each));
  const deleted = all.length - stored.length;
  const table = { headers: ['EVENT', 'UNIT', 'IDENTIFIER', 'SAVED'], rows };
  return {
    sections: [
      {
        title: 'SMUREG',
        rows: [['Interventions', `${stored.length} stored, ${deleted} deleted`]],
        table,
      },
    ],
    data: { interventions: stored, deleted },
  };
}

function injected(code: string, { body }: SandboxRequest): SandboxReply {
  const known = REPLY_CODES.find((entry) => entry.code === `smureg:${code}`);
  if (!known) return soaFault(code);
  const root = tryParseXml(body.toString());
  const request = root && payloadOf(root);
  return acknowledge((request && operationOfElement(request)) ?? 'save', request, {
    code,
    message: known.title,
  });
}

export async function start(context: StandInContext): Promise<StandIn> {
  const platform = await context.shared(createPlatform);
  const interventions = context.shared(createInterventions);
  const log = (text: string): void => context.log(`smureg: ${text}`);

  function answer(incoming: SandboxRequest): SandboxReply {
    const { payload } = admit(incoming, platform, ['central']);
    const operation = operationOfElement(payload);
    if (!operation)
      throw new Refusal('SOA-03005', `${payload.local} is not an operation of SMUREG SDS`);
    const { value, findings } = judgeWireRequest(REQUESTS[operation], payload);
    refuseErrors(
      'SOA-03006',
      findings.filter(({ code }) => code === 'smureg/schema'),
    );
    const denial = denialOf(findings) ?? act(operation, value, interventions);
    log(
      `${operation} ${textAt(value, 'messageId')}: ${denial ? `${denial.code} ${denial.message}` : 'acknowledged'}`,
    );
    return acknowledge(operation, payload, denial);
  }

  return {
    routes: [
      {
        path: SMUREG_PATH,
        handle: (incoming) => answering(log, () => answer(incoming)),
        fail: injected,
      },
    ],
    profiles: {
      sandbox: {
        'smureg.site': 'OVL',
        'smureg.service': '1',
        'smureg.operator': 'system',
        'smureg.cadVersion': '804DC2',
      },
    },
    faultCodes: [...BUSINESS_CODES, ...SOA_CODES],
    status: () => statusOf(interventions),
  };
}
