import { SIGNATURE_NAMESPACE } from '../../../codecs/cap/structure.js';
import { tryParseXml } from '../../../codecs/xml/parse.js';
import { childElements } from '../../../codecs/xml/tree.js';
import { orVerdict } from '../../../core/errors.js';
import type { Attempt, Channel, Message, Recorder } from '../../../core/message.js';
import type { Verdict } from '../../../core/outcome.js';
import { quote } from '../../../core/words.js';
import { PASSWORD } from '../../common-settings.js';
import type { Client, ServiceContext } from '../../service.js';
import { AlertView } from '../alert/read.js';
import { writeCompact } from '../alert/write.js';
import { Incidents } from '../incidents.js';
import { PROXY_HOST, PROXY_PATH } from '../settings.js';
import { proxyRequest } from './envelope.js';
import { adviceOn } from './replies.js';
import { beforeSending, endpointOf, MASK, ProxySession, wsdlUrlOf } from './session.js';

const UNKNOWN_ADVICE = 'emsctl does not resend it: phone the PSAP, and ask whether it has the SID';

/** An alert as Event_CAP carries it. One that is signed or malformed goes exactly as it is. */
function forTheWire(body: string): { text: string; alert?: AlertView } {
  const root = tryParseXml(body);
  if (!root) return { text: body };
  const signed = childElements(root).some(({ uri }) => uri === SIGNATURE_NAMESPACE);
  return { text: signed ? body : writeCompact(root), alert: new AlertView(root) };
}

/** The token lives only in this run's memory: its lifetime is not documented. */
class ProxyChannel implements Channel {
  private readonly session: ProxySession;
  private readonly incidents: Incidents;
  private token?: string;
  /** Kept so that a batch does not lock the account with one wrong password. */
  private refusal?: Verdict;

  constructor(private readonly context: ServiceContext) {
    this.session = new ProxySession(context);
    this.incidents = new Incidents(context);
  }

  async preview({ operation, id, body }: Message): Promise<{ body: string }> {
    const { settings } = this.context;
    const contract = await this.session.contract();
    const url = settings.text('endpoint')
      ? endpointOf(settings)
      : new URL(`https://${PROXY_HOST}${PROXY_PATH}`);
    return operation === 'login'
      ? proxyRequest(url, contract, contract.login, [id, MASK])
      : proxyRequest(url, contract, contract.send, [MASK, forTheWire(body).text]);
  }

  async attempt(message: Message, attempt: Attempt): Promise<Verdict> {
    const credentials = [
      this.context.settings.required('user'),
      await this.context.secret(PASSWORD),
    ] as const;
    if (message.operation === 'login') return this.logIn(credentials, attempt);

    const { text, alert } = forTheWire(message.body);
    const tracker = alert && this.incidents.track(alert, text, this.context.note);
    const verdict = await orVerdict(async (): Promise<Verdict> => {
      await this.session.contract();
      const login = this.token === undefined && (await this.logInOnTheSide(credentials));
      if (login && login.outcome !== 'accepted') return login;
      tracker?.leaving();
      return this.sendData(text, attempt);
    });
    tracker?.ended(verdict.outcome);
    const hint = verdict.outcome === 'unknown' ? UNKNOWN_ADVICE : verdict.hint;
    return { ...verdict, hint, data: alert?.identity };
  }

  close(): Promise<void> {
    return this.session.close();
  }

  private async sendData(text: string, attempt: Attempt): Promise<Verdict> {
    const result = await this.session.call('send', [this.token ?? '', text], attempt);
    if (/^(true|1)$/i.test(result)) return { outcome: 'accepted' };
    if (!/^(false|0)$/i.test(result)) {
      const message = `SendData answered ${quote(result)}, which is neither true nor false`;
      return { outcome: 'unknown', code: 'no-result', message };
    }
    this.token = undefined;
    const message = `SendData answered false${attempt.afterRenewal ? ', also with a new token' : ''}`;
    return { outcome: 'refused', code: 'false', message, hint: adviceOn('false'), retry: 'now' };
  }

  private async logIn(
    credentials: readonly [string, string],
    recorder: Recorder,
  ): Promise<Verdict> {
    const [user] = credentials;
    const answer = await orVerdict(async (): Promise<Verdict> => {
      this.token = (await this.session.call('login', credentials, recorder)) || undefined;
      if (this.token)
        return { outcome: 'accepted', message: 'the proxy gave a token', data: { user } };
      const [code, message] = ['empty-token', `the proxy gave ${quote(user)} no token`];
      return { outcome: 'unauthenticated', code, message, hint: adviceOn(code) };
    });
    // The operator's document also speaks of an error message for wrong credentials. WCF gives
    // its own faults finer codes, so one with the bare code is the proxy's.
    const verdict: Verdict = /^(Client|Sender)$/.test(answer.code ?? '')
      ? { ...answer, outcome: 'unauthenticated', code: 'Client', hint: adviceOn('empty-token') }
      : answer;
    if (verdict.outcome === 'unauthenticated') this.refusal = verdict;
    return beforeSending(verdict, 'the login');
  }

  private async logInOnTheSide(credentials: readonly [string, string]): Promise<Verdict> {
    if (this.refusal) return this.refusal;
    const about = { service: 'ecall', operation: 'login', id: credentials[0], findings: [] };
    const entry = this.context.journal.open({ ...about, body: '' });
    const verdict = await this.logIn(credentials, entry);
    await entry.close({ ...about, ...verdict });
    return verdict;
  }
}

export const proxyClient: Client = {
  targets: (settings) => [endpointOf(settings), wsdlUrlOf(settings) ?? []].flat(),
  connect: (context) => new ProxyChannel(context),
};
