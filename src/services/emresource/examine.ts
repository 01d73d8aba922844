import type { Document, XmlDocument } from '../../codecs/document.js';
import { placeOfName } from '../../codecs/xml/tree.js';
import { warning } from '../../core/findings.js';
import { valueMap } from '../../core/value.js';
import type { ExamineContext, Examiner } from '../service.js';
import { judgeWireFleet, wireFleetOf } from './ambulance-json.js';
import { isReply, shapeOf } from './detect.js';
import { judgeHeader, judgeWireResources, readHeader } from './helicopter-xml.js';
import { AMBULANCE, HELICOPTER, type Shape } from './model.js';
import type { Roster } from './roster.js';

function examineXml({ root, payload }: XmlDocument, now: Date): Roster {
  if (root.local !== 'requestDefinition') {
    const roster = judgeWireResources(payload, now);
    return { ...roster, findings: [...judgeHeader(root), ...roster.findings] };
  }
  const alone = warning('emresource/header', 'this is only the header of a helicopter message', {
    place: placeOfName(root),
    hint: 'it goes in the Header of a SOAP envelope, with resourceStatus in the Body',
  });
  return { agency: valueMap(), units: [], findings: [alone, ...judgeHeader(root)] };
}

async function examine(
  document: Document,
  context: ExamineContext,
): Promise<[shape: Shape, roster: Roster]> {
  const { now } = context.reading;
  if (document.format === 'xml') return [HELICOPTER, examineXml(document, now)];
  const fleet = wireFleetOf(document);
  if (fleet) return [AMBULANCE, judgeWireFleet(fleet, now)];
  const [{ buildRoster }, { inputForChecking }] = await Promise.all([
    import('./build.js'),
    import('../check-input.js'),
  ]);
  const shape = shapeOf(document) ?? AMBULANCE;
  return [shape, buildRoster(shape, inputForChecking(document, context))];
}

const replyTextOf = (document: Document): string | undefined =>
  !shapeOf(document) && isReply(document) && 'source' in document
    ? document.source.text
    : undefined;

export const emresourceExaminer: Examiner = {
  // No form is published for a reply, so one that can be recognised is valid.
  validate: async (document, context) =>
    replyTextOf(document) ? [] : (await examine(document, context))[1].findings,

  async inspect(document, context) {
    const { replyReport, requestReport } = await import('./report.js');
    const reply = replyTextOf(document);
    if (reply) return replyReport(await (await import('./reply.js')).readReply(reply));
    const header = document.format === 'xml' ? readHeader(document.root) : {};
    return requestReport(...(await examine(document, context)), header);
  },
};
