import { quotedAction, readSoap } from '../../codecs/soap.js';
import { tryParseXml } from '../../codecs/xml/parse.js';
import type { XmlElement } from '../../codecs/xml/tree.js';
import { formatDuration } from '../../core/duration.js';
import { UsageError } from '../../core/errors.js';
import { warning, type Finding } from '../../core/findings.js';
import { lazy } from '../../core/lazy.js';
import type { Recorder } from '../../core/message.js';
import { formatUtc } from '../../core/time.js';
import { VERSION } from '../../core/version.js';
import { quote } from '../../core/words.js';
import { maskSecurity } from '../../security/ws-security.js';
import type { HttpReply } from '../../transport/http.js';
import { LazyHttp } from '../connection.js';
import type { ServiceContext } from '../service.js';

export interface SoapReply {
  http: HttpReply;
  /** Absent when the reply is not SOAP. */
  payload?: XmlElement;
}

const WORRYING_SKEW_MS = 30_000;

function headerValue(what: string, value: string, form: RegExp, hint: string): string {
  if (form.test(value) && /^[\x20-\x7E]*$/.test(value)) return value;
  throw new UsageError(`${what} cannot be ${quote(value)}`, hint);
}

/** A warning with both times, when the server's clock is far from ours. */
export function clockFindings({ headers }: HttpReply): Finding[] {
  const [theirs, ours] = [new Date(headers.date ?? NaN), new Date()];
  const skew = Math.abs(theirs.getTime() - ours.getTime());
  if (!(skew > WORRYING_SKEW_MS)) return [];
  const message = `this machine's time is ${formatUtc(ours)} and the server's ${formatUtc(theirs)}: ${formatDuration(skew)} apart`;
  return [
    warning('ehealth/clock', message, { hint: 'a request is valid for one minute: set the clock' }),
  ];
}

/** Posts envelopes to the platform, with the headers that it traces callers by. */
export class SoapCaller {
  private readonly http: LazyHttp;

  constructor(private readonly context: ServiceContext) {
    this.http = new LazyHttp(context);
  }

  /** `mask` removes from the record whatever, beyond tokens and signatures, must not be kept. */
  async post(
    url: URL,
    action: string,
    envelope: string,
    recorder: Recorder,
    mask: (body: string) => string = (body) => body,
  ): Promise<SoapReply> {
    const headers = {
      'Content-Type': 'text/xml; charset=utf-8',
      SOAPAction: quotedAction(action),
      ...this.tracing(),
    };
    const client = await this.http.open();
    const http = await client.exchange({ url, headers, body: envelope }, recorder, (body) =>
      mask(maskSecurity(body)),
    );
    return { http, payload: readSoap(tryParseXml(http.text))?.payload };
  }

  close(): Promise<void> {
    return this.http.close();
  }

  private readonly tracing = lazy((): Record<string, string> => {
    const { settings } = this.context;
    const agent = settings.text('userAgent') ?? `emsctl/${VERSION} node/${process.versions.node}`;
    const contact = settings.text('contact');
    if (!contact)
      this.context.note('eHealth asks for a contact address in each request: set --contact.');
    return {
      'User-Agent': headerValue(
        'the User-Agent',
        agent,
        /\//,
        'write it in ASCII, as product/1.2.3',
      ),
      ...(contact && {
        From: headerValue('the contact', contact, /^[^\s@]+@[^\s@]+$/, 'write one e-mail address'),
      }),
    };
  });
}
