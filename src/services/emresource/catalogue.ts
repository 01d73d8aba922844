import { entriesFrom, type CatalogueEntry } from '../../core/catalogue.js';
import { GUIDE_ERRORS, type GuideError } from './wire.js';

const NEVER = 'No: the same message gets the same answer.';
const AFTER_CORRECTING = 'Once it is corrected. Sending the others again with it is harmless.';

const guideError = (code: GuideError, meaning: string, action: string): CatalogueEntry => ({
  code: `emresource:${code}`,
  title: GUIDE_ERRORS[code].text,
  meaning,
  action,
  retry: NEVER,
  phrases: [GUIDE_ERRORS[code].text, GUIDE_ERRORS[code].phrase],
});

/** EMResource has no error codes of its own: these name what a reply can say. */
const REPLY_ENTRIES: readonly CatalogueEntry[] = [
  guideError(
    'unable-to-process',
    'Either the user name or password holds a special character that EMResource forbids, or the region uses one standard status type more than once.',
    "Ask Juvare for credentials without special characters, or to check the region's status types.",
  ),
  guideError(
    'not-authorized',
    'The web service user is probably not listed on this interface.',
    'Check the division and action name, then ask Juvare to add the user to the interface.',
  ),
  guideError(
    'specify-username',
    'Whatever it says, the likely cause is a wrong URL. emsctl sends the credentials with every request.',
    'Check the URL against the Interface Summary first, then the user and the password.',
  ),
  guideError(
    'may-not-update',
    'Either the region is not collecting this status type at present, as with one that exists only during an event, or the event does not include this resource.',
    'Ask Juvare whether the region collects this status type for this resource.',
  ),
  {
    code: 'emresource:resource-failures',
    title: 'Some resources were not updated',
    meaning:
      'resourceFailures is above 0. Those counted in resourceSuccesses were updated all the same.',
    action: 'Check each resource id against the Interface Summary.',
    retry: AFTER_CORRECTING,
    phrases: ['resourceFailures'],
  },
  {
    code: 'emresource:status-failures',
    title: 'Status failures without an error',
    meaning:
      'EMResource counts a numeric status that kept its value among statusFailures, and still takes the new time. emsctl reports such a reply as accepted.',
    action: 'Nothing, unless the reply also has an error tag.',
    retry: 'No need: it was taken.',
    phrases: ['statusFailures'],
  },
  {
    code: 'emresource:error',
    title: 'An error in the reply',
    meaning:
      "The reply holds an error that Juvare's guide does not list. That is a refusal even under HTTP 200, though other units in the message may have been updated.",
    action: 'Correct what it names, or pass its text to Juvare.',
    retry: AFTER_CORRECTING,
  },
  {
    code: 'emresource:fault',
    title: 'A SOAP fault',
    meaning: "The reply is a fault that Juvare's guide does not list.",
    action: 'Compare the request, from --dry-run --wire, with the Postman file from Juvare.',
    retry: NEVER,
  },
];

export function replyEntry(code: string | undefined): CatalogueEntry | undefined {
  return REPLY_ENTRIES.find((entry) => entry.code === `emresource:${code}`);
}

export const EMRESOURCE_CATALOGUE: readonly CatalogueEntry[] = [
  ...REPLY_ENTRIES,
  ...entriesFrom([
    [
      'emresource/schema',
      'Not the shape of the message',
      'A field is missing, unknown, out of order, of the wrong type or too long. A facility name has at most 500 characters.',
      'Correct the field that the finding names.',
    ],
    [
      'emresource/code-list',
      'Unknown status or availability',
      'An ambulance is available, unavailable, en_route, at_facility or retired. A helicopter is 3001000 (available), 3001001 (unavailable) or 3001003 (delay); 3001002 is not defined.',
      'Use one of these, in any case or spacing.',
    ],
    [
      'emresource/facility',
      'No facility',
      'EMResource counts a vehicle that is en_route or at_facility under its facility, so both need facility_id.',
      "Give the facility's GUID. A vehicle on its way to a patient is unavailable, not en_route.",
    ],
    [
      'emresource/guid',
      'Id is not a GUID',
      "Juvare's guide calls the ids of facilities and resources GUIDs. Another value is sent as it is.",
      'Check it against the Interface Summary.',
    ],
    [
      'emresource/coordinate',
      'Bad coordinate',
      'It is no decimal number, or is beyond 90 degrees of latitude or 180 of longitude. For an ambulance the position is left out and the status is sent; for a helicopter it is an error.',
      'Give WGS84 decimal degrees.',
    ],
    [
      'emresource/swapped-coordinates',
      'Coordinates look swapped',
      'The position exists, or lies in the United States, only if latitude and longitude change places. emsctl never swaps them for you.',
      'Swap them: in the United States the latitude is positive and the longitude negative.',
    ],
    [
      'emresource/half-position',
      'Half a position',
      'One coordinate is given without the other, and is left out.',
      'Give both or neither.',
    ],
    [
      'emresource/future-time',
      'Time in the future',
      'The time is more than ten minutes ahead, which usually means a local time was taken for UTC. Only en_route may carry an estimate.',
      'Add the offset to the time, or give --timezone.',
    ],
    [
      'emresource/duplicate',
      'One unit twice',
      'A message lists a vehicle or resource more than once, and it is not known which state would count.',
      'Keep the latest, or send the states in turn from JSON Lines or CSV.',
    ],
    [
      'emresource/agencies',
      'Several agencies',
      'The vehicles of one list name different agencies, and a message has room for one.',
      'Split the file by agency, or send it as JSON Lines or CSV.',
    ],
    [
      'emresource/label',
      'Label contradicts the code',
      'EMResource reads the availability code and ignores the label, so it would show something else than the label says.',
      'Correct whichever is wrong.',
    ],
    [
      'emresource/wire-form',
      'Not as the guide writes it',
      'A key or value in a request body can be understood, but is not in the form that EMResource documents. It is an error for arrival_time, whose form is laid down.',
      'Correct the program that wrote it. emsctl itself rewrites it when sending.',
    ],
    [
      'emresource/header',
      'Check the SOAP header',
      'requestDefinition stands without a body, lacks its action name or division, or names others than the settings, which win.',
      'Take both from the Interface Summary, and give them as --action and --division.',
    ],
    [
      'emresource/unconfirmed',
      'Update not confirmed',
      'The reply has no error, but counts fewer updated resources than were sent.',
      'Log in to EMResource, and see whether it shows the change.',
    ],
    [
      'emresource/service-warning',
      'A warning from EMResource',
      'The message was taken, but not all of it: a coordinate that EMResource finds invalid is stored as null.',
      'Correct what it names.',
    ],
  ]),
];
