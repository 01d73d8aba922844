import { kmehr } from '../../codecs/kmehr/message.js';
import type { Content } from '../../codecs/xml/build.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { Random } from '../../core/random.js';
import { formatWall, wallTimeIn } from '../../core/time.js';
import { kebabCase } from '../../core/words.js';
import { BELGIAN_TIME } from '../../services/emsr/protocol.js';
import type { Patient, Sds, Sheet } from './records.js';

/** EMSR's own item codes are not public, so each of ours says that it is invented. */
const SCHEME = { S: 'LOCAL', SV: '1.0', SL: 'EMSCTL-INVENTED' };

const COMPLAINTS = [
  ['fr', 'Douleur thoracique & dyspnée (cas fictif)'],
  ['nl', 'Val van een ladder (verzonnen geval)'],
  ['fr', 'Malaise sur la voie publique (cas fictif)'],
  ['nl', 'Verkeersongeval met een fiets (verzonnen geval)'],
] as const;

const TREATMENTS = ['Oxygen', 'Immobilisation', 'Wound care', 'Monitoring'];

type Item = readonly [label: string, ...content: Content[]];

const id = (value: number | string): XmlElement =>
  kmehr.with('id', { S: 'ID-KMEHR', SV: '1.0' }, String(value));

const code = (label: string): XmlElement =>
  kmehr.with('cd', { ...SCHEME, DN: label }, label.toLowerCase().replaceAll(' ', '-'));

const standard = (scheme: string, version: string, value: string): XmlElement =>
  kmehr.with('cd', { S: scheme, SV: version }, value);

const text = (value: string, language = 'en'): XmlElement =>
  kmehr.with('text', { L: language }, value);

function moment(instant: Date): XmlElement[] {
  const [date, time] = formatWall(wallTimeIn(BELGIAN_TIME, instant)).split('T');
  return [kmehr('date', date), kmehr('time', time)];
}

function party(label: string, nihii?: string): XmlElement {
  const number = nihii !== undefined && kmehr.with('id', { S: 'ID-HCPARTY', SV: '1.0' }, nihii);
  return kmehr('hcparty', number, code(label));
}

function items(all: readonly Item[], first = 1): XmlElement[] {
  return all.map(([label, ...content], index) =>
    kmehr('item', id(first + index), code(label), kmehr('content', content)),
  );
}

function patientOf(patient: Patient | undefined): XmlElement {
  return kmehr(
    'patient',
    kmehr.with('id', { S: 'ID-PATIENT', SV: '1.0' }, patient?.ssin),
    kmehr('firstname', patient?.firstName ?? 'Anonymized'),
    kmehr('familyname', patient?.familyName ?? 'Anonymized'),
    patient && kmehr('birthdate', kmehr('date', patient.born)),
    kmehr('sex', standard('CD-SEX', '1.1', patient?.sex ?? 'unknown')),
  );
}

function partA(sheet: Sheet, random: Random): Content {
  const [language, complaint] = random.pick('complaint', COMPLAINTS);
  const measured = (label: string, least: number, most: number, unit: string): Item => [
    label,
    kmehr('decimal', String(random.integer(label, least, most))),
    kmehr('unit', standard('CD-UNIT', '1.7', unit)),
  ];
  const general: Item[] = [
    ['Team', text(sheet.team)],
    ['Record number', text(sheet.record)],
    ['Complaint', text(complaint, language)],
  ];
  const vitals: Item[] = [
    measured('Heart rate', 55, 130, 'bpm'),
    measured('Systolic pressure', 95, 175, 'mm[Hg]'),
    measured('Oxygen saturation', 88, 100, '%'),
    ['Conscious', kmehr('boolean', String(random.integer('conscious', 0, 9) > 0))],
  ];
  return [
    items(general),
    kmehr('heading', id(1), code('Vital signs'), items(vitals, general.length + 1)),
  ];
}

function partB(sheet: Sheet, random: Random): Content {
  return items([
    ['Treatment', code(random.pick('treatment', TREATMENTS))],
    ['Distance in km', kmehr('unsignedInt', String(random.integer('distance', 2, 40)))],
    ['Destination', party('Hospital', sheet.arrivalHospital)],
  ]);
}

function alertPart({ mission, timings, address, other }: Sds): Content {
  const label = (name: string): string =>
    name.charAt(0) +
    kebabCase(name)
      .slice(1)
      .replaceAll('-', ' ')
      .replace(/^coord/, ' coord');
  const fields = Object.entries({
    MissionIdentification: mission,
    ...timings,
    ...address,
    ...other,
  });
  return items(
    fields.flatMap(([name, value]): Item[] => {
      if (value === undefined) return [];
      return [[label(name), typeof value === 'string' ? text(value) : moment(value)]];
    }),
  );
}

/** Part A, part B and the SDS, as far as the sheet has them. `service` is its author's number. */
export function writeFolder(sheet: Sheet, alert: Sds | undefined, service: string): XmlElement {
  const random = new Random(`folder ${sheet.record}`);
  const transaction = (number: number, label: string, at: Date, content: Content): XmlElement =>
    kmehr(
      'transaction',
      id(number),
      code(label),
      moment(at),
      kmehr('author', party('Ambulance service', service)),
      kmehr('iscomplete', 'true'),
      kmehr('isvalidated', 'true'),
      content,
    );
  return kmehr(
    'folder',
    id(1),
    patientOf(sheet.patient),
    transaction(1, 'Part A', sheet.partA, partA(sheet, random)),
    sheet.partB && transaction(2, 'Part B', sheet.partB, partB(sheet, random)),
    alert && transaction(3, 'SDS', alert.created, alertPart(alert)),
  );
}
