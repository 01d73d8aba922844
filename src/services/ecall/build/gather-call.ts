import type { MsdReading } from '../../../codecs/msd/forms.js';
import { InvalidInputError, UsageError } from '../../../core/errors.js';
import type { Model } from '../../../core/fields/model.js';
import { withWireNames } from '../../../core/fields/names.js';
import type { Finding } from '../../../core/findings.js';
import { positionOf, type Source } from '../../../core/source.js';
import { scalar, valueMap, type Scalar, type ValueMap } from '../../../core/value.js';
import { gatherFields } from '../../gather.js';
import type { BuildInput } from '../../service.js';
import { isMsd } from '../detect.js';
import { VEHICLE_FIELDS } from '../vehicle/fields.js';
import { joinFuels, msdOrFile, readOneMsd } from '../vehicle/input.js';

/** What was given for one call, still as typed. */
export interface GatheredCall {
  fields: ValueMap;
  /** The vehicle's own message, if one was given. */
  received?: ReturnType<typeof readOneMsd>;
  findings: Finding[];
}

const PHONE_FIELDS = ['vehiclePhone', 'callbackNumber'];

function tidyPhoneNumbers({ entries }: ValueMap): void {
  for (const name of PHONE_FIELDS) {
    const given = entries.get(name);
    if (given?.type !== 'scalar' || given.as === 'null') continue;
    const text = given.text.replace(/\(0\)|[\s()./-]/g, '').replace(/^00/, '+');
    entries.set(name, scalar(text, given.place));
  }
}

/** A template's earlier points lead to its own position, not to one that is given later. */
function dropStaleTrack({ entries }: ValueMap, template: Source | undefined): void {
  const inTemplate = (name: string): boolean =>
    template !== undefined && entries.get(name)?.place?.source === template;
  if (inTemplate('latitude') && inTemplate('longitude')) return;
  for (const name of ['n1', 'n2'].filter(inTemplate)) entries.delete(name);
}

/** What a template says of its own place and vehicle is false of those that replace them. */
function dropStaleDetails(
  model: Model,
  { entries }: ValueMap,
  { template }: BuildInput,
  byMsd: boolean,
): void {
  const source = template?.place?.source;
  if (!template || !source) return;
  const own = withWireNames(model, template).value.entries;
  const isOwn = (name: string): boolean => entries.get(name)?.place?.source === source;
  const has = (name: string): boolean => own.has(name) || own.has('msd');
  const moved = ['latitude', 'longitude'].some((name) => entries.has(name) && !isOwn(name));
  const stale = [
    ...(has('latitude') && (byMsd || moved) ? ['area'] : []),
    ...(has('vin') && byMsd ? ['vehiclePhone', 'notes'] : []),
  ];
  for (const name of stale.filter(isOwn)) entries.delete(name);
}

/** An unset shell variable must not leave a template's test call, or the latest incident, in place. */
function refuseBlank({ overrides, flags, template, document }: BuildInput): void {
  for (const { path, text } of overrides) {
    if (!/^(msd|incident)$/.test(path) || text.trim()) continue;
    const removedBySet = flags[path] === undefined && (template || document);
    if (!removedBySet)
      throw new UsageError(`--${path} is empty`, 'give it a value, or leave it out');
  }
}

/** Only a flag may name a file: a row of someone else's data must not choose what is read. */
function readMsdField({ text, place }: Scalar): ReturnType<typeof readOneMsd> {
  if (!place) return readOneMsd(msdOrFile(text.trim(), '--msd'));
  const atField = ({ findings }: Pick<MsdReading, 'findings'>): Finding[] =>
    findings.map((found) => ({ ...found, ...positionOf(place), place }));
  try {
    const reading = readOneMsd({ name: 'msd', bytes: Buffer.from(text) });
    return { ...reading, findings: atField(reading) };
  } catch (thrown) {
    throw thrown instanceof InvalidInputError ? new InvalidInputError(atField(thrown)) : thrown;
  }
}

/**
 * Lays template, profile, file and flags over each other. An MSD replaces all that earlier layers
 * say of the vehicle, so that a template can never turn a real crash into a test.
 */
export function gatherCall(model: Model, input: BuildInput): GatheredCall {
  refuseBlank(input);
  const file = input.document && isMsd(input.document) ? input.document : undefined;
  const gathered = gatherFields(model, file ? { ...input, document: undefined } : input);
  const fields = valueMap(gathered.value.entries, gathered.value.place);
  const template = input.template?.place?.source;
  dropStaleTrack(fields, template);
  joinFuels(fields);
  tidyPhoneNumbers(fields);

  const given = fields.entries.get('msd');
  const field =
    given?.type === 'scalar' && given.as !== 'null' && given.text.trim() ? given : undefined;
  const byMsd = Boolean(file ?? (field && field.place?.source !== template));
  dropStaleDetails(model, fields, input, byMsd);
  if (!field && !file) return { fields, findings: gathered.findings };
  const fromFile = file && (!field || field.place !== undefined);
  const source = fromFile ? undefined : field?.place?.source;
  for (const { name } of VEHICLE_FIELDS) {
    const from = fields.entries.get(name)?.place?.source;
    const earlier = from !== undefined && from !== source && (from === template || !source);
    if (earlier) fields.entries.delete(name);
  }
  fields.entries.delete('msd');
  const received = fromFile ? readOneMsd(file) : field && readMsdField(field);
  return { fields, received, findings: gathered.findings };
}
