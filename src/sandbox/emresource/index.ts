import { divisionInPath } from '../../services/emresource/address.js';
import type { OperationName } from '../../services/emresource/model.js';
import {
  AMBULANCE_PATH,
  GATEWAY_PATH,
  GUIDE_ERROR_CODES,
  HELICOPTER_PATH,
  type GuideError,
} from '../../services/emresource/wire.js';
import { jsonReply, pageReply } from '../reply.js';
import type { SandboxReply, SandboxRequest, StandIn, StandInContext } from '../stand-in.js';
import { Board } from './board.js';
import { countersReply, guideErrorReply } from './replies.js';
import { boardSections } from './status.js';
import { updateAmbulances, updateHelicopters, type Answer } from './updates.js';

const USER = 'sandbox';
/** Has the same password, and is not listed on the interface. */
const UNLISTED_USER = 'unlisted';
const PASSWORD = 'sandbox';
/** The guide does not say which characters are forbidden; those that XML reserves stand in. */
const FORBIDDEN_IN_CREDENTIALS = /[<>&"']/;

const CONTENT_TYPES = { ambulance: 'application/json', helicopter: 'text/xml' };

function operationAt({ url: { pathname } }: SandboxRequest): OperationName | undefined {
  if (pathname.replace(/\/$/, '') === HELICOPTER_PATH) return 'helicopter';
  const inDivision = pathname.startsWith(`${AMBULANCE_PATH}/`) && divisionInPath(pathname);
  return inDivision ? 'ambulance' : undefined;
}

function problemWithCaller({ headers }: SandboxRequest): GuideError | undefined {
  const encoded = /^Basic +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
  const credentials = Buffer.from(encoded, 'base64').toString();
  if (credentials === `${USER}:${PASSWORD}`) return undefined;
  if (credentials === `${UNLISTED_USER}:${PASSWORD}`) return 'not-authorized';
  return FORBIDDEN_IN_CREDENTIALS.test(credentials) ? 'unable-to-process' : 'specify-username';
}

function answer(board: Board, request: SandboxRequest): Answer {
  const operation = operationAt(request);
  if (!operation) {
    return [guideErrorReply('specify-username', false), `nothing is at ${request.url.pathname}`];
  }
  const problem = problemWithCaller(request);
  if (problem) return [guideErrorReply(problem, operation === 'ambulance'), problem];
  if (request.method !== 'POST') return [pageReply(405), 'only POST is answered'];
  const wanted = CONTENT_TYPES[operation];
  if (request.headers['content-type']?.split(';', 1)[0]?.trim().toLowerCase() !== wanted) {
    return [pageReply(415), `the Content-Type must be ${wanted}`];
  }
  return (operation === 'ambulance' ? updateAmbulances : updateHelicopters)(board, request.body);
}

function injected(code: string, request: SandboxRequest): SandboxReply {
  const asJson = operationAt(request) === 'ambulance';
  if (code !== 'resource-failures') return guideErrorReply(code as GuideError, asJson);
  const counters = { resourceFailures: 1, resourceSuccesses: 0 };
  return asJson ? jsonReply(counters) : countersReply(counters);
}

export async function start(context: StandInContext): Promise<StandIn> {
  const board = new Board();
  const handle = (request: SandboxRequest): SandboxReply => {
    const [reply, note] = answer(board, request);
    context.log(`emresource: ${operationAt(request) ?? 'request'}: ${note}`);
    return reply;
  };
  return {
    routes: [{ path: GATEWAY_PATH, andBelow: true, handle, fail: injected }],
    profiles: {
      sandbox: {
        'emresource.endpoint': context.url,
        'emresource.user': USER,
        'emresource.passwordFile': context.pki.writeFile('emresource-password.txt', PASSWORD),
        'emresource.division': 'sandbox',
        'emresource.action': 'sandbox',
        'emresource.ems_id': 'example-ems',
        'emresource.ems_name': 'Example County EMS',
      },
    },
    faultCodes: [...GUIDE_ERROR_CODES, 'resource-failures'],
    status() {
      const view = board.view(new Date());
      const { vehicles, helicopters } = view;
      const rows = [
        ['Ambulances', String(vehicles.length)],
        ['Helicopters', String(helicopters.length)],
      ] as const;
      return {
        sections: [{ title: 'EMResource', rows }, ...boardSections(view)],
        data: { ...view },
      };
    },
  };
}
