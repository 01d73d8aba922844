import type { SettingSpec } from '../../core/settings.js';
import { HTTP_SETTINGS, PASSWORD_SETTING } from '../common-settings.js';

export const PROXY_HOST = 'ecall.stsisp.ro';
export const PROXY_PATH = '/eCallProxy.TPSP112/TPSP112.svc';
export const DEFAULT_NAMESPACE = 'http://tempuri.org/';
export const DEFAULT_CONTRACT = 'ITPSP112';

/** What WCF takes by default in a request and, before .NET 4.5, in one string. */
export const WCF_MESSAGE_BYTES = 65_536;
export const WCF_STRING_CHARACTERS = 8192;

/** How to reach the proxy. */
export const PROXY_SETTINGS: readonly SettingSpec[] = [
  ...HTTP_SETTINGS,
  { key: 'user', type: 'text', help: 'the user name that the operator issued' },
  PASSWORD_SETTING,
  {
    key: 'wsdl',
    type: 'path',
    help: "the operator's WSDL, as a file or URL: gives the SOAP names",
  },
  {
    key: 'contract',
    type: 'text',
    default: DEFAULT_CONTRACT,
    advanced: true,
    help: 'without a WSDL: the contract name in the SOAP action',
  },
  {
    key: 'namespace',
    type: 'text',
    default: DEFAULT_NAMESPACE,
    advanced: true,
    help: "without a WSDL: the contract's namespace",
  },
  {
    key: 'soapVersion',
    type: 'choice',
    choices: ['1.1', '1.2'],
    default: '1.1',
    advanced: true,
    help: 'the SOAP version',
  },
];

/** How to write an alert. */
export const ALERT_SETTINGS: readonly SettingSpec[] = [
  {
    key: 'capForm',
    type: 'choice',
    choices: ['romanian', 'oasis'],
    default: 'romanian',
    help: "with the operator's two wrapper elements, or schema-valid CAP 1.2",
  },
  {
    key: 'callTypeTrue',
    type: 'choice',
    choices: ['emergency', 'test'],
    default: 'emergency',
    forReading: true,
    help: 'what TRUE means in VEH_CALL_TYPE; production must state it',
  },
  {
    key: 'directionUnit',
    type: 'choice',
    choices: ['steps', 'degrees'],
    default: 'steps',
    forReading: true,
    help: "the unit of VEH_DIRECTION: the MSD's steps of 2 degrees, or degrees",
  },
];
