import { VerdictError } from '../../core/errors.js';
import type { SendResult } from '../../core/outcome.js';
import { signWithCertificate } from '../../security/ws-security.js';
import { openKeystore } from '../../services/connection.js';
import { EhealthSession } from '../../services/ehealth/session.js';
import { stsUrl } from '../../services/ehealth/settings.js';
import { callerOf, openSigner } from '../../services/ehealth/signer.js';
import { describeTokenRequest } from '../../services/ehealth/sts-client.js';
import { tokenSections, tokenToJson } from '../../services/ehealth/token-report.js';
import type { Token } from '../../services/ehealth/token.js';
import type { Surroundings } from '../../services/service.js';
import { writeUserFile } from '../../store/files.js';
import type { Context, Flags } from '../context.js';
import { printUnsent, refuseWireAlone } from '../send/dry-run.js';
import { reportResult } from '../send/result.js';
import { openServiceRun } from '../send/service-run.js';

const ABOUT = { service: 'ehealth', operation: 'token', id: '', findings: [] };

async function printRequest(
  context: Context,
  surroundings: Surroundings,
  wire: boolean,
): Promise<void> {
  const { settings } = surroundings;
  const credential = await openSigner(
    surroundings,
    await openKeystore(surroundings, settings.required('keystore')),
  );
  const { message, element } = describeTokenRequest(
    settings,
    credential,
    callerOf(surroundings, credential),
  );
  printUnsent(
    context,
    message,
    wire ? signWithCertificate(element(), credential) : message.body,
    [],
  );
}

async function obtain(
  session: EhealthSession,
  fresh: boolean,
): Promise<{ result: SendResult; token?: Token }> {
  try {
    const token = fresh ? undefined : await session.tokenAtHand();
    if (token) return { token, result: { ...ABOUT, outcome: 'accepted' } };
    return await session.askSts(session.context.settings.integer('retries'));
  } catch (thrown) {
    if (!(thrown instanceof VerdictError)) throw thrown;
    return { result: { ...ABOUT, ...thrown.verdict, findings: [] } };
  }
}

export async function getToken(
  context: Context,
  surroundings: Surroundings,
  flags: Flags,
): Promise<void> {
  const { out } = context;
  surroundings.settings.checkAll();
  refuseWireAlone(flags);
  if (flags.dryRun) return printRequest(context, surroundings, flags.wire === true);
  const run = await openServiceRun(context, surroundings, flags, [stsUrl(surroundings.settings)]);
  const session = new EhealthSession(run);
  try {
    const { result, token } = await obtain(session, flags.fresh === true);
    if (!token) return reportResult(context, result);
    if (typeof flags.out === 'string') writeUserFile(flags.out, `${token.xml}\n`);
    const cached = result.journalId === undefined;
    reportResult(
      context,
      { ...result, id: token.id, data: { ...tokenToJson(token), cached } },
      () => {
        out.findings(result.findings);
        out.report({
          title: cached ? 'Token, from the cache' : 'New token',
          sections: tokenSections(token, new Date()),
        });
      },
    );
  } finally {
    await session.close();
    await run.journal.close();
  }
}
