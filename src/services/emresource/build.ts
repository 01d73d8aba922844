import type { XmlDocument } from '../../codecs/document.js';
import { fieldNamed, findCode } from '../../core/fields/model.js';
import type { Finding } from '../../core/findings.js';
import { formatUtc } from '../../core/time.js';
import { parsePath, scalar, textAt, valueMap } from '../../core/value.js';
import type { BuildInput } from '../service.js';
import { gatherRoster } from './gather.js';
import { readResources } from './helicopter-xml.js';
import { AVAILABILITIES, HELICOPTER, type Shape } from './model.js';
import type { Roster, Unit } from './roster.js';
import { judgeRoster, normaliseRoster } from './rules.js';

export function xmlOf(shape: Shape, { document }: BuildInput): XmlDocument | undefined {
  return shape === HELICOPTER && document?.format === 'xml' ? document : undefined;
}

function gather(shape: Shape, input: BuildInput): Roster {
  const xml = xmlOf(shape, input);
  if (!xml) return gatherRoster(shape, input);
  const { units, findings, misplaced } = readResources(xml.payload);
  const roster = gatherRoster(shape, input, { flat: valueMap(), listed: units });
  const reordered = misplaced.map((found): Finding => ({
    ...found,
    severity: 'warning',
    hint: 'emsctl put it in its place',
  }));
  return { ...roster, findings: [...roster.findings, ...findings, ...reordered] };
}

/** What nobody should have to type: the present moment, and the label that goes with a code. */
function fillGenerated(shape: Shape, { fields }: Unit, input: BuildInput): void {
  const leftOpen = (name: string): boolean =>
    input.validate ||
    // In a negative test, what `--set` gave or removed stays so.
    !input.overrides.some(
      ({ path }) => fieldNamed(shape.unit.fields, String(parsePath(path).at(-1)))?.name === name,
    );
  if (!fields.entries.has(shape.time) && leftOpen(shape.time)) {
    const now = formatUtc(input.reading.now);
    fields.entries.set(shape.time, scalar(shape === HELICOPTER ? now.replace('Z', '') : now));
  }
  const availability = findCode(AVAILABILITIES, textAt(fields, HELICOPTER.state) ?? '');
  if (availability && leftOpen('label')) fields.entries.set('label', scalar(availability.label));
}

/** The wire values that the input comes to, and all that is wrong with them. */
export function buildRoster(shape: Shape, input: BuildInput): Roster {
  const normal = normaliseRoster(shape, gather(shape, input), input.reading);
  const judged = judgeRoster(shape, normal, { now: input.reading.now, building: true });
  const units = input.validate ? judged.units : normal.units;
  for (const unit of units) fillGenerated(shape, unit, input);
  const findings = input.validate ? judged.findings : judged.findings.map(nothingLeftOut);
  // A file of vehicles may leave the agency to the flags of the command that sends it.
  const excused = input.checking && judged.agency.entries.size === 0 ? shape.agency.fields : [];
  const standing = findings.filter(({ path }) => !excused.some(({ name }) => name === path));
  return { ...judged, units, findings: standing };
}

export const nothingLeftOut = (found: Finding): Finding => ({
  ...found,
  message: found.message.replace(/; the position is left out$/, ''),
});
