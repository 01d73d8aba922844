import { entriesFrom, type CatalogueRow } from '../../../core/catalogue.js';

// prettier-ignore
const MSD: readonly CatalogueRow[] = [
  ['msd/unreadable', 'Not an MSD in any known form', 'The text is not whole hex, base64, XML or JSON.', 'Copy the message again, with nothing around it.'],
  ['msd/version', 'Unknown MSD version', 'The first byte, or msdVersion, must be 1, 2 or 3.', 'Remove any header that the modem or the log put in front.'],
  ['msd/truncated', 'MSD cut short', 'The message ends inside the field named. Bits count from 0.', 'Copy the whole message. Zeros at its end can be data.'],
  ['msd/schema', 'A field of the MSD is wrong', 'It is missing, unknown in this version, or outside its range.', 'Correct the field. In hex, the message is damaged at or before the bit named.'],
  ['msd/too-long', 'MSD over 140 bytes', 'An eCall carries 140 bytes at most.', 'Shorten the additional data.'],
  ['msd/trailing-bytes', 'Bytes after the MSD', 'What follows the end of an MSD is ignored, and here it is not just zeros.', 'If it is a second message, put it on a line of its own.'],
  ['msd/wrapped', 'Several lines read as one MSD', 'The lines have the even width of a dump, and only together make a message.', 'Nothing, unless they were meant as separate messages.'],
  ['msd/extension', 'Data of a later edition', 'The vehicle sent a field or a vehicle type that versions 1 to 3 do not define.', 'Nothing: the rest was read correctly.'],
  ['msd/withdrawn-version', 'MSD version 1', 'Version 1 is withdrawn, and a PSAP need not read it.', 'Check that your PSAP does, or rebuild it with --msd-version 2.'],
  ['msd/position', 'Position off the globe', 'It is neither a place nor the value for unknown, and is read as unknown.', 'Find the position another way.'],
  ['msd/direction', 'Direction out of range', '180 to 254 mean nothing, and are read as unknown.', 'Check whether the vehicle sends degrees in place of steps of 2 degrees.'],
];

// prettier-ignore
const CAP: readonly CatalogueRow[] = [
  ['cap/schema', 'Not the structure of CAP 1.2', 'The OASIS schema refuses this: an element is missing, unknown, out of order or wrongly written.', 'Follow the hint. A Romanian alert has two wrappers that only --as ecall allows.'],
  ['cap/identifier', 'Unusable identifier', 'It may not be blank, nor hold spaces, commas, < or &.', 'Remove them.'],
  ['cap/sender', 'Unusable sender', 'It may not be blank, nor hold spaces, commas, < or &.', 'Remove them.'],
  ['cap/addresses', 'Addresses missing or unreadable', 'A Private alert names its recipients, with spaces between them.', 'Add them, with double quotes around any that has spaces.'],
  ['cap/restriction', 'Restriction with the wrong scope', 'Only a Restricted alert has a restriction.', 'Remove it, or change the scope.'],
  ['cap/references', 'Wrong reference', 'Each is sender,identifier,sent of an earlier message.', 'Copy the three values from that message.'],
  ['cap/no-references', 'No earlier message named', 'An Update, Cancel, Ack or Error points at earlier messages through references.', 'Add references.'],
  ['cap/circle', 'Wrong circle', 'A circle is latitude,longitude, a space and a radius in kilometres.', 'Write it as 44.4231,26.9847 0.'],
  ['cap/polygon', 'Wrong polygon', 'A polygon has four or more latitude,longitude pairs, and ends where it starts.', 'Correct the point named, or close it.'],
  ['cap/ceiling', 'Wrong ceiling', 'A ceiling needs an altitude, and is not below it.', 'Add the altitude, or swap the two.'],
  ['cap/mime-type', 'Wrong media type', 'It has the form type/subtype.', 'Write it as text/xml.'],
  ['cap/deref-uri', 'Resource not in base64', 'derefUri holds the resource itself, in base64.', 'Encode the whole resource.'],
  ['cap/uri', 'Relative address', 'web and uri are absolute; uri may be relative only beside a derefUri.', 'Write the whole URL.'],
  ['cap/digest', 'Digest is not SHA-1', 'CAP names SHA-1 for the digest of a resource.', 'Write its 40 hex digits.'],
  ['cap/headline', 'Long headline', 'CAP advises about 160 characters.', 'Move the rest to description.'],
  ['cap/expires', 'Expired from the start', 'expires is before effective, or before sent.', 'Check both times and their offsets.'],
];

// prettier-ignore
const ECALL: readonly CatalogueRow[] = [
  ['ecall/schema', 'A field is missing or wrong', 'The alert or the MSD cannot be built from it.', 'Follow the hint; --help lists the fields.'],
  ['ecall/code-list', 'Value not in its list', 'The field takes one of a fixed set of words.', 'Use one that the hint or --help names.'],
  ['ecall/profile', 'Not the Romanian profile', 'The profile requires elements that CAP leaves optional, and allows fewer values.', 'Add the element, or use a value that the hint names.'],
  ['ecall/identifier', 'Wrong message numbering', 'The identifier is the incident number, a hyphen, and 1 for the insert or 2 and up for updates.', 'Correct it, or let ecall insert and ecall update number the messages.'],
  ['ecall/operation', 'Insert and update mixed up', 'The file has the msgType of the other command.', 'Send an Alert with ecall insert, and an Update with ecall update.'],
  ['ecall/headline', 'Headline not in the profile form', 'It is the event, -eCall- and the vehicle type.', 'Write it as Transport accident-eCall-passengerVehicleClassM1.'],
  ['ecall/parameter', 'Parameter missing, repeated or unknown', 'The profile has 16 parameters, each once and in a fixed order.', 'Add what is missing, with a blank value if it is unknown.'],
  ['ecall/parameter-value', 'Wrong parameter value', "It is an error where the operator's document gives the form, and a warning where emsctl assumes one.", 'Write it as the hint says.'],
  ['ecall/uid', 'UID of another vehicle or time', "The UID is the VIN and the MSD's timestamp.", 'Check that the alert is not put together from two calls.'],
  ['ecall/call-type', 'VEH_CALL_TYPE against the status', 'One says test and the other real, given what callTypeTrue says TRUE means.', 'Ask the operator what TRUE means, and set callTypeTrue to that.'],
  ['ecall/direction-unit', 'Direction in the other unit', 'VEH_DIRECTION agrees with the MSD only in the unit that is not set.', 'Ask the operator for the unit, and set directionUnit to that.'],
  ['ecall/resource', 'MSD or TSD missing or damaged', 'Both travel as text/xml, whole and in base64.', 'Encode the whole document, or let ecall insert do it.'],
  ['ecall/msd-unreadable', 'Embedded MSD not read', 'The resource is no MSD in a form that emsctl knows, so nothing was compared with it.', 'Check it with ecall msd decode.'],
  ['ecall/msd-mismatch', 'The alert and its MSD disagree', 'A dispatcher could be shown either value.', 'Build both from the same MSD.'],
  ['ecall/msd-changed', "The vehicle's data was changed", 'A field was given beside the MSD, and replaced its value in the parameters and in the embedded MSD.', 'Nothing, if that was meant.'],
  ['ecall/no-position', 'No position', 'The vehicle sent none, so the circle is blank.', 'Describe the place with --area, and in the voice call.'],
  ['ecall/position', 'Unlikely position', 'It is outside Romania, or is 0,0, which means unknown.', 'Check that the latitude comes first, and that this is the right PSAP.'],
  ['ecall/test-identity', 'Made-up sender', 'No sender or TPSP code was given, so one for tests was used. Production refuses that.', 'Store ecall.sender and ecall.tpspCode in the profile.'],
  ['ecall/incident', 'Incident unknown or already sent', 'An update needs an incident that was inserted, and an insert needs a new one.', 'Check --incident. For one sent from elsewhere, give --uid, --sid and --message-number.'],
  ['ecall/other-call', 'The update does not fit its incident', 'It has another VIN, UID or SID, or turns a real call into a test or the reverse. Production refuses that.', 'Check --incident; a new call needs ecall insert.'],
  ['ecall/tsd', 'TSD not as expected', 'The file is not well-formed XML, or the earlier message had your own TSD and this one does not.', 'Give --tsd an XML file, with each message.'],
  ['ecall/size', 'Large alert', 'By default WCF takes 65536 bytes in a request, and older versions 8192 characters in a string.', 'Send a smaller TSD, or ask the operator for the limits.'],
  ['wsdl/unresolved', 'WSDL incomplete', 'The file is no WSDL 1.1, or refers to something that none of its parts defines.', 'Save every imported part in the same folder, or use the ?singleWsdl form.'],
];

export const FINDINGS = entriesFrom([...MSD, ...CAP, ...ECALL]);
