import { entriesFrom, type CatalogueEntry } from '../../core/catalogue.js';

const NEVER = 'No: the same message gets the same answer.';

/** The codes of a reply whose `acknowledged` is false. */
export const REPLY_CODES: readonly CatalogueEntry[] = [
  {
    code: 'smureg:100',
    title: 'Validation error',
    meaning:
      'The message fits the schema but breaks a business rule. Deleting an event that is not stored, or no longer, gives this too.',
    action:
      'Correct what the message names. After a delete, it can mean that the event is already gone.',
    retry: NEVER,
    phrases: ['business validation', 'XML not valid', 'location out of Belgium'],
  },
  {
    code: 'smureg:200',
    title: 'Normalization error',
    meaning: "A field's value is not among those that SMUREG can map to its own.",
    action: 'Find the field with emsctl validate.',
    retry: NEVER,
    phrases: [
      'received field values',
      'do not match the expected field values',
      'normalization error',
    ],
  },
  {
    code: 'smureg:300',
    title: 'Already stored',
    meaning:
      'SMUREG has this message already. After a save of your own that timed out, it proves that the first one arrived, and emsctl reports it as accepted.',
    action: "Do not send it again. A unit's second message for an event has identifier 2.",
    retry: 'No: it is stored.',
    phrases: ['SDS already exists', 'message already stored', 'duplicate entry'],
  },
];

export const SMUREG_CATALOGUE: readonly CatalogueEntry[] = [
  ...REPLY_CODES,
  ...entriesFrom([
    [
      'smureg/schema',
      'Breaks the schema',
      'A field is missing, unknown, out of order or of the wrong type. The service answers SOA-03006.',
      'Correct the field that the finding names.',
    ],
    [
      'smureg/code-list',
      'Not in the code list',
      'The value is none of those agreed for the field. The service answers 200.',
      'Use a code or name from emsctl smureg save --help.',
    ],
    [
      'smureg/event-number',
      'Wrong event number',
      "C100 writes province, year, day of the year and serial (PPYYDDDZZZZ). CIC writes a discipline letter and a site letter in the province's place.",
      'Check the form against the originator, and the day against the length of the year.',
    ],
    [
      'smureg/mobile-radio',
      'Wrong radio number',
      "A radio's number has at most 7 digits. From C100, which may send a symbol, this is only a warning.",
      'Correct it, or leave it out.',
    ],
    [
      'smureg/type-subtype',
      'Wrong type and subtype',
      'The code is 6, a type from 01 to 99, a subtype from 01 to 27, and 01.',
      'Write all seven digits, as in 6640601.',
    ],
    [
      'smureg/timing-order',
      'Times out of order',
      'A step is earlier than the one before it, which spoils the statistics that SMUREG is kept for.',
      'Check both dates, and that both are Belgian time.',
    ],
    [
      'smureg/local-time',
      'Not a Belgian local time',
      'The time has a zone, or falls in the hour that Belgian clocks skip in March.',
      'Write what a clock in Belgium showed, without a zone.',
    ],
    [
      'smureg/outside-belgium',
      'Place outside Belgium',
      "The coordinates are outside Belgium's bounding box. The service may answer 100.",
      'Give WGS84 degrees, not Lambert metres.',
    ],
    [
      'smureg/swapped-coordinates',
      'Coordinates look swapped',
      'The place is in Belgium only if latitude and longitude change places.',
      'Swap them: in Belgium the latitude is about 50.',
    ],
    [
      'smureg/half-position',
      'Half a position',
      'One coordinate is given without the other.',
      'Give both or neither.',
    ],
    [
      'smureg/retired-field',
      'Retired field',
      'Since version 1.3 of the cookbook, hospitalCode is not used.',
      'Use the four destinationHospital fields.',
    ],
    [
      'smureg/reply-id',
      'Answer for another id',
      "The answer's messageId differs from the request's.",
      'Check with eHealth that the right message was taken.',
    ],
  ]),
];
