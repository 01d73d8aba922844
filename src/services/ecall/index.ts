import type { Service } from '../service.js';
import { isCallFields, isMsd, isPlainCap, isProxyCall, isRomanianAlert, isWsdl } from './detect.js';
import { ALERT_SETTINGS, PROXY_HOST, PROXY_PATH, PROXY_SETTINGS } from './settings.js';

export const ecall: Service = {
  name: 'ecall',
  title: 'Romanian eCall 112, from a third-party service provider to the PSAP',
  scopes: ['ecall'],
  settings: [...PROXY_SETTINGS, ...ALERT_SETTINGS],
  presets: [
    {
      name: 'ecall-production',
      help: 'the Romanian 112 proxy for eCall',
      settings: {
        environment: 'production',
        'ecall.endpoint': `https://${PROXY_HOST}${PROXY_PATH}`,
      },
    },
  ],
  productionHosts: [PROXY_HOST],
  kinds: [
    {
      name: 'ecall',
      matches: (document) =>
        isRomanianAlert(document) || isProxyCall(document) || isCallFields(document),
      load: async () => (await import('./alert/examiners.js')).romanianExaminer,
    },
    {
      name: 'cap',
      matches: isPlainCap,
      load: async () => (await import('./alert/examiners.js')).capExaminer,
    },
    {
      name: 'msd',
      matches: isMsd,
      load: async () => (await import('./vehicle/examiner.js')).msdExaminer,
    },
    {
      name: 'wsdl',
      matches: isWsdl,
      load: async () => (await import('./proxy/wsdl-examiner.js')).wsdlExaminer,
    },
  ],
  catalogue: async () => [
    ...(await import('./catalogue/proxy.js')).PROXY_ERRORS,
    ...(await import('./catalogue/findings.js')).FINDINGS,
  ],
  operations: async () => (await import('./operations.js')).OPERATIONS,
  client: async () => (await import('./proxy/client.js')).proxyClient,
};
