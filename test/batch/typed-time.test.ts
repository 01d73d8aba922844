import { expect, it } from 'vitest';
import { dateOrderShownBy, parseInstant } from '../../src/core/typed-time.js';

const read = (text) => parseInstant(text, { now: new Date('2026-06-01T00:00:00Z'), zone: 'UTC' });

it.each([
  '2026-03-21 14:00',
  '2026/3/21 14:00:00.000',
  '2026-03-21T15:00:00+01:00',
  '2026-03-21 15:00:00 +0100',
  '2026\u201103\u201121 14:00',
  '20260321T140000Z',
  '20260321140000',
  '20260321 1400',
  '21/03/2026 14:00',
  '21.03.2026 14.00',
  '21. 3. 2026, 14:00',
  '21-03-2026 14u00',
  '21/03/26 14:00',
  '3/21/2026 2:00:00\u202FPM',
  '3/21/26 2 pm',
  '14:00 21/03/2026',
  '21-Mar-26 14:00',
  '21MAR2026 14:00',
  '21st of March 2026 at 2:00 p.m.',
  'Saturday, March 21, 2026 2:00 PM',
  'Sat, 21 Mar 2026 14:00:00 GMT',
  '21 mars 2026 à 14h00',
  '21 maart 2026 om 14:00',
  '21. März 2026 14:00',
  '2026-Mar-21 14:00',
])('reads %s', (text) => {
  expect(read(text)).toEqual(new Date('2026-03-21T14:00:00Z'));
});

it('tells June from July in French', () => {
  const months = ['1 juin 2026', '1 juil. 2026'].map((text) => read(text).getUTCMonth() + 1);
  expect(months).toEqual([6, 7]);
});

it.each([
  ['1 jui 2026 14:00', /is not a date/],
  ['1 marathon 2026 14:00', /is not a date/],
  ['01/03/2026 14:00', /--date-order/],
  ['26/03/01 14:00', /four digits/],
  ['26-03-25 14:00', /four digits/],
  ['31/02/2026 14:00', /not on the calendar/],
  ['2026-03-21 14:00 CST', /write its offset/],
  ['46102,58', /count of days/],
])('refuses %s', (text, said) => {
  const { message, hint } = read(text);
  expect(`${message} ${hint}`).toMatch(said);
});

it('sees an order only in a date that has one reading', () => {
  const texts = [
    '13/03/2026',
    '3/13/26 1:00',
    '03/03/2026',
    '13/13/2026',
    '2026-13-01',
    '40/1/2026',
  ];
  expect(texts.map((text) => dateOrderShownBy(text) ?? '-').join(' ')).toBe('dmy mdy - - - -');
});
