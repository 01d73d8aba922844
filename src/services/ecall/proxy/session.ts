import { readPorts } from '../../../codecs/wsdl.js';
import type { XmlElement } from '../../../codecs/xml/tree.js';
import { hiding } from '../../../core/hiding.js';
import { InvalidInputError, UsageError, VerdictError } from '../../../core/errors.js';
import { lazy } from '../../../core/lazy.js';
import type { Recorder } from '../../../core/message.js';
import { beyondDoubt, type Verdict } from '../../../core/outcome.js';
import type { Settings } from '../../../core/settings.js';
import { kebabCase } from '../../../core/words.js';
import { withDefaultPath } from '../../../transport/address.js';
import { verdictOnForeignReply } from '../../../transport/http-verdict.js';
import { requireEndpoint } from '../../common-settings.js';
import { LazyHttp } from '../../connection.js';
import type { ServiceContext } from '../../service.js';
import { PROXY_PATH } from '../settings.js';
import { contractByConvention, contractFromPorts, type ProxyContract } from './contract.js';
import { proxyRequest } from './envelope.js';
import { resultOf } from './replies.js';
import { fetchWsdl, readWsdlFile } from './wsdl-parts.js';

export const MASK = '***';

export function endpointOf(settings: Settings): URL {
  return withDefaultPath(requireEndpoint(settings), PROXY_PATH);
}

export function wsdlUrlOf(settings: Settings): URL | undefined {
  const wsdl = settings.text('wsdl') ?? '';
  return /^https?:\/\//i.test(wsdl) && URL.canParse(wsdl) ? new URL(wsdl) : undefined;
}

/** A failure before the alert's own request: the alert has not left, whatever became of this. */
export function beforeSending(verdict: Verdict, step: string): Verdict {
  if (verdict.outcome !== 'unknown') return verdict;
  const message = `${step} failed: ${verdict.message}`;
  return beyondDoubt({ ...verdict, message });
}

function maskElement(body: string, local: string): string {
  const name = `(?:[\\w.-]+:)?${local.replace(/\W/g, '.')}`;
  const element = new RegExp(`(<${name}(?:\\s[^<>]*)?(?<!/)>)(?:<!\\[CDATA\\[)?[^<]+`, 'g');
  return body.replace(element, `$1${MASK}`);
}

/** The proxy's two calls, under the names that the settings or the WSDL give. */
export class ProxySession {
  private readonly http: LazyHttp;
  private known?: ProxyContract;
  private readonly url = lazy(() => endpointOf(this.context.settings));

  constructor(private readonly context: ServiceContext) {
    this.http = new LazyHttp(context);
  }

  async contract(): Promise<ProxyContract> {
    return (this.known ??= await this.findContract());
  }

  /** Makes one call, and gives its result. Throws a VerdictError when there is none. */
  async call(
    which: 'login' | 'send',
    values: readonly [string, string],
    recorder: Recorder,
  ): Promise<string> {
    const contract = await this.contract();
    const call = contract[which];
    const secretAt = which === 'login' ? 1 : 0;
    const secretElement = call.parameters.find(({ argument }) => argument === secretAt)?.local;
    const request = proxyRequest(this.url(), contract, call, values);
    // A fault may quote the request, and so the secret.
    const scrub = hiding(values[secretAt]);
    const mask = (body: string): string => {
      const masked = maskElement(body, secretElement ?? '');
      if (body === request.body) return masked;
      return scrub(which === 'login' ? maskElement(masked, call.result) : masked);
    };
    const reply = await (await this.http.open()).exchange(request, recorder, mask);
    try {
      return await resultOf(call, reply);
    } catch (thrown) {
      if (!(thrown instanceof VerdictError)) throw thrown;
      throw new VerdictError({ ...thrown.verdict, message: scrub(thrown.message) });
    }
  }

  close(): Promise<void> {
    return this.http.close();
  }

  private async findContract(): Promise<ProxyContract> {
    const { settings } = this.context;
    const wsdl = settings.text('wsdl');
    const version = settings.text('soapVersion') === '1.2' ? '1.2' : '1.1';
    if (wsdl === undefined) {
      return contractByConvention(
        settings.required('namespace'),
        settings.required('contract'),
        version,
      );
    }
    const needless = ['contract', 'namespace'].find((key) => settings.find(key)?.layer === 'flag');
    if (needless) {
      throw new UsageError(
        `--${kebabCase(needless)} does not go with a WSDL`,
        'give one or the other',
      );
    }
    try {
      const stated = settings.find('soapVersion')?.layer === 'default' ? undefined : version;
      return contractFromPorts(readPorts(await this.wsdlParts(wsdl)), stated);
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      const { message, hint, line, place } = thrown.findings[0] ?? {};
      const where = place ? `${place.source.name}:${line}` : wsdl;
      throw new UsageError(`cannot use the WSDL at ${where}: ${message}`, hint);
    }
  }

  private async wsdlParts(wsdl: string): Promise<XmlElement[]> {
    const url = wsdlUrlOf(this.context.settings);
    if (!url) return readWsdlFile(wsdl);
    const http = await this.http.open();
    try {
      return await fetchWsdl(url, async (part) => {
        const reply = await http.send({ url: part, method: 'GET', headers: {} });
        if (reply.status === 200) return reply.text;
        const verdict = await verdictOnForeignReply(reply);
        if (verdict.outcome !== 'refused') throw new VerdictError(verdict);
        const hint = 'ask the operator for the WSDL as a file';
        throw new UsageError(`cannot fetch ${part.href}: ${verdict.message}`, hint);
      });
    } catch (thrown) {
      if (!(thrown instanceof VerdictError)) throw thrown;
      throw new VerdictError(beforeSending(thrown.verdict, 'fetching the WSDL'));
    }
  }
}
