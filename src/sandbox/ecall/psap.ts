import { randomUUID } from 'node:crypto';
import { tryParseXml } from '../../codecs/xml/parse.js';
import { checkRomanianAlert } from '../../services/ecall/alert/check.js';
import { AlertView } from '../../services/ecall/alert/read.js';

export const TOKEN_LIFETIME_MS = 5 * 60_000;

/** The form that a dispatcher would see, as the last message left it. */
export interface Case {
  incident: string;
  sender?: string;
  sid?: string;
  uid?: string;
  status?: string;
  position?: string;
  occupants?: string;
  /** The identifiers of its messages, in the order they came. */
  messages: string[];
}

export interface Receipt {
  taken: boolean;
  note: string;
}

/** The proxy's own logic. The operator documents only the token check; the rest is our reading. */
export class Psap {
  readonly cases = new Map<string, Case>();
  /** The identifiers of updates that found no case. */
  readonly unattached: string[] = [];
  duplicates = 0;
  refused = 0;
  private readonly tokens = new Map<string, number>();

  constructor(
    private readonly user: string,
    private readonly password: string,
  ) {}

  /** Empty for wrong credentials. */
  logIn(user: string, password: string): string {
    if (user !== this.user || password !== this.password) return '';
    for (const [token, expiry] of this.tokens) if (expiry <= Date.now()) this.tokens.delete(token);
    const token = randomUUID();
    this.tokens.set(token, Date.now() + TOKEN_LIFETIME_MS);
    return token;
  }

  receive(token: string, text: string): Receipt {
    if ((this.tokens.get(token) ?? 0) <= Date.now())
      return this.refuse('the token is unknown or has expired');
    const root = tryParseXml(text.replace(/^\uFEFF/, ''));
    if (!root) return this.refuse('Event_CAP is not well-formed XML');
    // Either convention only gives warnings, so both are taken.
    const findings = checkRomanianAlert(root, {
      callTypeTrue: 'emergency',
      directionUnit: 'steps',
    });
    const mistake = findings.find(({ severity }) => severity === 'error');
    if (mistake) return this.refuse(`${mistake.code}: ${mistake.message}`);
    return { taken: true, note: this.file(new AlertView(root)) };
  }

  private refuse(note: string): Receipt {
    this.refused++;
    return { taken: false, note };
  }

  private file(alert: AlertView): string {
    const { identifier } = alert;
    const incident = alert.numbering?.incident ?? identifier;
    const known = this.cases.get(incident);
    const isUpdate = alert.text('msgType') === 'Update';
    if (known && (!isUpdate || known.messages.includes(identifier))) {
      this.duplicates++;
      return `${identifier} is a duplicate, and changes nothing`;
    }
    if (isUpdate && !known) {
      this.unattached.push(identifier);
      return `${identifier} is an update without a case`;
    }
    this.cases.set(incident, {
      incident,
      sender: alert.text('sender'),
      sid: alert.value('TPS_ECALL_SID'),
      uid: alert.value('TPS_ECALL_UID'),
      status: alert.text('status'),
      position: alert.text('info', 'area', 'circle')?.split(' ')[0],
      occupants: alert.value('VEH_PASS_NUM'),
      messages: [...(known?.messages ?? []), identifier],
    });
    return `${identifier} ${known ? 'updates its case' : 'opens a case'}`;
  }
}
