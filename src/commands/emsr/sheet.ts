import { displayKmehr } from '../../codecs/kmehr/display.js';
import { parseXml } from '../../codecs/xml/parse.js';
import { childElements } from '../../codecs/xml/tree.js';
import { EXIT_CODES } from '../../core/outcome.js';
import { shortTime } from '../../services/emsr/tables.js';
import type { SheetData } from '../../services/emsr/sheet.js';
import { writeUserFile } from '../../store/files.js';
import { safeJson } from '../../terminal/safe-text.js';
import type { Consultation } from '../send/definition.js';
import { reportResult, resultToJson } from '../send/result.js';

function sealRows(signer: SheetData['signer']): [string, string][] {
  if (!signer) return [['Sealed by', 'nobody: it came in clear']];
  return [
    ['Sealed by', `${signer.name} (${signer.verified ? 'verified' : 'UNVERIFIED'})`],
    ['Sealed on', shortTime(signer.signedAt)],
  ];
}

/** `emsr sheet` */
export async function fetchSheet({ context, input, request, send }: Consultation): Promise<void> {
  const { out } = context;
  const { flags } = input;
  const result = await send(request);
  if (result.outcome !== 'accepted') return reportResult(context, result);
  if (flags.strict && result.findings.length > 0) context.exitWith(EXIT_CODES.invalid);
  const { signer, xml } = result.data as unknown as SheetData;
  if (out.quiet && !signer?.verified) out.error('the signer is unverified', {}, 'warning');

  if (typeof flags.out === 'string') {
    writeUserFile(flags.out, out.asJson ? `${safeJson(resultToJson(result))}\n` : xml);
    reportResult(context, { ...result, data: { signer, file: flags.out } }, () => {
      out.findings(result.findings);
      out.note(`Written to ${flags.out}, which only you can read.`);
    });
    return;
  }
  reportResult(context, result, () => {
    if (flags.xml) out.data(xml);
    else {
      const parts = childElements(parseXml({ name: 'the sheet', text: xml }));
      const sections = [{ rows: sealRows(signer) }, ...displayKmehr(parts)];
      out.report({ title: `EMSR ${request.summary ?? 'sheet'}`, sections });
    }
    out.findings(result.findings);
  });
}
