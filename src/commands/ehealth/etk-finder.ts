import { existsSync } from 'node:fs';
import { InvalidInputError } from '../../core/errors.js';
import type { Keystore } from '../../security/keystore.js';
import { checkOwner, parseOwner } from '../../services/ehealth/sealing/depot-messages.js';
import { Depot } from '../../services/ehealth/sealing/depot.js';
import {
  etkFromFile,
  lookUpEtk,
  ownEtk,
  type FoundEtk,
  type LookUp,
} from '../../services/ehealth/sealing/etk-source.js';
import { depotUrl } from '../../services/ehealth/sealing/settings.js';
import { SoapCaller } from '../../services/ehealth/soap-caller.js';
import type { ServiceContext, Surroundings } from '../../services/service.js';
import type { Context, Flags } from '../context.js';
import { openServiceRun } from '../send/service-run.js';

/** Finds tokens for one command. The production guard is met only when the depot is needed. */
export class EtkFinder {
  private opened?: { run: ServiceContext; soap: SoapCaller };
  private readonly lookUp: LookUp;

  constructor(
    context: Context,
    private readonly surroundings: Surroundings,
    flags: Flags,
  ) {
    const { settings } = surroundings;
    const depot = async (): Promise<Depot> => {
      if (!this.opened) {
        const run = await openServiceRun(context, surroundings, flags, [depotUrl(settings)]);
        this.opened = { run, soap: new SoapCaller(run) };
      }
      return new Depot(this.opened.run, this.opened.soap);
    };
    this.lookUp = { depot, retries: settings.integer('retries'), refresh: flags.refresh === true };
  }

  /** `whose` is a file, or `TYPE=NUMBER`. eHealth names its files so too, and a file wins. */
  async named(whose: string): Promise<FoundEtk> {
    const owner = existsSync(whose) ? undefined : parseOwner(whose);
    if (!owner) return { etk: await etkFromFile(whose), from: 'file' };
    const findings = checkOwner(owner);
    if (findings.length > 0) throw new InvalidInputError(findings);
    return lookUpEtk(owner, this.lookUp);
  }

  own(keystore: Keystore): Promise<FoundEtk> {
    return ownEtk(this.surroundings.settings, keystore, this.lookUp);
  }

  async close(): Promise<void> {
    await this.opened?.soap.close();
    await this.opened?.run.journal.close();
  }
}
