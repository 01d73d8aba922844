import { parseXml } from '../../codecs/xml/parse.js';
import { child, textOf, type XmlElement } from '../../codecs/xml/tree.js';
import { writeXml } from '../../codecs/xml/write.js';
import { InvalidInputError } from '../../core/errors.js';
import { warning, type Finding } from '../../core/findings.js';
import type { Attempt, Channel, Message } from '../../core/message.js';
import type { Verdict } from '../../core/outcome.js';
import type { Settings } from '../../core/settings.js';
import { withDefaultPath } from '../../transport/address.js';
import { requireEndpoint } from '../common-settings.js';
import { EhealthChannel } from '../ehealth/channel.js';
import { Depot } from '../ehealth/sealing/depot.js';
import { ownEtk } from '../ehealth/sealing/etk-source.js';
import { depotUrl } from '../ehealth/sealing/settings.js';
import { trustFrom } from '../ehealth/sealing/trust.js';
import { EhealthSession } from '../ehealth/session.js';
import { withSts } from '../ehealth/settings.js';
import type { Client, ServiceContext } from '../service.js';
import { EMSR_PATH, type OperationName } from './protocol.js';
import { verdictOnReply } from './reply.js';
import { etkValue, openSheet } from './sheet.js';

const urlOf = (settings: Settings): URL => withDefaultPath(requireEndpoint(settings), EMSR_PATH);

const WRONG_VERSION = ['http/404', 'SOA-03005', 'SOA-03006'];
const CLEAR_FOLDERS = /<(?:[\w.-]+:)?folder[\s>][^]*/;
const SEARCHED_SSIN = /(<(?:[\w.-]+:)?PatientSsin(?:\s[^<>]*)?>)[^<]*/g;

/** What the journal and traces may show, also of a request that was not built in this run. */
function withoutPatient(body: string, production: boolean): string {
  const sealedOnly = body.replace(CLEAR_FOLDERS, '***');
  return production ? sealedOnly.replace(SEARCHED_SSIN, '$1***') : sealedOnly;
}

/** The Etk element of a request that is still waiting for its token. */
function emptyEtkOf(request: XmlElement): XmlElement | undefined {
  const element = child(request, 'Etk');
  return element && textOf(element).trim() === '' ? element : undefined;
}

/** Adds the caller's ETK to a request for a sheet, and opens the sheet that comes back. */
class EmsrChannel implements Channel {
  private readonly session: EhealthSession;
  private readonly platform: EhealthChannel;

  constructor(private readonly context: ServiceContext) {
    const { settings } = context;
    this.session = new EhealthSession(context);
    this.platform = new EhealthChannel(this.session, {
      url: () => urlOf(settings),
      action: ({ operation }) =>
        settings.text('soapAction') ?? settings.required(`${operation}Action`),
      roles: ({ operation }) => (operation === 'sds' ? ['ambulance'] : ['ambulance', 'hospital']),
      retryable: ['SOA-02002'],
      // A search stores nothing, but one that timed out may still be loading the service.
      repeatable: () => false,
      interpret: (reply, message) => this.interpret(reply, message),
      mask: (body) => withoutPatient(body, context.production),
    });
  }

  async preview(message: Message): Promise<{ body: string; findings: Finding[] }> {
    const { settings } = this.context;
    // A dry run contacts nothing but the sandbox.
    const atHand =
      settings.text('etk') !== undefined ||
      (settings.environment === 'sandbox' && settings.find('etkEndpoint')?.layer === 'profile');
    const secured = await this.platform.preview(atHand ? await this.withEtk(message) : message);
    if (atHand || !emptyEtkOf(parseXml({ name: 'request', text: message.body }))) return secured;
    const hint = 'a dry run does not ask the depot: give --etk FILE';
    secured.findings.push(warning('emsr/etk', 'Etk is still empty', { hint }));
    return secured;
  }

  async attempt(message: Message, attempt: Attempt): Promise<Verdict> {
    const { settings, production } = this.context;
    // Before anything leaves: without its anchors the sheet would be fetched for nothing.
    if (message.operation === 'sheet') trustFrom(settings, production);
    const verdict = await this.platform.attempt(await this.withEtk(message), attempt);
    const url = urlOf(settings);
    if (!WRONG_VERSION.includes(verdict.code ?? '') || !url.pathname.endsWith('/v1'))
      return verdict;
    const other = url.href.replace(/\/v1(?=$|\?)/, '/v2');
    return { ...verdict, hint: `if the request is sound, try version 2: --endpoint ${other}` };
  }

  close(): Promise<void> {
    return this.platform.close();
  }

  private async withEtk(message: Message): Promise<Message> {
    if (message.operation !== 'sheet') return message;
    const request = parseXml({ name: 'request', text: message.body });
    const element = emptyEtkOf(request);
    if (!element) return message;
    const { context, session } = this;
    // The request that needs the token does the retrying, so that waits do not multiply.
    const lookUp = { depot: () => new Depot(context, session.soap), retries: 0 };
    const { etk } = await ownEtk(context.settings, await session.keystore(), lookUp);
    element.children = [etkValue(etk, context.settings)];
    return { ...message, body: writeXml(request) };
  }

  private async interpret(reply: XmlElement, { operation, id }: Message): Promise<Verdict> {
    const verdict = verdictOnReply(operation as OperationName, reply, id);
    if (operation !== 'sheet' || verdict.outcome !== 'accepted') return verdict;
    const trust = trustFrom(this.context.settings, this.context.production);
    try {
      const { data, findings } = await openSheet(reply, await this.session.keystore(), trust);
      return {
        ...verdict,
        data: { ...data },
        findings: [...(verdict.findings ?? []), ...findings],
      };
    } catch (thrown) {
      if (!(thrown instanceof InvalidInputError)) throw thrown;
      const { findings } = thrown;
      const message = 'a sheet came, but it did not pass the checks and is not shown';
      return { outcome: 'invalid', code: findings[0]?.code, message, findings };
    }
  }
}

export const emsrClient: Client = {
  targets: (settings) => [...withSts(urlOf(settings), settings), depotUrl(settings)],
  connect: (context) => new EmsrChannel(context),
};
