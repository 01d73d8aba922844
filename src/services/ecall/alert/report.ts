import { itemsOf } from '../../../codecs/cap/paths.js';
import { msdToValue } from '../../../codecs/msd/value.js';
import { decodeBase64, decodeText, looksBinary } from '../../../codecs/text.js';
import { tryParseXml } from '../../../codecs/xml/parse.js';
import {
  childElements,
  childrenNamed,
  childText,
  textOf,
  type XmlElement,
} from '../../../codecs/xml/tree.js';
import { writeXml } from '../../../codecs/xml/write.js';
import { InvalidInputError } from '../../../core/errors.js';
import type { Report, ReportRow, ReportSection } from '../../../core/report.js';
import { plural } from '../../../core/words.js';
import { msdRows, msdSummary, msdTitle } from '../vehicle/report.js';
import { MSD_RESOURCE, TSD_RESOURCE } from './profile.js';
import { AlertView } from './read.js';
import { OWN_TSD_NAMESPACE } from './write.js';

const HEADER = 'identifier sender sent status msgType source scope addresses references'.split(' ');
const INFO = [
  ...'language category event responseType urgency severity certainty'.split(' '),
  ...'effective onset expires senderName headline description instruction web'.split(' '),
];

function rowsOf(parent: XmlElement | undefined, names: readonly string[]): ReportRow[] {
  return names.map((name) => {
    const texts = childrenNamed(parent, name).map((element) => textOf(element).trim());
    return [name, texts.join(', ') || undefined];
  });
}

const asData = (rows: readonly ReportRow[]): Record<string, unknown> => Object.fromEntries(rows);

function parameterRows(info: XmlElement | undefined): [string, string][] {
  return itemsOf(info, 'parameter').map((parameter) => [
    childText(parameter, 'valueName') ?? '',
    childText(parameter, 'value') ?? '',
  ]);
}

function areaRows(info: XmlElement | undefined): ReportRow[] {
  return childrenNamed(info, 'area').flatMap((area): ReportRow[] => [
    ...rowsOf(area, ['areaDesc', 'circle']),
    ...childrenNamed(area, 'polygon').map((polygon): ReportRow => [
      'polygon',
      plural(textOf(polygon).trim().split(/\s+/).length, 'point'),
    ]),
  ]);
}

function textOfResource(bytes: Buffer | undefined): string | undefined {
  try {
    return bytes && !looksBinary(bytes) ? decodeText(bytes).text : undefined;
  } catch (thrown) {
    if (thrown instanceof InvalidInputError) return undefined;
    throw thrown;
  }
}

function tsdSection(bytes: Buffer | undefined): ReportSection {
  const text = textOfResource(bytes);
  const root = tryParseXml(text ?? '');
  if (root?.uri === OWN_TSD_NAMESPACE) {
    const rows = childElements(root).map((each): ReportRow => [each.local, textOf(each)]);
    return { title: "TSD, in emsctl's own format", rows };
  }
  const otherwise = bytes ? `${plural(bytes.length, 'byte')}, not text` : 'absent, or not base64';
  return { title: 'TSD', text: root ? writeXml(root, { indent: true }) : (text ?? otherwise) };
}

/** A Romanian alert with both resources unpacked. */
export function reportOnRomanianAlert(root: XmlElement): Report {
  const alert = new AlertView(root);
  const { info, numbering } = alert;
  const msd = alert.embeddedMsd()?.msd;
  const tsd = alert.content(TSD_RESOURCE);
  const rows = [
    ...rowsOf(root, ['identifier', 'sender', 'sent', 'status', 'source', 'references']),
    ...rowsOf(info, ['category', 'event', 'severity', 'certainty', 'effective', 'headline']),
    ...areaRows(info),
  ];
  const parameters = parameterRows(info);
  const kind = alert.text('msgType') === 'Update' ? 'update' : 'insert';
  const problem = alert.content(MSD_RESOURCE) ? 'not readable as an MSD' : 'absent, or not base64';
  return {
    title: `eCall ${kind}${numbering ? `, message ${numbering.number} of incident ${numbering.incident}` : ''}`,
    sections: [
      { rows },
      msd
        ? { title: `MSD: ${msdTitle(msd)}`, rows: msdRows(msd) }
        : { title: 'MSD', text: problem },
      { title: 'Parameters', rows: parameters.map(([name, value]) => [name, value || '(blank)']) },
      tsdSection(tsd),
    ],
    data: {
      ...asData(rows),
      msgType: alert.text('msgType'),
      ...alert.identity,
      parameters: asData(parameters),
      msd: msd ? { value: msdToValue(msd), summary: msdSummary(msd) } : null,
      tsd: textOfResource(tsd) ?? null,
    },
  };
}

function resourceRow(resource: XmlElement): ReportRow {
  const bytes = decodeBase64(childText(resource, 'derefUri') ?? '');
  const where = bytes?.length
    ? `${plural(bytes.length, 'byte')} inside`
    : childText(resource, 'uri');
  const parts = [childText(resource, 'resourceDesc'), childText(resource, 'mimeType'), where];
  return ['resource', parts.filter(Boolean).join(', ')];
}

export function reportOnPlainCap(root: XmlElement): Report {
  const header = rowsOf(root, HEADER);
  const infos = childrenNamed(root, 'info');
  return {
    title: `CAP alert ${childText(root, 'identifier') ?? ''}`.trim(),
    sections: [
      { rows: header },
      ...infos.flatMap((info, index): ReportSection[] => [
        {
          title: `Info ${index + 1}`,
          rows: [
            ...rowsOf(info, INFO),
            ...areaRows(info),
            ...itemsOf(info, 'resource').map(resourceRow),
          ],
        },
        { title: `Parameters of info ${index + 1}`, rows: parameterRows(info) },
      ]),
    ],
    data: {
      ...asData(header),
      info: infos.map((info) => ({
        ...asData(rowsOf(info, INFO)),
        parameters: parameterRows(info).map(([name, value]) => ({ name, value })),
        areas: childrenNamed(info, 'area').map((area) => ({
          areaDesc: childText(area, 'areaDesc'),
          circles: childrenNamed(area, 'circle').map(textOf),
          polygons: childrenNamed(area, 'polygon').map(textOf),
        })),
        resources: itemsOf(info, 'resource').map((resource) =>
          asData(rowsOf(resource, ['resourceDesc', 'mimeType', 'uri'])),
        ),
      })),
    },
  };
}
