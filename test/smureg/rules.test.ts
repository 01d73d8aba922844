import { describe, expect, it } from 'vitest';
import { emsctl } from '../support/cli.js';
import { envelope } from '../support/servers.js';
import { codesOf, INTERVENTION, INTERVENTION_FILE, interventionWith } from '../support/smureg.js';

const validate = async (input) => (await emsctl('validate - --json', { input })).json;

describe('validate of a SMUREG request', () => {
  it('accepts every field, bare or in an envelope', async () => {
    const expected = { source: 'stdin', kind: 'smureg', valid: true, findings: [] };
    expect(await validate(INTERVENTION)).toEqual(expected);
    expect(await validate(envelope(INTERVENTION.replace(/<\?xml.*/, '')))).toEqual(expected);
  });

  it.each([
    ...[
      'messageId',
      'xmlSchemaVersion',
      'originator',
      'site',
      'service',
      'operator',
      'cadVersion',
      'identifier',
      'eventNumber',
      'unitId',
      'typeOfCaller',
      'interventionPlace',
    ].map((name) => [{ [name]: null }, 'error smureg/schema']),
    [{ unitId: ' ' }, 'error smureg/schema'],
    [{ typeOfCaller: 'police' }, 'error smureg/schema'],
    [{ timeCall: '2026-02-30T14:00:00' }, 'error smureg/schema'],
    [{ timeCall: '01/03/2026 14:00' }, 'error smureg/schema'],
    [{ latitude: '50,6' }, 'error smureg/schema'],
    [{ latitude: '150000' }, 'error smureg/schema'],
    [{ originator: 'C112' }, 'error smureg/code-list'],
    [{ service: '3' }, 'error smureg/code-list'],
    [{ identifier: '0' }, 'error smureg/code-list'],
    [{ typeOfCaller: '12' }, 'error smureg/code-list'],
    [{ interventionPlace: '12' }, 'error smureg/code-list'],
    [{ transportCode: '18' }, 'error smureg/code-list'],
    [{ eventNumber: '60263670001' }, 'error smureg/event-number'],
    [{ eventNumber: '60263660001' }, 'error smureg/event-number'],
    [{ eventNumber: '60260000001' }, 'error smureg/event-number'],
    [{ eventNumber: '11260600001' }, 'error smureg/event-number'],
    [{ eventNumber: '6026060001' }, 'error smureg/event-number'],
    [{ eventNumber: 'MG260600001' }, 'error smureg/event-number'],
    [{ originator: 'CIC' }, 'error smureg/event-number'],
    [{ originator: 'CIC', eventNumber: 'MZ260600001' }, 'error smureg/event-number'],
    [
      { originator: 'CIC', eventNumber: 'MG260600001', mobileRadio: '12345678' },
      'error smureg/mobile-radio',
    ],
    [{ mobileRadio: 'R-12' }, 'warning smureg/mobile-radio'],
    [{ typeSubtypeAlert: '6000101' }, 'error smureg/type-subtype'],
    [{ typeSubtypeAvailable: '6122801' }, 'error smureg/type-subtype'],
    [{ timeDeparture: '2026-03-01T14:02:00' }, 'warning smureg/timing-order'],
    [{ timeCall: '2026-03-01T13:00:00Z' }, 'warning smureg/local-time'],
    [{ timeAvailable: '2026-03-29T02:30:00' }, 'warning smureg/local-time'],
    [{ latitude: '48.85', longitude: '2.35' }, 'warning smureg/outside-belgium'],
    [{ latitude: '5.5', longitude: '50.6' }, 'warning smureg/swapped-coordinates'],
    [{ latitude: null }, 'warning smureg/half-position'],
  ])('finds one thing in %j', async (changes, expected) => {
    const result = await validate(interventionWith(changes));
    expect(codesOf(result)).toEqual([expected]);
    expect(result.valid).toBe(expected.startsWith('warning'));
  });

  it.each([
    { eventNumber: '60243660001' },
    { originator: 'CIC', eventNumber: 'MX263650001' },
    { typeOfCaller: '11', interventionPlace: '11', transportCode: '17' },
    // The clocks went back in between.
    { timeArrivalHospital: '2026-10-25T02:50:00', timeAvailable: '2026-10-25T02:10:00' },
  ])('finds nothing in %j', async (changes) => {
    expect((await validate(interventionWith(changes))).findings).toEqual([]);
  });

  it('warns of hospitalCode, which fails only under --strict', async () => {
    const input = INTERVENTION.replace('<typeSubtypeAlert>', '<hospitalCode>X</hospitalCode>$&');
    expect(codesOf(await validate(input))).toEqual(['warning smureg/retired-field']);
    expect((await emsctl('validate - --strict', { input })).code).toBe(1);
  });

  it('says where a misplaced element belongs', async () => {
    const moved = interventionWith({ site: null }).replace('<location>', '<site>LIE</site>$&');
    expect((await validate(moved)).findings).toMatchObject([
      { path: 'site', hint: 'it belongs after originator' },
    ]);
    const outside = INTERVENTION.replace('<location>', '<latitude>50</latitude>$&');
    expect((await validate(outside)).findings).toMatchObject([
      { hint: 'latitude belongs inside location' },
    ]);
  });

  it('gives one finding for children in the namespace', async () => {
    const qualified = INTERVENTION.replaceAll('sds:', '').replace(':sds', '');
    expect(codesOf(await validate(qualified))).toEqual(['error smureg/schema']);
  });

  it('shows every finding at once, each with its code frame', async () => {
    const input = interventionWith({ eventNumber: '40113670001', transportCode: '99' });
    const { code, stdout } = await emsctl('validate -', { input });
    expect(code).toBe(1);
    expect(stdout).toContain(
      [
        'error[smureg/event-number]: day 367 does not exist',
        '   --> stdin:11:16',
        '    |',
        ' 11 |   <eventNumber>40113670001</eventNumber>',
        '    |                ^^^^^^^^^^^',
        '    = hint: the form is PPYYDDDZZZZ, with DDD from 001 to 366',
      ].join('\n'),
    );
    expect(stdout).toContain('error[smureg/code-list]');
  });
});

describe('inspect of SMUREG messages', () => {
  it('spells out codes and the timeline', async () => {
    const { stdout } = await emsctl(['inspect', INTERVENTION_FILE]);
    expect(stdout).toMatch(/typeOfCaller +7 \(Firemen\)/);
    expect(stdout).toContain('60260600042 (Liège, 2026-03-01, number 42)');
    expect(stdout).toMatch(/On scene +2026-03-01 14:11:00 +7 min +11 min/);
  });

  it('counts real minutes on the night the clocks go forward', async () => {
    const input = interventionWith({
      timeArrivalHospital: '2026-03-29T01:55:00',
      timeAvailable: '2026-03-29T03:05:00',
    });
    const { data } = (await emsctl('inspect - --json', { input })).json;
    expect(data.timeline.at(-1).secondsAfterPrevious).toBe(600);
  });

  it('explains a refusal', async () => {
    const input = envelope(
      '<p:SaveInterventionResponse xmlns:p="urn:be:fgov:ehealth:smuregsdsws:protocol:v1"><messageId>1</messageId>' +
        '<acknowledged>false</acknowledged><errorCode>300</errorCode></p:SaveInterventionResponse>',
    );
    expect((await emsctl('inspect -', { input })).stdout).toContain('300 (Already stored)');
  });
});
