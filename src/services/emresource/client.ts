import { quotedAction, type SoapVersion } from '../../codecs/soap.js';
import { XML_DECLARATION } from '../../codecs/xml/write.js';
import { orVerdict, UsageError } from '../../core/errors.js';
import { warning, type Finding } from '../../core/findings.js';
import { hiddenIn, hiding } from '../../core/hiding.js';
import { lazy } from '../../core/lazy.js';
import type { Attempt, Channel, Message } from '../../core/message.js';
import type { Verdict } from '../../core/outcome.js';
import { VERSION } from '../../core/version.js';
import { listOf } from '../../core/words.js';
import type { HttpRequest } from '../../transport/http.js';
import { PASSWORD } from '../common-settings.js';
import { LazyHttp } from '../connection.js';
import type { Client, ServiceContext } from '../service.js';
import { ambulanceUrl, helicopterUrl } from './address.js';
import { writeEnvelope } from './helicopter-xml.js';
import { verdictOn } from './verdict.js';

/** A shorter password cannot be told from the words of a reply. */
const SHORTEST_HIDDEN = 8;

class EmresourceChannel implements Channel {
  private readonly http: LazyHttp;

  constructor(private readonly context: ServiceContext) {
    this.http = new LazyHttp(context);
  }

  async preview(message: Message): Promise<{ body: string; findings?: Finding[] }> {
    if (message.operation === 'ambulance') return { body: message.body };
    const lacking = ['action', 'division'].filter((key) => this.find(message, key) === undefined);
    const text = `the header has no ${listOf(lacking)} yet`;
    const hint = `give ${listOf(
      lacking.map((key) => `--${key}`),
      'and',
    )}`;
    return {
      body: this.envelope(message, (key) => this.find(message, key) ?? ''),
      findings: lacking.length > 0 ? [warning('emresource/header', text, { hint })] : [],
    };
  }

  async attempt(message: Message, attempt: Attempt): Promise<Verdict> {
    const request = this.request(message);
    const credentials = await this.credentials();
    const headers = {
      ...request.headers,
      Authorization: `Basic ${credentials}`,
      'User-Agent': `emsctl/${VERSION}`,
    };
    // A gateway's error page may quote the request's headers.
    const mask = (text: string): string => text.replaceAll(credentials, '***');
    const hide = await this.passwordHider();
    const verdict = await orVerdict(async () => {
      const http = await this.http.open();
      const reply = await http.exchange({ ...request, headers }, attempt, (text) =>
        text === request.body ? text : hide(mask(text)),
      );
      // Hidden only once it is judged: a password could be a word that the judgement rests on.
      return hiddenIn(await verdictOn({ ...reply, text: mask(reply.text) }, message), hide);
    });
    // A message states how things stand, so stating it twice changes nothing.
    return verdict.outcome === 'unknown' ? { ...verdict, retry: 'backoff' } : verdict;
  }

  close(): Promise<void> {
    return this.http.close();
  }

  /** A recorded message goes to the division it went to before, unless a flag says otherwise. */
  private find({ routing }: Message, key: string): string | undefined {
    const found = this.context.settings.find(key);
    return found?.layer === 'flag' ? found.value : (routing?.[key] ?? found?.value);
  }

  private get soapVersion(): SoapVersion {
    return this.context.settings.text('soapVersion') === '1.2' ? '1.2' : '1.1';
  }

  private envelope({ body }: Message, valueOf: (key: string) => string): string {
    const header = {
      actionName: valueOf('action'),
      systemName: valueOf('systemName'),
      divisionName: valueOf('division'),
    };
    const resources = body.replace(XML_DECLARATION, '').trim();
    return writeEnvelope(
      resources,
      header,
      this.context.settings.text('xmlNamespace'),
      this.soapVersion,
    );
  }

  private request(message: Message): HttpRequest {
    const { settings } = this.context;
    const required = (key: string): string => this.find(message, key) ?? settings.required(key);
    if (message.operation === 'ambulance') {
      return {
        url: ambulanceUrl(settings, required('division')),
        headers: { 'Content-Type': 'application/json', Accept: 'application/json' },
        body: message.body,
      };
    }
    const action = quotedAction(settings.text('soapAction') ?? '');
    return {
      url: helicopterUrl(settings),
      headers:
        this.soapVersion === '1.1'
          ? { 'Content-Type': 'text/xml', SOAPAction: action }
          : { 'Content-Type': `application/soap+xml; action=${action}` },
      body: this.envelope(message, required),
    };
  }

  private readonly passwordHider = lazy(async () => {
    const password = await this.context.secret(PASSWORD);
    return hiding(password.length < SHORTEST_HIDDEN ? '' : password);
  });

  private readonly credentials = lazy(async (): Promise<string> => {
    const user = this.context.settings.required('user');
    if (user.includes(':')) {
      const hint =
        'give the name alone; the password comes from EMSCTL_PASSWORD or --password-file';
      throw new UsageError('the user name cannot hold a colon', hint);
    }
    return Buffer.from(`${user}:${await this.context.secret(PASSWORD)}`).toString('base64');
  });
}

export const emresourceClient: Client = {
  // Both APIs are on one host, and this address needs no division.
  targets: (settings) => [helicopterUrl(settings)],
  connect: (context) => new EmresourceChannel(context),
};
