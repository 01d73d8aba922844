import type { Document } from '../../../codecs/document.js';
import type { Kind } from '../../service.js';

const SIGNED_DATA = /^30(80|8[1-4].{2,8})06092a864886f70d010702/;
const ENVELOPED_DATA = '06092a864886f70d010703';

/** The first bytes in hex, when the file is signed CMS data: binary, base64 or PEM. */
function startOfCms(document: Document): string | undefined {
  if (document.format !== 'binary' && document.format !== 'text') return undefined;
  const base64 = document.format === 'text' && document.source.text.slice(0, 400);
  const bytes = base64 ? Buffer.from(base64.replace(/-----.*-----/, ''), 'base64') : document.bytes;
  const start = bytes.toString('hex', 0, 160);
  return SIGNED_DATA.test(start) ? start : undefined;
}

export const SEALING_KINDS: readonly Kind[] = [
  {
    name: 'sealed',
    matches: (document) => startOfCms(document)?.includes(ENVELOPED_DATA) === true,
    load: async () => (await import('./examine.js')).sealedExaminer,
  },
  {
    name: 'etk',
    matches: (document) =>
      startOfCms(document) !== undefined ||
      (document.format === 'xml' && /^GetEtk(Request|Response)$/.test(document.payload.local)),
    load: async () => (await import('./examine.js')).etkExaminer,
  },
];
