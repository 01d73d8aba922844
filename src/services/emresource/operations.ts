import { excerptOf, XML_DECLARATION } from '../../codecs/xml/write.js';
import { InvalidInputError } from '../../core/errors.js';
import { findCode } from '../../core/fields/model.js';
import { warning, type Finding } from '../../core/findings.js';
import type { Message } from '../../core/message.js';
import { textAt, valueMap } from '../../core/value.js';
import { plural, quote } from '../../core/words.js';
import type { BuildInput, Operation } from '../service.js';
import { divisionOf } from './address.js';
import { judgeWireFleet, wireFleetOf, writeFleet } from './ambulance-json.js';
import { buildRoster, nothingLeftOut, xmlOf } from './build.js';
import { judgeWireResources, readHeader, writeResources } from './helicopter-xml.js';
import { AMBULANCE, AVAILABILITIES, HELICOPTER, type OperationName, type Shape } from './model.js';
import type { Roster } from './roster.js';
import { needsFacility } from './rules.js';

interface Built {
  roster: Roster;
  body: string;
}

/** Under `--no-validate`, a wire message that nothing changes leaves as it was written. */
function asWritten(shape: Shape, input: BuildInput): Built | undefined {
  const { document, validate, overrides, template, reading } = input;
  if (validate || overrides.length > 0 || template) return undefined;
  const judged = (judge: () => Roster): Roster => {
    try {
      const roster = judge();
      return { ...roster, findings: roster.findings.map(nothingLeftOut) };
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      return { agency: valueMap(), units: [], findings: thrown.findings };
    }
  };
  const payload = xmlOf(shape, input)?.payload;
  if (payload) {
    const body = `${XML_DECLARATION}\n${excerptOf(payload)}`;
    return { roster: judged(() => judgeWireResources(payload, reading.now)), body };
  }
  const fleet = shape === AMBULANCE ? wireFleetOf(document) : undefined;
  if (!fleet || document?.format !== 'json') return undefined;
  return { roster: judged(() => judgeWireFleet(fleet, reading.now)), body: document.source.text };
}

function afresh(shape: Shape, input: BuildInput): Built {
  const roster = buildRoster(shape, input);
  if (shape === AMBULANCE) return { roster, body: writeFleet(roster) };
  const uri = input.settings.text('xmlNamespace') ?? xmlOf(shape, input)?.payload.uri;
  return { roster, body: `${XML_DECLARATION}\n${writeResources(roster, uri)}` };
}

/** Where it goes is a matter of settings, like the credentials. A file's header fills the gaps. */
function routingOf(shape: Shape, input: BuildInput, findings: Finding[]): Record<string, string> {
  const { settings } = input;
  const xml = xmlOf(shape, input);
  const header = xml ? readHeader(xml.root) : {};
  const routing: Record<string, string> = {};
  const choose = (key: string, set: string | undefined, written: string | undefined): void => {
    const chosen = set ?? written;
    if (chosen !== undefined) routing[key] = chosen;
    if (set === undefined || written === undefined || set === written) return;
    if (settings.find(key)?.layer === 'flag') return;
    const message = `the file's ${key} is ${quote(written)}; ${quote(set)} is sent in its place`;
    findings.push(warning('emresource/header', message, { hint: 'flags and settings win' }));
  };
  choose('division', divisionOf(settings), header.divisionName);
  if (shape === AMBULANCE) return routing;
  choose('action', settings.text('action'), header.actionName);
  const system = settings.find('systemName');
  choose('systemName', system?.layer === 'default' ? undefined : system?.value, header.systemName);
  return routing;
}

function summaryOf(shape: Shape, { units }: Roster): string {
  const states = units.map(({ fields }) => {
    const state = textAt(fields, shape.state) ?? '?';
    return shape === HELICOPTER ? (findCode(AVAILABILITIES, state)?.name ?? state) : state;
  });
  const [first, second] = units;
  if (!first || second) {
    const counts = new Map<string, number>();
    for (const state of states) counts.set(state, (counts.get(state) ?? 0) + 1);
    const tally = [...counts].map(([state, count]) => `${count} ${state}`);
    return [plural(units.length, shape.noun), ...tally].join(', ');
  }
  const text = (name: string): string | undefined => textAt(first.fields, name);
  const facility = needsFacility(states[0]) && (text('facility_name') ?? text('facility_id'));
  return [text('name'), states[0], facility].filter(Boolean).join(', ');
}

function build(shape: Shape, input: BuildInput): Message {
  const { roster, body } = asWritten(shape, input) ?? afresh(shape, input);
  const findings = [...roster.findings];
  const routing = routingOf(shape, input, findings);
  const [first, second] = roster.units;
  const group = textAt(roster.agency, 'ems_id') ?? routing.division;
  return {
    service: 'emresource',
    operation: shape.operation,
    id: (first && !second ? textAt(first.fields, shape.id) : group)?.trim() ?? '',
    body,
    summary: summaryOf(shape, roster),
    routing,
    findings,
  };
}

const operationOf = (shape: Shape): Operation => ({
  model: shape.model,
  repeatable: true,
  latestWins: true,
  build: async (input) => [build(shape, input)],
});

export const OPERATIONS: Readonly<Record<OperationName, Operation>> = {
  ambulance: operationOf(AMBULANCE),
  helicopter: operationOf(HELICOPTER),
};
