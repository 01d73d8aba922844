import { formatDuration } from '../../core/duration.js';
import { checkFields, firstErrorPerField } from '../../core/fields/check.js';
import type { Model } from '../../core/fields/model.js';
import { error, warning, type Finding, type FindingDetails } from '../../core/findings.js';
import { textAt, valueAt, type ValueMap } from '../../core/value.js';
import { quote } from '../../core/words.js';
import { FORMS, readEventNumber } from './event-number.js';
import { timelineOf } from './timeline.js';

const at = (message: ValueMap, path: string, hint: string): FindingDetails => ({
  path,
  place: valueAt(message, path)?.place,
  hint,
});

function* eventNumberRule(message: ValueMap): Generator<Finding> {
  const text = textAt(message, 'eventNumber');
  if (text === undefined) return;
  const event = readEventNumber(text);
  const originator = textAt(message, 'originator');
  if ('hint' in event) {
    yield error('smureg/event-number', event.message, at(message, 'eventNumber', event.hint));
  } else if ((originator === 'CIC' || originator === 'C100') && originator !== event.form) {
    const hint = `${originator} writes ${FORMS[originator]}; or set the originator to ${event.form}`;
    const problem = `${text} has the form of ${event.form}, but the originator is ${originator}`;
    yield error('smureg/event-number', problem, at(message, 'eventNumber', hint));
  }
}

function* radioRule(message: ValueMap): Generator<Finding> {
  const radio = textAt(message, 'mobileRadio');
  if (!radio || /^\d{1,7}$/.test(radio)) return;
  // CityGIS is known to name its radios by a symbol.
  const found = textAt(message, 'originator') === 'C100' ? warning : error;
  yield found(
    'smureg/mobile-radio',
    `mobileRadio ${quote(radio)} is not a number of up to 7 digits`,
    at(message, 'mobileRadio', "give the radio's number, or leave it out"),
  );
}

function* typeSubtypeRule(message: ValueMap): Generator<Finding> {
  for (const path of ['typeSubtypeAlert', 'typeSubtypeAvailable']) {
    const code = textAt(message, path);
    if (!code || /^6(?!00)\d\d(0[1-9]|1\d|2[0-7])01$/.test(code)) continue;
    const hint = 'write 6, the type (01 to 99), the subtype (01 to 27) and 01, as in 6640601';
    yield error(
      'smureg/type-subtype',
      `${path} ${quote(code)} is not a type and subtype`,
      at(message, path, hint),
    );
  }
}

/** Belgium's bounding box. */
const isInBelgium = (latitude: number, longitude: number): boolean =>
  latitude >= 49.49 && latitude <= 51.51 && longitude >= 2.54 && longitude <= 6.41;

function* locationRule(message: ValueMap): Generator<Finding> {
  const [north, east] = [
    textAt(message, 'location.latitude'),
    textAt(message, 'location.longitude'),
  ];
  if (north === undefined && east === undefined) return;
  if (north === undefined || east === undefined) {
    const [given, lacking] = north ? ['latitude', 'longitude'] : ['longitude', 'latitude'];
    yield warning(
      'smureg/half-position',
      `the location has a ${given} and no ${lacking}`,
      at(message, `location.${given}`, 'give both or neither'),
    );
    return;
  }
  const [latitude, longitude] = [Number(north), Number(east)];
  if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180) || isInBelgium(latitude, longitude))
    return;
  if (isInBelgium(longitude, latitude)) {
    const hint = `in Belgium the latitude is ${longitude} and the longitude ${latitude}`;
    yield warning(
      'smureg/swapped-coordinates',
      'latitude and longitude look swapped',
      at(message, 'location.latitude', hint),
    );
  } else {
    const hint = 'SMUREG may refuse it; Belgium lies at 49.5 to 51.5 N and 2.5 to 6.4 E';
    yield warning(
      'smureg/outside-belgium',
      `${latitude} N, ${longitude} E is outside Belgium`,
      at(message, 'location.latitude', hint),
    );
  }
}

function* timingRule(message: ValueMap): Generator<Finding> {
  let previous = '';
  for (const { path, text, instant, sincePrevious = 0, skipped } of timelineOf(message)) {
    if (instant) {
      yield warning(
        'smureg/local-time',
        `${path} has a zone, which SMUREG may ignore`,
        at(message, path, 'write Belgian local time without one'),
      );
    } else if (skipped) {
      yield warning(
        'smureg/local-time',
        `${text} does not exist in Belgium: the clocks went forward`,
        at(message, path, "check the source's clock"),
      );
      continue;
    }
    if (sincePrevious < 0) {
      const problem = `${path} is ${formatDuration(-sincePrevious)} before ${previous}`;
      yield warning(
        'smureg/timing-order',
        problem,
        at(message, path, 'check both dates, and that both are Belgian time'),
      );
    }
    previous = path;
  }
}

function* retiredRule(message: ValueMap): Generator<Finding> {
  if (textAt(message, 'hospitalCode') === undefined) return;
  const hint = 'use destinationHospitalOfAlertCode and destinationHospitalAfterInterventionCode';
  yield warning(
    'smureg/retired-field',
    'hospitalCode is no longer used',
    at(message, 'hospitalCode', hint),
  );
}

const RULES = [eventNumberRule, radioRule, typeSubtypeRule, locationRule, timingRule, retiredRule];

/** Judges a request's wire values: what a schema would refuse, then the business rules. */
export function checkRequest(
  model: Model,
  message: ValueMap,
  building: boolean,
  earlier: readonly Finding[] = [],
): Finding[] {
  return firstErrorPerField([
    ...earlier,
    ...checkFields(model, message, building),
    ...RULES.flatMap((rule) => [...rule(message)]),
  ]);
}
