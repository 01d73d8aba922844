import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { PROXY_ERRORS } from '../../services/ecall/catalogue/proxy.js';
import { PROXY_PATH } from '../../services/ecall/settings.js';
import { writePrivateFile } from '../../store/files.js';
import { pageReply, xmlReply } from '../reply.js';
import type {
  Route,
  SandboxReply,
  SandboxRequest,
  StandIn,
  StandInContext,
  StandInStatus,
} from '../stand-in.js';
import { ENDPOINTS, type Endpoint } from './endpoints.js';
import { Psap } from './psap.js';
import { admit, faultReply, resultReply } from './wcf.js';
import { metadataOf } from './wsdl.js';

const USER = 'tpsp-sandbox';
const ROWS_IN_STATUS = 10;

const FAULTS = new Map(PROXY_ERRORS.map(({ code, title }) => [code.replace('ecall:', ''), title]));

function statusOf({ cases, unattached, duplicates, refused }: Psap): StandInStatus {
  const all = [...cases.values()];
  const rows = all
    .slice(-ROWS_IN_STATUS)
    .map((each) => [each.incident, each.sid, each.status, each.position, each.messages.length])
    .map((row) => row.map((cell) => String(cell ?? '')));
  const others = `${unattached.length} without a case, ${duplicates} duplicate, ${refused} refused`;
  return {
    sections: [
      {
        title: 'eCall PSAP',
        rows: [
          ['Cases', String(all.length)],
          ['Other alerts', others],
        ],
        table: { headers: ['INCIDENT', 'SID', 'STATUS', 'POSITION', 'MESSAGES'], rows },
      },
    ],
    data: { cases: all, unattached, duplicates, refused },
  };
}

function injected(endpoint: Endpoint, code: string, request: SandboxRequest): SandboxReply {
  if (/^\d+$/.test(code)) return { status: Number(code) };
  if (/^[A-Z]/.test(code)) return faultReply(endpoint, code, FAULTS.get(code) ?? code);
  const admitted = admit(endpoint, request);
  if (!('call' in admitted)) return admitted;
  const empty = admitted.call === endpoint.contract.login || code === 'no-result';
  return resultReply(endpoint, admitted, empty ? '' : 'false');
}

function routeOf(endpoint: Endpoint, psap: Psap, context: StandInContext): Route {
  const log = (text: string): void => context.log(`ecall: ${text}`);
  const isLogin = (request: SandboxRequest): boolean => {
    const admitted = admit(endpoint, request);
    return 'call' in admitted && admitted.call === endpoint.contract.login;
  };

  function answer(request: SandboxRequest): SandboxReply {
    const admitted = admit(endpoint, request);
    if (!('call' in admitted)) {
      log(`refused a request with HTTP ${admitted.status}`);
      return admitted;
    }
    const [first = '', second = ''] = admitted.values;
    if (admitted.call === endpoint.contract.login) {
      const token = psap.logIn(first, second);
      log(`GetAcces ${first}: ${token ? 'token issued' : 'wrong user or password'}`);
      return resultReply(endpoint, admitted, token);
    }
    const { taken, note } = psap.receive(first, second);
    log(`SendData ${taken}: ${note}`);
    const reply = resultReply(endpoint, admitted, String(taken));
    // The real proxy gives no reason, and someone who tests a client wants one.
    return {
      ...reply,
      headers: { ...reply.headers, 'X-Sandbox-Note': note.replace(/[^ -~]/g, '?') },
    };
  }

  return {
    path: endpoint.path,
    handle(request) {
      if (request.method === 'POST') return answer(request);
      const metadata = metadataOf(endpoint, context.url + endpoint.path, request.url.search);
      return metadata === undefined ? pageReply(400) : xmlReply(metadata);
    },
    fail: (code, request) => injected(endpoint, code, request),
    spared: (request) => {
      const { pending } = context.faults;
      return (
        pending.length === 0 ||
        (isLogin(request) && !pending.some(({ code }) => code === 'empty-token'))
      );
    },
  };
}

export function start(context: StandInContext): Promise<StandIn> {
  const password = randomBytes(12).toString('hex');
  const passwordFile = join(context.folder, 'ecall-password.txt');
  writePrivateFile(passwordFile, `${password}\n`);
  const psap = new Psap(USER, password);
  return Promise.resolve({
    routes: ENDPOINTS.map((endpoint) => routeOf(endpoint, psap, context)),
    profiles: {
      sandbox: {
        'ecall.endpoint': context.url + PROXY_PATH,
        'ecall.user': USER,
        'ecall.passwordFile': passwordFile,
        'ecall.sender': 'TPSP_SANDBOX',
        'ecall.tpspCode': 'SBX',
        'ecall.callbackNumber': '+40210000000',
      },
    },
    faultCodes: [...FAULTS.keys()],
    status: () => statusOf(psap),
  });
}
