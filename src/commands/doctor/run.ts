import { UsageError } from '../../core/errors.js';
import type { Settings } from '../../core/settings.js';
import type { Service } from '../../services/service.js';
import { formatAside } from '../../terminal/code-frame.js';
import { wrap } from '../../terminal/layout.js';
import type { Output } from '../../terminal/output.js';
import { safeLine } from '../../terminal/safe-text.js';
import type { Context, Flags } from '../context.js';
import { surroundingsFor } from '../surroundings.js';
import { walk, type Diagnosis } from './walk.js';

const MARGIN = ' '.repeat(24);

/** What shows that an endpoint given for no service in particular is meant for this one. */
const TELLING_SETTING: Readonly<Record<string, string>> = {
  smureg: 'keystore',
  emsr: 'keystore',
  ecall: 'user',
  hub: 'vhost',
  emresource: 'division',
};

function isSetUp({ name, scopes }: Service, settings: Settings): boolean {
  const endpoint = settings.find('endpoint');
  if (!endpoint) return false;
  if (
    scopes.some((scope) =>
      endpoint.origin
        .toLowerCase()
        .replace(/^emsctl_/, '')
        .startsWith(scope),
    )
  )
    return true;
  if (endpoint.value.startsWith('amqp')) return name === 'hub';
  const forEmresource =
    name === 'ecall' && (settings.fromProfile('division') ?? settings.layers.flags.division);
  return !forEmresource && settings.text(TELLING_SETTING[name] ?? 'endpoint') !== undefined;
}

function show(out: Output, { check, status, message, hint }: Diagnosis): void {
  const { green, yellow, red, dim } = out.style;
  const colour = { ok: green, warning: yellow, failed: red.bold, skipped: dim }[status];
  const [first, ...more] = wrap(safeLine(message), 80 - MARGIN.length);
  out.styled([
    `  ${colour(status.padEnd(9))}${check.padEnd(13)}${first}`,
    ...more.map((line) => MARGIN + line),
    ...(hint ? formatAside('fix', hint, 80, MARGIN.slice(13)) : []),
  ]);
  if (out.quiet && status === 'failed') out.error(message, { hint });
}

export async function runDoctor(
  context: Context,
  services: readonly Service[],
  names: readonly string[],
  flags: Flags,
): Promise<void> {
  const { out } = context;
  const patients = services
    .map((service) => ({ service, surroundings: surroundingsFor(context, service, flags) }))
    .filter(({ service, surroundings }) =>
      names.length > 0 ? names.includes(service.name) : isSetUp(service, surroundings.settings),
    );
  if (patients.length === 0) {
    throw new UsageError(
      'there is nothing to check: no service is set up',
      'pick a profile with -p, or name the service: emsctl doctor smureg',
    );
  }
  for (const [index, { service, surroundings }] of patients.entries()) {
    const keys = Object.keys(surroundings.settings.layers.profile?.settings ?? {});
    const named = names.length > 0 || keys.some((key) => key.startsWith(`${service.name}.`));
    if (!out.asJson) out.styled([...(index > 0 ? [''] : []), out.style.bold(service.name)]);
    for await (const diagnosis of walk(context, service, surroundings, flags, named)) {
      if (out.asJson) out.json(diagnosis);
      else show(out, diagnosis);
    }
  }
}
