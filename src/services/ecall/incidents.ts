import { tryParseXml } from '../../codecs/xml/parse.js';
import { UsageError } from '../../core/errors.js';
import type { Outcome } from '../../core/outcome.js';
import type { Random } from '../../core/random.js';
import { DAY_MS } from '../../core/time.js';
import { IncidentStore, type StoredMessage } from '../../store/incidents.js';
import type { BuildInput } from '../service.js';
import { AlertView } from './alert/read.js';

const LATEST = 'LATEST';
const SID_DRAWS = 30;

const sidName = (sid: string): string => `SID-${sid.toUpperCase()}`;
const uidName = (uid: string): string => `UID-${uid}`;

export const mayHaveArrived = (outcome: Outcome | undefined): boolean =>
  outcome === 'accepted' || outcome === 'unknown';

export interface Tracker {
  /** Called first, so that an update can follow even if the process is killed while it waits. */
  leaving(): void;
  ended(outcome: Outcome): void;
}

/** What was sent before, and the numbers that come next. With `take`, a number is used up. */
export class Incidents {
  private readonly store: IncidentStore;
  /** Outside production, where each sandbox is a PSAP that knows nothing of the one before. */
  private readonly server?: string;
  private pruned = false;

  constructor({
    home,
    production,
    settings,
  }: Pick<BuildInput, 'home' | 'production' | 'settings'>) {
    this.store = new IncidentStore(home, production);
    const endpoint = settings.text('endpoint') ?? '';
    if (!production && URL.canParse(endpoint)) this.server = new URL(endpoint).origin;
  }

  /** Nine random digits: a counter would repeat on a second machine or in a fresh CI job. */
  newIncident(random: Random, take: boolean): string {
    for (let draw = 0; ; draw++) {
      const incident = random.digits(`incident ${draw}`, 9);
      if (this.store.lastNumber(incident) > 0) continue;
      if (!take || this.store.reserve(incident, 1)) return incident;
    }
  }

  /** The incident number's last four digits, unless another incident had them in the last day. */
  newSid(tpspCode: string, incident: string, random: Random, take: boolean): string {
    let sid = tpspCode + incident.replace(/\D/g, '').slice(-4).padStart(4, '0');
    for (let draw = 0; draw < SID_DRAWS; draw++) {
      const free = take
        ? this.store.claimName(sidName(sid), incident, DAY_MS)
        : (this.store.named(sidName(sid), DAY_MS) ?? incident) === incident;
      if (free) break;
      sid = tpspCode + random.digits(`sid ${draw}`, 5).slice(1);
    }
    return sid;
  }

  nextNumber(incident: string, take: boolean): number {
    let number = Math.max(this.store.lastNumber(incident) + 1, 2);
    while (take && !this.store.reserve(incident, number)) number++;
    return number;
  }

  /** What became of a message at this server. */
  outcomeOf(incident: string, number: number): Outcome | undefined {
    const message = this.store.message(incident, number);
    return this.wentElsewhere(message) ? undefined : message?.outcome;
  }

  /** The incident that an incident number or a SID stands for. */
  resolve(given: string): string {
    return this.store.lastNumber(given) > 0 ? given : (this.withSid(given) ?? given);
  }

  withSid(sid: string): string | undefined {
    return this.store.named(sidName(sid));
  }

  withUid(uid: string): string | undefined {
    return this.store.named(uidName(uid));
  }

  latest(): string | undefined {
    return this.store.named(LATEST);
  }

  /** An incident's alerts, newest first. */
  *alerts(incident: string): Generator<{ alert: AlertView; outcome: Outcome }> {
    for (const { body, outcome } of this.store.messages(incident)) {
      const root = tryParseXml(body);
      if (root) yield { alert: new AlertView(root), outcome };
    }
  }

  /** Follows one attempt at an alert, built here or ready-made, under its own identifier. */
  track(alert: AlertView, body: string, note: (text: string) => void): Tracker | undefined {
    if (!alert.numbering) return undefined;
    const { incident, number } = alert.numbering;
    const { server } = this;
    if (number === 1 && this.wentElsewhere(this.store.message(incident, 1))) {
      this.store.forget(incident);
    }
    const before = this.outcomeOf(incident, number);
    if (!this.pruned) this.store.prune();
    this.pruned = true;
    return {
      leaving: () => {
        if (!mayHaveArrived(before))
          this.store.record(incident, { number, outcome: 'unknown', body, server });
        if (number === 1) this.giveNames(alert, incident);
      },
      ended: (outcome) => {
        // A failed resend does not undo what may have arrived before.
        if (mayHaveArrived(before) && outcome !== 'accepted') return;
        try {
          this.store.record(incident, { number, outcome, body, server });
        } catch (thrown) {
          // The alert may have left by now, and a full disk must not hide that.
          if (!(thrown instanceof UsageError)) throw thrown;
          note(`The outcome is not stored with the incident: ${thrown.message}`);
        }
      },
    };
  }

  private wentElsewhere(message: StoredMessage | undefined): boolean {
    return Boolean(this.server && message?.server && message.server !== this.server);
  }

  private giveNames(alert: AlertView, incident: string): void {
    const [uid, sid] = [alert.value('TPS_ECALL_UID'), alert.value('TPS_ECALL_SID')];
    this.store.setName(LATEST, incident);
    if (uid) this.store.setName(uidName(uid), incident);
    if (sid) this.store.setName(sidName(sid), incident);
  }
}
