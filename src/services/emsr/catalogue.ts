import { entriesFrom, type CatalogueEntry } from '../../core/catalogue.js';
import { BUSINESS_ERRORS, STATUSES } from './errors.js';

const FINDINGS = entriesFrom([
  [
    'emsr/schema',
    'Not the shape of an EMSR message',
    'An element or attribute is missing, unknown, repeated, out of order or of the wrong type.',
    'Follow the hint; emsctl emsr sheets --dry-run prints a sound request.',
  ],
  [
    'emsr/code-list',
    'No such search',
    'Sheets are searched by part-a, call or update; SDS data by call or update.',
    'Give one of these to --by.',
  ],
  [
    'emsr/criteria',
    'These criteria make no search',
    'The service searches by a period, by mission or by patient, and each takes only certain other criteria.',
    'Keep the criteria of one search.',
  ],
  [
    'emsr/period',
    'The period ends before it starts',
    'No result could match.',
    'Swap --from and --to; 01/03/2026 is read day first.',
  ],
  [
    'emsr/paging',
    'Offset or page size out of range',
    'Offset is 0 or more, and MaxElements from 1 to 100.',
    'Correct --offset or --max; --all fetches the following pages.',
  ],
  [
    'emsr/ssin',
    'Not a valid SSIN',
    'An SSIN has 11 digits, and its last two follow from the others.',
    'Look for a mistyped or swapped digit.',
  ],
  [
    'emsr/nihii',
    'Not a valid NIHII number',
    'The number of a service or hospital in a reply fails its check digits.',
    'Report it to the service that registered the sheet.',
  ],
  [
    'emsr/team',
    'Unusual team code',
    'A team is identified by 9 characters, such as TESTAM101. SMUREG calls it the unit.',
    'Check the code.',
  ],
  [
    'emsr/request-id',
    'Not a valid request Id',
    'The Id is an XML name: it starts with a letter or an underscore, and has no spaces or colons.',
    'Put id- before it, or leave it out.',
  ],
  [
    'emsr/etk',
    'The request has no ETK',
    'The sheet is encrypted for the token in the request. emsctl fills an empty Etk in when it sends; the service refuses one that is still empty.',
    'Give --etk FILE to see the whole request without sending.',
  ],
  [
    'emsr/reply',
    'The reply cannot be used',
    'It has no status, answers another operation, or lacks the sheet.',
    'Look at it with -v or emsctl log show; asking again is harmless.',
  ],
  [
    'emsr/status',
    'The reply is a refusal',
    'The file is a sound reply in which the service says no.',
    'Run emsctl inspect on it.',
  ],
  [
    'emsr/in-response-to',
    'The reply names another request',
    "Its InResponseTo differs from the request's Id.",
    'Check that the result fits the search.',
  ],
  [
    'emsr/more-results',
    'More results may remain',
    'The last page was full. --all stops at --max-pages, because the service forbids loops.',
    'Go on from the --offset that the warning gives, or narrow the search.',
  ],
  [
    'emsr/paging-stuck',
    'The service repeats a page',
    'A page held exactly what the one before it held, so paging stopped.',
    'Narrow the search until it fits in one page.',
  ],
  [
    'emsr/not-sealed',
    'The sheet came in clear',
    'The reply held readable folders in place of sealed ones, so nothing proves who wrote them.',
    'Check the endpoint: EMSR always seals a sheet.',
  ],
  [
    'kmehr/schema',
    'Not the shape of a KMEHR message',
    'A common element is missing, unknown, repeated, out of order or of the wrong type.',
    'Follow the hint; emsctl validate --xsd checks every element and code against the official schema.',
  ],
  [
    'kmehr/content',
    'The decrypted content is no KMEHR',
    'The seal is sound, but what it holds is not well-formed XML with a folder in it.',
    'Save the reply, and look at its content with emsctl ehealth unseal.',
  ],
  [
    'kmehr/local-scheme',
    'A local code without its scheme',
    'A code or id with S="LOCAL" means something only together with SL.',
    'Add SL with the name of the scheme.',
  ],
  [
    'kmehr/ssin',
    'Not a valid SSIN',
    'An id of the scheme ID-PATIENT or INSS fails its check digits.',
    'Correct it; leave it empty for a patient who is not identified.',
  ],
  [
    'kmehr/nihii',
    'Not a valid NIHII number',
    'An id of the scheme ID-HCPARTY has 8 or 11 digits, of which the seventh and eighth are check digits.',
    'Look for a mistyped or swapped digit.',
  ],
]);

const asSentence = (hint: string): string => `${hint.charAt(0).toUpperCase()}${hint.slice(1)}.`;

export const CATALOGUE: readonly CatalogueEntry[] = [
  ...STATUSES.map((entry) => ({
    ...entry,
    action: asSentence(entry.action),
    phrases: [`urn:be:fgov:ehealth:2.0:status:${entry.code.replace('emsr:', '')}`],
  })),
  ...BUSINESS_ERRORS.map(({ code, title, meaning, action, retry, phrases, status }) => ({
    code,
    title,
    meaning: `${meaning} The status is ${status.join(', ')}.`,
    action: asSentence(action),
    retry,
    phrases,
  })),
  ...FINDINGS,
];
