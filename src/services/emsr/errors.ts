import { entriesFrom, type CatalogueEntry } from '../../core/catalogue.js';

const NO = 'No: the same request gets the same answer.';
const LATER = 'Once, later, by hand. emsctl never repeats it.';

/** The status codes of a business reply: the three of level 1, then those of level 2. */
export const STATUSES: readonly CatalogueEntry[] = entriesFrom([
  [
    'emsr:Success',
    'Completed',
    'The request was handled. With DataNotFound below it nothing matched; with any other code below it, such as InvalidInput, it was refused all the same.',
    'read the level 2 code, if there is one',
  ],
  [
    'emsr:Requester',
    'Refused because of the request',
    'The service puts the cause with the caller.',
    'read the level 2 code and the message, and change the request',
    NO,
  ],
  [
    'emsr:Responder',
    'Failed inside the service',
    'The service puts the cause with itself.',
    'see status.ehealth.fgov.be, and contact the eHealth service desk if it lasts',
    LATER,
  ],
  [
    'emsr:DataNotFound',
    'No results for the request',
    'Nothing that you may see matches. An empty search is exit 0; a sheet that is not there is exit 3.',
    'use fewer or other criteria; emsctl emsr sheets lists team and record numbers',
    NO,
  ],
  [
    'emsr:InvalidInput',
    'Invalid input',
    'A value is wrong. This is a refusal even when level 1 says Success.',
    'correct the value that the message names',
    NO,
  ],
  [
    'emsr:MissingInput',
    'Missing input',
    'The request lacks a value that this search needs.',
    'add the value that the message names',
    NO,
  ],
  [
    'emsr:RequestDenied',
    'Request denied',
    'Your organisation may not see this, or the team and mission are not known together. A hospital sees the patients brought to it, and has no access to SDS data.',
    'check the team and the number, and whose keystore is in use',
    NO,
  ],
  [
    'emsr:RequestUnsupported',
    'Request not supported',
    'This version of the service does not offer the operation or the search.',
    'check the endpoint, and whether it should end in /v2',
    NO,
  ],
  ...['Intermediate', 'Indeterminate'].map(
    (code) =>
      [
        `emsr:${code}`,
        'Unknown error',
        'The service gives no cause. Its cookbook writes Intermediate; the wire may well say Indeterminate.',
        "contact the eHealth service desk with the request's Id and time",
        LATER,
      ] as const,
  ),
]);

export interface BusinessError extends CatalogueEntry {
  status: readonly string[];
  /** The first is the service's own message, whole. */
  phrases: readonly [string, ...string[]];
  /** Put before the service's message where that misleads. */
  lead?: string;
}

const INVALID = ['Requester', 'InvalidInput'];

export const NEGATIVE_OFFSET: BusinessError = {
  code: 'emsr:offset-negative',
  status: INVALID,
  phrases: ['The Offset attribute cannot be negative'],
  title: 'The offset is negative',
  meaning: 'Offset counts the results to skip. It starts at 0 and may exceed MaxElements.',
  action: 'give --offset 0 or more',
  retry: NO,
};

export const PAGE_TOO_LARGE: BusinessError = {
  code: 'emsr:max-too-high',
  status: INVALID,
  phrases: ['The MaxElements attribute is too high'],
  title: 'Too many results asked for',
  meaning: 'One request gives at most 100 results.',
  action: 'give --max 100 or less, and --all for the following pages',
  retry: NO,
};

export const PAGE_TOO_SMALL: BusinessError = {
  code: 'emsr:max-too-low',
  status: INVALID,
  phrases: ['The MaxElements attribute cannot be negative or zero'],
  title: 'No results asked for',
  meaning: 'MaxElements is from 1 to 100.',
  action: 'give --max 1 or more',
  retry: NO,
};

export const NO_SUCH_SDS: BusinessError = {
  code: 'emsr:no-such-sds',
  status: ['Requester', 'RequestDenied'],
  phrases: [
    'Combination of team identification and intervention number does not exist in SDS-database',
    'does not exist in SDS',
  ],
  lead: 'not found: ',
  title: 'No SDS for this team and mission',
  meaning:
    'Although its code is RequestDenied, this is not about rights: the 112 centre sent no intervention with this unit and event number, or deleted it.',
  action: "check both numbers, or list the team's missions: emsctl emsr sds --team TEAM --from=-7d",
  retry: 'Only once the 112 centre has sent the intervention.',
};

const UNDECRYPTABLE: BusinessError = {
  code: 'emsr:undecryptable',
  status: INVALID,
  phrases: ["The content of the Base64Encrypted Data can't be decrypted", 't be decrypted'],
  title: 'The service cannot decrypt the folder',
  meaning: "The folder of a sheet that is being registered was not sealed for EMSR's own ETK.",
  action: "seal it again for EMSR's current ETK: emsctl ehealth seal --to ETK",
  retry: NO,
};

export const BUSINESS_ERRORS: readonly BusinessError[] = [
  NEGATIVE_OFFSET,
  PAGE_TOO_LARGE,
  PAGE_TOO_SMALL,
  NO_SUCH_SDS,
  UNDECRYPTABLE,
];
