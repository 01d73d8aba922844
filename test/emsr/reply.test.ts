import { describe, expect, it } from 'vitest';
import { payloadOf } from '../../src/codecs/soap.js';
import { parseXml } from '../../src/codecs/xml/parse.js';
import { attribute } from '../../src/codecs/xml/tree.js';
import { fetchPages } from '../../src/services/emsr/paging.js';
import { verdictOnReply } from '../../src/services/emsr/reply.js';
import { csvRows, tableOf } from '../../src/services/emsr/tables.js';
import { field, reply, request } from './fixtures.js';

const parse = (text) => payloadOf(parseXml({ name: 'test', text }));
const verdict = (operation, ...parts) => verdictOnReply(operation, parse(reply(...parts)), 'id-1');

describe('the status of a reply', () => {
  it.each([
    [['Success'], 'accepted', undefined],
    [['Success', 'DataNotFound'], 'accepted', undefined],
    [['Success', 'InvalidInput'], 'refused', 'InvalidInput'],
    [['Success', 'Unheard'], 'refused', 'Unheard'],
    [['Requester', 'DataNotFound'], 'refused', 'DataNotFound'],
    [['Requester', 'MissingInput'], 'refused', 'MissingInput'],
    [['Responder'], 'refused', 'Responder'],
    [[], 'unknown', 'emsr/reply'],
  ])('%j is %s', (codes, outcome, code) => {
    const found = verdict('sheets', 'GetSheetListResponse', codes);
    expect([found.outcome, found.code, found.retry]).toEqual([outcome, code, undefined]);
  });

  it('is read under any root when it refuses, but success must fit the request', () => {
    const refusal = verdict('sheet', 'GetSheet', ['Success', 'InvalidInput'], '', 'rule 22.3');
    expect(refusal).toMatchObject({ outcome: 'refused', message: 'rule 22.3' });
    expect(verdict('sheets', 'GetSDSResponse', ['Success']).outcome).toBe('unknown');
    expect(verdict('sheet', 'GetSheetResponse', ['Success']).message).toContain('no sheet');
  });

  it('does not take results under an unknown name for no results', () => {
    const found = verdict('sds', 'GetSDSResponse', ['Success'], `<e:List>${field('SDS')}</e:List>`);
    expect([found.outcome, found.message]).toEqual([
      'unknown',
      'the reply holds List, not SDSList',
    ]);
  });

  it('words an unknown team and mission as not found', () => {
    const text =
      'Combination of team identification and intervention number does not exist in SDS-database';
    const found = verdict('sds', 'GetSDSResponse', ['Requester', 'RequestDenied'], '', text);
    expect(found.message).toMatch(/^not found/);
    expect(found.hint).not.toContain('keystore');
  });
});

describe('rows', () => {
  const sds = field(
    'SDS',
    field('MissionIdentification', '010190321034'),
    field('CallDate', '2019-02-01+01:00'),
    field('CallTime', '03:18:15.000Z'),
    field('creationDate', '2019-02-01T05:00:00'),
    field('SiteAddress', field('Locality', 'Oeselgem'), field('StreetNr', '06')),
    field('OtherSDSData', field('XCoordWGS84TeamAlert', '3.40'), field('ReinforcementUnitFlag', 1)),
    field('Novel', 'a'),
    field('Novel', 'b'),
  );
  const { rows } = verdict(
    'sds',
    'GetSDSResponse',
    ['Success'],
    `<e:SDSList>${sds}</e:SDSList>`,
  ).data!;

  it('keep every field under its wire name, and numbers as text', () => {
    expect(rows).toEqual([
      {
        missionIdentification: '010190321034',
        callDate: '2019-02-01+01:00',
        callTime: '03:18:15.000Z',
        creationDate: '2019-02-01T05:00:00',
        siteAddress: { locality: 'Oeselgem', streetNr: '06' },
        otherSDSData: { xCoordWGS84TeamAlert: '3.40', reinforcementUnitFlag: true },
        novel: ['a', 'b'],
      },
    ]);
  });

  it('give CSV a column for each unknown field, and the table Belgian time', () => {
    const [header, line] = csvRows('sds', rows);
    expect(line[header.indexOf('otherSDSData.xCoordWGS84TeamAlert')]).toBe('3.40');
    expect(line[header.indexOf('novel.1')]).toBe('b');
    expect(tableOf('sds', rows).rows[0][0]).toBe('2019-02-01 04:18');
  });
});

describe('paging', () => {
  const criteria = field('SearchByMissionIdentification', field('MissionIdentification', '1'));
  const first = {
    service: 'emsr',
    operation: 'sheets',
    id: 'id-1',
    body: request('GetSheetList', criteria, 'Offset="0" MaxElements="2"'),
    findings: [],
  };

  async function page(pages, maxPages = 20) {
    const asked = [];
    const send = async ({ body, id }) => {
      expect(attribute(parse(body), 'Id')).toBe(id);
      const next = pages[asked.push(attribute(parse(body), 'Offset')) - 1];
      const rows = [...(next ?? '')].map((recordNumber) => ({ recordNumber }));
      return { outcome: next === undefined ? 'refused' : 'accepted', data: { rows }, findings: [] };
    };
    const options = { maxPages, stopped: () => false, onPage: () => undefined };
    const { rows, findings, failure } = await fetchPages(first, send, options);
    const got = rows.map((row) => row.recordNumber).join('');
    return [got, asked.join(), findings.map(({ code }) => code).join(), failure?.outcome];
  }

  it.each([
    ['stops on a short page', ['ab', 'c'], 20, ['abc', '0,2', '', undefined]],
    ['stops on an empty page', ['ab', ''], 20, ['ab', '0,2', '', undefined]],
    ['says so at its bound', ['ab', 'cd', 'e'], 2, ['abcd', '0,2', 'emsr/more-results', undefined]],
    ['lists a shifted sheet once', ['ab', 'bc', 'd'], 20, ['abcd', '0,2,4', '', undefined]],
    ['stops on a repeated page', ['ab', 'ab'], 20, ['ab', '0,2', 'emsr/paging-stuck', undefined]],
    ['keeps what came before a refusal', ['ab'], 20, ['ab', '0,2', 'emsr/more-results', 'refused']],
  ])('%s', async (_, pages, maxPages, expected) => {
    expect(await page(pages, maxPages)).toEqual(expected);
  });
});
