/**
 * The children that each common KMEHR element may have, in order: `?` is optional, `*` any number,
 * `+` at least one, and `a|b` either. Several lines are alternatives. An element without an entry
 * is not looked into.
 */
const MESSAGE = 'confidentiality? header';
const MEASURE = 'unit? minref? maxref? refscope*';
const MOMENT = ['date time?', 'year|yearmonth'];
const PLACE = 'country? zip? nis? city? district? street? housenumber? postboxnumber? text*';

const PERSON = [
  'id+ firstname+ familyname birthdate? birthlocation? deathdate? deathlocation? sex ' +
    'nationality? address* telecom* usuallanguage? profession? insurancystatus? ' +
    'insurancymembership? recorddatetime? text* civilstate?',
];

const ITEM =
  'confidentiality? id+ cd+ content* text* author? beginmoment? endmoment? iscomplete? ' +
  'isvalidated? lifecycle? isrelevant? severity? certainty? temporality? urgency? quantity? ' +
  'strength? frequency? site* cost? dayperiod* duration? posology? regimen? deliverydate? ' +
  'renewal? route? batch? instructionforoverdosing? instructionforpatient? ' +
  'instructionforreimbursement? issubstitutionallowed? feedback? local* recorddatetime? lnk*';

const SINGLE_CONTENT =
  'decimal|unsignedInt|boolean|year|yearmonth|hcparty|person|insurance|incapacity|error|' +
  'medicinalproduct|substanceproduct|compoundprescription|medication|holter|ecg|bacteriology|' +
  'location';

const NOTATION: Readonly<Record<string, readonly string[]>> = {
  kmehrmessage: [`${MESSAGE} folder+ Signature?`, `${MESSAGE} Base64EncryptedData|EncryptedData`],
  Base64EncryptedData: ['cd Base64EncryptedValue'],
  header: [
    'confidentiality? standard id+ date time sender recipient+ urgency? acknowledgment? text* ' +
      'lnk* expirationdate? externalsource?',
  ],
  standard: ['cd specialisation?'],
  sender: ['hcparty+'],
  recipient: ['hcparty+ dummyFriend?'],
  author: ['hcparty+'],
  redactor: ['hcparty+'],
  hcparty: ['id* cd+ name? address* telecom*', 'id* cd+ firstname familyname address* telecom*'],
  folder: ['confidentiality? id+ patient transaction+ text* lnk*'],
  patient: PERSON,
  person: PERSON,
  birthdate: MOMENT,
  deathdate: MOMENT,
  beginmoment: [...MOMENT, 'text'],
  endmoment: [...MOMENT, 'text'],
  sex: ['cd'],
  nationality: ['cd'],
  country: ['cd'],
  unit: ['cd'],
  address: [`id* cd+ ${PLACE}`],
  telecom: ['id* cd+ telecomnumber'],
  transaction: [
    'confidentiality? id+ cd+ date time author redactor? iscomplete isvalidated expirationdate? ' +
      'heading|item|text|text-with-layout|lnk* recorddatetime? version?',
  ],
  heading: ['confidentiality? id+ cd+ heading|item|text|lnk+'],
  item: [ITEM],
  content: ['date? time?', 'id+', 'cd+', 'text+', 'lnk+', SINGLE_CONTENT].map(
    (value) => `${value} ${MEASURE}`,
  ),
};

export interface Slot {
  names: readonly string[];
  required: boolean;
  repeats: boolean;
}

function readSlot(notation: string): Slot {
  return {
    names: notation.replace(/[?*+]$/, '').split('|'),
    required: !/[?*]$/.test(notation),
    repeats: /[*+]$/.test(notation),
  };
}

export const SHAPES: ReadonlyMap<string, readonly (readonly Slot[])[]> = new Map(
  Object.entries(NOTATION).map(([name, lines]) => [
    name,
    lines.map((line) => line.split(' ').map(readSlot)),
  ]),
);
