import { InvalidInputError, VerdictError } from '../../core/errors.js';
import type { Verdict } from '../../core/outcome.js';
import type { Settings } from '../../core/settings.js';
import { productionReason } from '../../services/production.js';
import type { Context } from '../context.js';
import { reportResult } from '../send/result.js';

/** Whether the settings are those of production, although this command may contact nobody. */
export function isProduction(settings: Settings): boolean {
  const addresses = ['endpoint', 'etkEndpoint'].flatMap((key) => settings.text(key) ?? []);
  const targets = addresses.map((address) => new URL(address));
  return productionReason(settings, targets) !== undefined;
}

/** What a command came to, and how a person is shown it. */
export interface Done extends Pick<Verdict, 'data' | 'findings'> {
  show(): void;
}

/** Reports success or failure, under `--json` in the shape of a send. */
export async function reporting(
  context: Context,
  operation: string,
  work: () => Promise<Done>,
): Promise<void> {
  const about = { service: 'ehealth', operation, id: '' };
  try {
    const { data, findings = [], show } = await work();
    reportResult(context, { ...about, outcome: 'accepted', data, findings }, () => {
      show();
      context.out.findings(findings);
    });
  } catch (thrown) {
    if (thrown instanceof VerdictError) {
      return reportResult(context, { findings: [], ...thrown.verdict, ...about });
    }
    if (!(thrown instanceof InvalidInputError)) throw thrown;
    const { findings, message } = thrown;
    const code = findings.find(({ severity }) => severity === 'error')?.code;
    reportResult(context, { ...about, outcome: 'invalid', code, message, findings }, () =>
      context.out.findings(findings),
    );
  }
}
