import type { CatalogueEntry } from '../../core/catalogue.js';

const NEVER = 'No: the same message gets the same answer.';
const NEW_TOKEN = 'Once, with a new token. emsctl does that by itself.';

const entry = (
  code: string,
  title: string,
  meaning: string,
  action: string,
  retry: string,
  ...phrases: string[]
): CatalogueEntry => ({
  code: `SOA-${code}`,
  title,
  meaning,
  action,
  retry,
  phrases: [title, ...phrases],
});

/** The faults that the platform raises in front of every one of its services. */
export const SOA_CATALOGUE: readonly CatalogueEntry[] = [
  entry(
    '00001',
    'Internal error',
    'The service failed and says no more.',
    "Try later; if it lasts, give the fault's id to eHealth's service desk.",
    'For SMUREG, yes: emsctl retries with back-off. For EMSR, no.',
    'service error',
  ),
  entry(
    '01001',
    'Not authenticated',
    'The platform could not tell who is calling: the token, a signature or the one-minute timestamp did not hold.',
    "Check this machine's clock, and that the keystore belongs to this environment.",
    NEW_TOKEN,
    'service call not authenticated',
  ),
  entry(
    '01002',
    'Not authorized',
    'The platform knows the caller, who may not use this service.',
    "Check the keystore's role with emsctl ehealth token, and that eHealth opened the service to you.",
    NEW_TOKEN,
    'service call not authorized',
  ),
  entry(
    '02001',
    'Service not available',
    'The service behind the platform is down.',
    "Try later; if it lasts, tell eHealth's service desk.",
    'For SMUREG, yes: emsctl retries with back-off. For EMSR, no.',
    'service is not available',
  ),
  entry(
    '02002',
    'Service temporarily not available',
    'The service is down for a short while.',
    'Send again later.',
    'Yes: emsctl retries with back-off.',
    'please try later',
  ),
  entry(
    '03001',
    'Malformed message',
    'Something in the content is wrong, and the platform does not say what.',
    'Find it with emsctl validate.',
    NEVER,
  ),
  entry(
    '03002',
    'Message must be SOAP',
    'The request is not a SOAP 1.1 envelope.',
    'Wrap the message in a SOAP 1.1 envelope.',
    NEVER,
  ),
  entry(
    '03003',
    'Message must contain SOAP body',
    'The envelope has no Body, or an empty one.',
    'Put the request inside soap:Body.',
    NEVER,
  ),
  entry(
    '03004',
    'WS-I compliance failure',
    'The request breaks the WS-I Basic Profile, for instance by an unquoted SOAPAction or two elements in its body.',
    'Compare yours with what --dry-run --wire and -v show.',
    NEVER,
  ),
  entry(
    '03005',
    'WSDL compliance failure',
    "The body's element or the SOAPAction is not an operation of this endpoint.",
    "Check the endpoint's path, and try the WSDL's own action with --soap-action.",
    NEVER,
  ),
  entry(
    '03006',
    'XSD compliance failure',
    "The body breaks the service's schema: an element is missing, unknown, out of order or of the wrong type.",
    'Find it with emsctl validate.',
    NEVER,
  ),
  entry(
    '03007',
    'Message content validation failure',
    "The body fits the schema, but a field's format or a check between fields failed.",
    'Find it with emsctl validate.',
    NEVER,
  ),
];
