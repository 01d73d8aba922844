import { randomUUID } from 'node:crypto';
import { soapEnvelope } from '../../../codecs/soap.js';
import { decodeBase64 } from '../../../codecs/text.js';
import { child, childrenNamed, childText } from '../../../codecs/xml/tree.js';
import { writeXml, XML_DECLARATION } from '../../../codecs/xml/write.js';
import { InvalidInputError, orVerdict, VerdictError } from '../../../core/errors.js';
import type { Channel } from '../../../core/message.js';
import { beyondDoubt, type Verdict } from '../../../core/outcome.js';
import { deliver } from '../../../core/pipeline.js';
import { DAY_MS } from '../../../core/time.js';
import { listOf } from '../../../core/words.js';
import { commonName, validityOf } from '../../../security/certificates.js';
import { readEtk, type Etk } from '../../../security/cms/etk.js';
import { ExpiringCache } from '../../../store/cache.js';
import { verdictOnForeignReply } from '../../../transport/http-verdict.js';
import type { ServiceContext } from '../../service.js';
import { readPlatformFault, verdictOnFault } from '../faults.js';
import { identityOf } from '../identity.js';
import type { SoapCaller, SoapReply } from '../soap-caller.js';
import { formatOwner, readOwner, writeEtkRequest, type EtkOwner } from './depot-messages.js';
import { depotUrl } from './settings.js';

function tryEtk(base64: string | undefined): Etk | undefined {
  const bytes = decodeBase64(base64 ?? '');
  try {
    return bytes?.length ? readEtk(bytes) : undefined;
  } catch (thrown) {
    if (thrown instanceof InvalidInputError) return undefined;
    throw thrown;
  }
}

function unusable(message: string): Verdict {
  return { outcome: 'refused', code: 'etk/reply', message, hint: 'check --etk-endpoint' };
}

async function judge({ http, payload }: SoapReply, owner: EtkOwner): Promise<Etk | Verdict> {
  const fault = readPlatformFault(payload);
  if (fault) return verdictOnFault(fault, ['SOA-02002']);
  if (payload?.local !== 'GetEtkResponse') return verdictOnForeignReply(http);
  const etk = tryEtk(childText(payload, 'ETK'));
  if (etk) {
    const holder = identityOf(etk.certificate);
    const isTheirs = holder?.type === owner.type && holder.number === owner.value;
    return isTheirs ? etk : unusable(`it gave the token of ${commonName(etk.certificate)}`);
  }
  const matching = childrenNamed(payload, 'MatchingEtk').map((each) =>
    formatOwner(readOwner(child(each, 'Identifier'))),
  );
  if (matching.length > 0) {
    const hint = `name one of them: ${listOf(matching)}`;
    return { outcome: 'refused', code: 'etk/several', message: 'it has several', hint };
  }
  const [code = '', message] = ['Code', 'Message'].map((name) =>
    childText(payload, 'Status', name),
  );
  if (code === '200' && !child(payload, 'Error')) return unusable('its reply holds no sound ETK');
  return {
    outcome: code.startsWith('5') ? 'undelivered' : 'refused',
    code: `etk/${['400', '404', '500'].includes(code) ? code : 'reply'}`,
    message: childText(payload, 'Error', 'Message') || message || `status ${code}`,
    hint: 'check the number and the environment, or give the token as a file',
  };
}

/** The platform's directory of encryption tokens, behind a cache that holds each for a day. */
export class Depot {
  private readonly cache: ExpiringCache;

  constructor(
    private readonly context: ServiceContext,
    private readonly soap: SoapCaller,
  ) {
    this.cache = new ExpiringCache(context.home, 'etks');
  }

  cached(owner: EtkOwner): Etk | undefined {
    return tryEtk(this.cache.get(this.keyOf(owner)));
  }

  /** Asks, as an entry of its own in the journal. Throws a VerdictError when none comes. */
  async fetch(owner: EtkOwner, retries: number): Promise<Etk> {
    const { settings, journal, signal } = this.context;
    const request = writeEtkRequest(owner);
    const envelope = XML_DECLARATION + writeXml(soapEnvelope(request));
    let etk: Etk | undefined;
    let retry: Verdict['retry'];
    const attempt: Channel['attempt'] = async (_, recorder) => {
      const answer = await orVerdict(async () =>
        judge(await this.soap.post(depotUrl(settings), '', envelope, recorder), owner),
      );
      if ('certificate' in answer) {
        etk = answer;
        return { outcome: 'accepted' };
      }
      const message = `no ETK for ${formatOwner(owner)} from the depot: ${answer.message}`;
      const verdict = beyondDoubt({ ...answer, message });
      retry = verdict.retry;
      return verdict;
    };
    const summary = owner.type === 'SSIN' ? 'a person' : formatOwner(owner);
    const about = { service: 'ehealth', operation: 'etk', id: randomUUID(), summary, findings: [] };
    const masked = owner.type === 'SSIN' && this.context.production ? [owner.value] : undefined;
    const message = { ...about, masked, body: writeXml(request, { indent: true }) };
    const result = await deliver(message, { attempt }, journal.open(message), { retries, signal });
    if (!etk) throw new VerdictError({ ...result, retry });
    const until = Math.min(Date.now() + DAY_MS, validityOf(etk.certificate).to.getTime());
    this.cache.set(this.keyOf(owner), etk.bytes.toString('base64'), new Date(until));
    return etk;
  }

  private keyOf(owner: EtkOwner): string[] {
    return [depotUrl(this.context.settings).href, formatOwner(owner)];
  }
}
