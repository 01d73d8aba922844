import { formatDuration } from '../../core/duration.js';
import { checkFields, firstErrorPerField } from '../../core/fields/check.js';
import { findCode } from '../../core/fields/model.js';
import { dateOrdersIn, normalise, type Reading } from '../../core/fields/normalise.js';
import { error, warning, type Finding } from '../../core/findings.js';
import { parseXsDateTime, wallToUtcMs } from '../../core/time.js';
import { joinPath, textAt, valueMap } from '../../core/value.js';
import { quote } from '../../core/words.js';
import { AVAILABILITIES, type Shape } from './model.js';
import { judgePosition, tidyPosition } from './position.js';
import { at, within, type Roster, type Unit } from './roster.js';

const GUID = /^\{?[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}\}?$/i;
/** More than clocks drift, and less than any zone's offset. */
const TOLERATED_LEAD_MS = 10 * 60_000;

export const needsFacility = (status: string | undefined): boolean =>
  status === 'en_route' || status === 'at_facility';

/** A wire time in milliseconds. One without a zone is UTC. */
export function instantOf(text: string | undefined): number | undefined {
  const time = parseXsDateTime(text?.trim() ?? '');
  return time && (time.instant?.getTime() ?? wallToUtcMs(time.wall));
}

function* facilityRule(unit: Unit): Generator<Finding> {
  const status = textAt(unit.fields, 'status');
  if (!needsFacility(status) || unit.fields.entries.has('facility_id')) return;
  const give = `${unit.fields.entries.get('status')?.place ? 'add facility_id' : 'give --facility-id'}, the GUID from Juvare`;
  const hint = status === 'en_route' ? `${give}; on its way to a patient it is unavailable` : give;
  const path = joinPath(unit.path, 'facility_id');
  yield error('emresource/facility', `${path} is missing, and ${status} needs one`, {
    ...at(unit, 'status', hint),
    path,
  });
}

function* guidRule(unit: Unit): Generator<Finding> {
  for (const name of ['facility_id', 'resourceId']) {
    const id = textAt(unit.fields, name)?.trim();
    if (!id || GUID.test(id)) continue;
    yield warning(
      'emresource/guid',
      `${joinPath(unit.path, name)} ${quote(id)} is not a GUID`,
      at(unit, name, "use the id that Juvare gave you, as in EMResource's Interface Summary"),
    );
  }
}

function* labelRule(unit: Unit): Generator<Finding> {
  const [code, label] = ['availability', 'label'].map((name) => textAt(unit.fields, name)?.trim());
  const [coded, labelled] = [code, label].map((text) => findCode(AVAILABILITIES, text ?? ''));
  if (!coded || !labelled || coded === labelled) return;
  yield warning(
    'emresource/label',
    `${joinPath(unit.path, 'label')} says ${labelled.label}, and the code ${code} means ${coded.label}`,
    at(unit, 'label', `only the code counts: for ${labelled.label}, write ${labelled.code}`),
  );
}

function* futureRule({ time }: Shape, unit: Unit, now: Date): Generator<Finding> {
  const lead = (instantOf(textAt(unit.fields, time)) ?? 0) - now.getTime();
  // For a vehicle on its way, the time may be an estimate.
  if (lead <= TOLERATED_LEAD_MS || textAt(unit.fields, 'status') === 'en_route') return;
  yield warning(
    'emresource/future-time',
    `${joinPath(unit.path, time)} is ${formatDuration(lead)} in the future`,
    at(unit, time, 'a time without a zone is UTC, unless --timezone says otherwise'),
  );
}

function* duplicateRule({ id, noun }: Shape, units: readonly Unit[]): Generator<Finding> {
  const seen = new Map<string, Unit>();
  for (const unit of units) {
    const text = textAt(unit.fields, id)?.trim();
    if (!text) continue;
    const earlier = seen.get(text);
    if (!earlier) seen.set(text, unit);
    else {
      const hint = 'keep its latest state; to send several in turn, use JSON Lines or CSV';
      const message = `${noun} ${quote(text)} is both ${earlier.path} and ${unit.path}`;
      yield error('emresource/duplicate', message, at(unit, id, hint));
    }
  }
}

/** Turns what people typed into wire values. */
export function normaliseRoster(shape: Shape, typed: Roster, reading: Reading): Roster {
  // One unit's 13/03/2026 settles how another's 01/03/2026 is read.
  const shown = new Set(typed.units.flatMap(({ fields }) => [...dateOrdersIn(shape.unit, fields)]));
  const dateOrder = reading.dateOrder ?? (shown.size === 1 ? [...shown][0] : undefined);
  const agency = normalise(shape.agency, typed.agency, reading);
  const findings = [...typed.findings, ...agency.findings];
  const units = typed.units.map(({ path, fields }) => {
    const normal = normalise(shape.unit, fields, { ...reading, dateOrder });
    findings.push(...within(path, normal.findings));
    const unit = { path, fields: normal.value };
    tidyPosition(shape, unit);
    return unit;
  });
  return { agency: agency.value, units, findings };
}

export interface Judging {
  now: Date;
  /** Changes the hints, from places in a document to flags. */
  building: boolean;
}

/** Judges wire values. The roster comes back with its findings, and without unusable positions. */
export function judgeRoster(shape: Shape, roster: Roster, { now, building }: Judging): Roster {
  const findings = [...roster.findings, ...checkFields(shape.agency, roster.agency, building)];
  const units = roster.units.map((unit) => {
    const { path, fields } = unit;
    const position = judgePosition(shape, unit);
    const others = [...fields.entries].filter(([name]) => !shape.position.includes(name));
    const unplaced = valueMap(others, fields.place);
    findings.push(
      ...within(path, checkFields(shape.unit, unplaced, building && path === '')),
      ...position.findings,
      ...facilityRule(unit),
      ...guidRule(unit),
      ...labelRule(unit),
      ...futureRule(shape, unit, now),
    );
    return position.usable ? unit : { path, fields: unplaced };
  });
  const all = [...findings, ...duplicateRule(shape, units)];
  return { agency: roster.agency, units, findings: firstErrorPerField(all) };
}
