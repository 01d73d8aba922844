export const GATEWAY_PATH = '/partnergateway';
export const AMBULANCE_PATH = `${GATEWAY_PATH}/serviceendpoint/UpdateAmbulanceStatus`;
export const HELICOPTER_PATH = `${GATEWAY_PATH}/PartnerEndpoint`;
export const SYSTEM_NAME = 'EMRESOURCE';

export const PRODUCTION_HOST = 'emresource.juvare.com';
export const TEST_HOST = 'emresource.lab.juvare.com';

/** The four error messages in Juvare's guide, by our code: what they say, and what tells them. */
export const GUIDE_ERRORS = {
  'unable-to-process': {
    text: 'EMSystem is unable to process this request',
    phrase: 'unable to process this request',
  },
  'not-authorized': {
    text: 'User is not authorized for the target',
    phrase: 'not authorized for the target',
  },
  'specify-username': {
    text: 'Please specify a username and password following the HTTP Basic Authentication',
    phrase: 'specify a username and password',
  },
  'may-not-update': { text: 'User May Not Update Status', phrase: 'user may not update status' },
} as const;

export type GuideError = keyof typeof GUIDE_ERRORS;

export const GUIDE_ERROR_CODES = Object.keys(GUIDE_ERRORS) as GuideError[];

export function guideErrorIn(text: string): GuideError | undefined {
  const plain = text.toLowerCase().replace(/\s+/g, ' ');
  return GUIDE_ERROR_CODES.find((code) => plain.includes(GUIDE_ERRORS[code].phrase));
}
