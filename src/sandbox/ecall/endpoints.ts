import type { SoapVersion } from '../../codecs/soap.js';
import { contractByConvention, type ProxyContract } from '../../services/ecall/proxy/contract.js';
import { DEFAULT_CONTRACT, DEFAULT_NAMESPACE, PROXY_PATH } from '../../services/ecall/settings.js';

export interface Endpoint {
  path: string;
  namespace: string;
  contractName: string;
  contract: ProxyContract;
}

function endpoint(
  path: string,
  namespace: string,
  contractName: string,
  version: SoapVersion,
): Endpoint {
  return {
    path,
    namespace,
    contractName,
    contract: contractByConvention(namespace, contractName, version),
  };
}

/** The real names are not public, so the second endpoint differs in all that a WSDL can change. */
export const ENDPOINTS: readonly Endpoint[] = [
  endpoint(PROXY_PATH, DEFAULT_NAMESPACE, DEFAULT_CONTRACT, '1.1'),
  endpoint(`${PROXY_PATH}/ws`, 'http://psap.example/ecall/', 'IProxy', '1.2'),
];
