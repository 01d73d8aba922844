import type { SoapVersion } from '../../../codecs/soap.js';
import type { ElementName, WsdlPort } from '../../../codecs/wsdl.js';
import { UsageError } from '../../../core/errors.js';
import { listOf, looseKey } from '../../../core/words.js';

/** One of the proxy's two calls. Each takes two strings. */
export interface ProxyCall {
  action: string;
  element: ElementName;
  /** In the order they must be written, each with the index of the argument it takes. */
  parameters: readonly (ElementName & { argument: number })[];
  /** The element that holds the answer. */
  result: string;
}

export interface ProxyContract {
  soapVersion: SoapVersion;
  addressing: boolean;
  login: ProxyCall;
  send: ProxyCall;
}

// The single s is the operator's spelling.
export const LOGIN = { name: 'GetAcces', parameters: ['User', 'Password'] } as const;
export const SEND = { name: 'SendData', parameters: ['Token', 'Event_CAP'] } as const;

type Signature = typeof LOGIN | typeof SEND;

/** The names that WCF gives a contract when its author changes nothing. */
export function contractByConvention(
  uri: string,
  contract: string,
  soapVersion: SoapVersion,
): ProxyContract {
  const call = ({ name, parameters }: Signature): ProxyCall => ({
    action: `${uri.replace(/\/?$/, '/')}${contract}/${name}`,
    element: { local: name, uri },
    parameters: parameters.map((local, argument) => ({ local, uri, argument })),
    result: `${name}Result`,
  });
  return { soapVersion, addressing: soapVersion === '1.2', login: call(LOGIN), send: call(SEND) };
}

function callIn(port: WsdlPort, { name, parameters }: Signature): ProxyCall | undefined {
  const spellings = name === LOGIN.name ? ['getacces', 'getaccess'] : ['senddata'];
  const operation = port.operations.find((each) => spellings.includes(looseKey(each.name)));
  const request = operation?.request;
  if (!operation || request?.children.length !== 2) return undefined;
  const swapped = looseKey(request.children[0]?.local ?? '') === looseKey(parameters[1]);
  return {
    action: operation.action,
    element: request,
    parameters: request.children.map((each, index) => ({
      ...each,
      argument: swapped ? 1 - index : index,
    })),
    result: operation.response?.children[0]?.local ?? `${operation.name}Result`,
  };
}

/** The contract of the first port that a plain client can call, in the SOAP version wanted. */
export function contractFromPorts(ports: readonly WsdlPort[], wanted?: SoapVersion): ProxyContract {
  const offers = ports.flatMap((port) => {
    const [login, send] = [callIn(port, LOGIN), callIn(port, SEND)];
    return login && send ? [{ ...port, login, send }] : [];
  });
  if (offers.length === 0) {
    const names = [...new Set(ports.flatMap((port) => port.operations.map(({ name }) => name)))];
    throw new UsageError(
      `the WSDL has no ${LOGIN.name} and ${SEND.name} with two parameters each`,
      names.length > 0
        ? `it describes another service, with ${listOf(names, 'and')}`
        : 'give the part that holds the service element',
    );
  }
  const callable = offers.filter((offer) => !offer.messageSecurity);
  const chosen = callable.find((offer) => offer.soapVersion === (wanted ?? offer.soapVersion));
  if (chosen) return chosen;
  if (callable.length > 0) {
    throw new UsageError(
      `the WSDL has no SOAP ${wanted} port`,
      'leave out the soapVersion setting',
    );
  }
  throw new UsageError(
    'the WSDL asks for message-level security, which emsctl does not speak',
    'ask the operator for an endpoint that is secured by TLS alone',
  );
}
