import type { Command } from 'commander';
import { InvalidInputError } from '../../core/errors.js';
import { error, fails, findingToJson, warning } from '../../core/findings.js';
import { EXIT_CODES } from '../../core/outcome.js';
import type { ReportSection } from '../../core/report.js';
import { ehealth } from '../../services/ehealth/index.js';
import { TRUST_SETTING } from '../../services/ehealth/settings.js';
import type { Verification } from '../../services/ehealth/verify.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, addSettingOptions, examples } from '../options.js';
import { inputName, readInput } from '../read-input.js';
import { readingFrom, surroundingsFor } from '../surroundings.js';

async function check(context: Context, path: string, flags: Flags): Promise<Verification> {
  const { settings } = surroundingsFor(context, ehealth, flags, { sends: false });
  const { judgingFrom } = await import('../../services/ehealth/examine-token.js');
  const { verifyDocument } = await import('../../services/ehealth/verify.js');
  const { certificationFindings } = await import('../../services/ehealth/token.js');
  const judging = judgingFrom({ settings, reading: readingFrom(flags) });
  try {
    const document = await readInput(context, path);
    if (document.format !== 'xml') {
      const hint = 'give a signed SOAP envelope, an STS reply or a SAML assertion';
      throw new InvalidInputError(
        error('signature/missing', `${document.name} is not XML`, { hint }),
      );
    }
    const verification = verifyDocument(document.root, judging);
    const { findings, signatures, token } = verification;
    findings.push(...(token ? certificationFindings(token) : []));
    if (!judging.anchors && signatures.length > 0) {
      const hint = 'anyone can make a certificate: give the authorities you trust with --trust';
      findings.push(warning('signature/unverified', 'who the signer is was not checked', { hint }));
    }
    return verification;
  } catch (thrown) {
    if (thrown instanceof InvalidInputError) return { findings: thrown.findings, signatures: [] };
    throw thrown;
  }
}

async function verify(context: Context, path: string, flags: Flags): Promise<void> {
  const { out } = context;
  const { commonName } = await import('../../security/certificates.js');
  const { findings, signatures: checked } = await check(context, path, flags);
  const signatures = checked.map(({ of, signer, algorithm, references, signed }) => ({
    of,
    signer: commonName(signer),
    algorithm,
    valid: signed.length > 0,
    references: references.map(({ uri, element, valid }) => ({
      uri,
      element: element?.local,
      valid,
    })),
  }));
  const source = inputName(path);
  const valid = !fails(findings, flags.strict === true);
  if (!valid) context.exitWith(EXIT_CODES.invalid);
  if (out.asJson) {
    const kind = signatures.length === 1 && signatures[0]?.of === 'token' ? 'token' : 'envelope';
    return out.json({ source, kind, valid, findings: findings.map(findingToJson), signatures });
  }
  out.findings(findings, { source });
  const sections = signatures.map(
    ({ of, signer, algorithm, valid: holds, references }): ReportSection => ({
      title: `Signature of the ${of}: ${holds ? 'holds' : 'FAILS'}`,
      rows: [
        ['Signer', signer],
        ['Algorithm', algorithm],
        ...references.map(
          (each) =>
            [
              each.element ?? 'Nothing',
              `${each.valid ? 'intact' : 'FAILED'}  ${each.uri}`,
            ] as const,
        ),
      ],
    }),
  );
  out.report({ title: `${valid ? 'valid' : 'invalid'} ${source}`, sections });
}

export function defineVerify(command: Command, context: Context): void {
  command
    .description("check a signed envelope's or token's signatures and times")
    .argument('<file>', 'a SOAP envelope, an STS reply or an assertion; - for stdin')
    .option('--now <time>', 'judge it as at this moment, such as when it was sent')
    .option('--strict', 'fail on warnings too');
  addOutputOptions(addSettingOptions(command, context, [TRUST_SETTING])).action(
    (path: string, flags: Flags) => verify(context, path, flags),
  );
  examples(command, [
    'ehealth verify request.xml --now 2026-03-01T14:05:10Z',
    'ehealth verify token.xml --trust authorities.pem',
  ]);
}
