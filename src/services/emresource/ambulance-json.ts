import type { Document } from '../../codecs/document.js';
import { InvalidInputError } from '../../core/errors.js';
import { firstErrorPerField } from '../../core/fields/check.js';
import { fieldNamed, type Model } from '../../core/fields/model.js';
import { error, warning, type Finding } from '../../core/findings.js';
import { joinPath, textAt, toJson, type Json, type Value } from '../../core/value.js';
import type { ValueMap } from '../../core/value.js';
import { quote } from '../../core/words.js';
import { AMBULANCE } from './model.js';
import { layerOf, named, type Roster, type Unit } from './roster.js';
import { judgeRoster, normaliseRoster } from './rules.js';

const WIRE_FORM = 'emresource/wire-form';
const REWRITTEN = 'emsctl emresource ambulance puts this right when it sends the file';

/** In the guide's order, and every value a string. */
function fieldsToJson({ fields }: Model, values: ValueMap): Record<string, Json> {
  return Object.fromEntries(
    fields.flatMap(({ name }) => {
      const value = values.entries.get(name);
      return value ? [[name, value.type === 'scalar' ? value.text : toJson(value)]] : [];
    }),
  );
}

export function writeFleet({ agency, units }: Roster): string {
  const vehicles = units.map(({ fields }) => fieldsToJson(AMBULANCE.unit, fields));
  return JSON.stringify({ ...fieldsToJson(AMBULANCE.agency, agency), vehicles }, undefined, 2);
}

/** The request's body, when a file is that and not just fields to build it from. */
export function wireFleetOf(document: Document | undefined): ValueMap | undefined {
  const value = document?.format === 'json' ? document.value : undefined;
  return value?.type === 'map' && value.entries.has('vehicles') ? value : undefined;
}

/** Where a body differs from what building it would give, which is what the service expects. */
function* departures(model: Model, given: Unit, normal: ValueMap | undefined): Generator<Finding> {
  for (const [key, value] of given.fields.entries) {
    const name = fieldNamed(model.fields, key)?.name;
    const wanted = name && textAt(normal, name);
    if (!name || !wanted || value.type !== 'scalar') continue;
    const path = joinPath(given.path, name);
    const details = { path, place: value.place, hint: REWRITTEN };
    if (key !== name) {
      const place = given.fields.keyPlaces?.get(key);
      yield warning(WIRE_FORM, `EMResource knows ${quote(key)} as ${name}`, { ...details, place });
    }
    if (value.as !== 'string') {
      yield warning(WIRE_FORM, `${path} is a ${value.as}, and goes in quotes on the wire`, details);
    } else if (value.text !== wanted) {
      // Only for the time does the guide lay down one form and keep to it.
      const found = name === AMBULANCE.time ? error : warning;
      yield found(WIRE_FORM, `${path} is written ${quote(wanted)} on the wire`, details);
    }
  }
}

/** A request's body, judged as the service would. */
export function judgeWireFleet(body: Value, now: Date): Roster {
  const vehicles = body.type === 'map' ? body.entries.get('vehicles') : undefined;
  if (vehicles?.type !== 'list') {
    const details = {
      path: 'vehicles',
      place: (vehicles ?? body).place,
      hint: 'the body is an object with ems_id, ems_name and "vehicles": [...]',
    };
    throw new InvalidInputError(error('emresource/schema', 'vehicles must be a list', details));
  }
  const { flat, listed = [] } = layerOf(AMBULANCE, body);
  const head = { path: '', fields: flat };
  const findings: Finding[] = [];
  const agency = named(AMBULANCE.agency, head, findings).fields;
  const units = listed.map((unit) => named(AMBULANCE.unit, unit, findings));
  const normal = normaliseRoster(AMBULANCE, { agency, units, findings }, { now });
  const judged = judgeRoster(AMBULANCE, normal, { now, building: false });

  const unlike = [...departures(AMBULANCE.agency, head, normal.agency)];
  listed.forEach((unit, index) => {
    const fields = judged.units[index]?.fields;
    unlike.push(...departures(AMBULANCE.unit, unit, fields));
    if (fields?.entries.has(AMBULANCE.time)) return;
    const path = joinPath(unit.path, AMBULANCE.time);
    const hint = 'the guide has one with every status; emsctl fills in the present moment';
    unlike.push(warning(WIRE_FORM, `${path} is missing`, { path, place: unit.fields.place, hint }));
  });
  return { ...judged, findings: firstErrorPerField([...judged.findings, ...unlike]) };
}
