import { decodeText } from '../codecs/text.js';
import { UsageError } from '../core/errors.js';
import type { Reading } from '../core/fields/normalise.js';
import { Settings, type Profile } from '../core/settings.js';
import { isKnownZone } from '../core/time.js';
import { parseInstant, type DateOrder } from '../core/typed-time.js';
import { kebabCase, quote } from '../core/words.js';
import type { SecretSpec, Service, Surroundings } from '../services/service.js';
import { readUserFile } from '../store/files.js';
import { Profiles } from '../store/profiles.js';
import type { Context, Flags } from './context.js';

/** A command that sends nothing can do without a default profile that is not there. */
export function selectProfile(context: Context, flags: Flags, sends = true): Profile | undefined {
  const profiles = new Profiles(context.home);
  const named =
    (flags.profile as string | undefined) ?? (context.io.env.EMSCTL_PROFILE || undefined);
  if (named !== undefined) return profiles.get(named);
  const usual = profiles.defaultName();
  if (usual === undefined) return undefined;
  return sends ? profiles.get(usual) : profiles.find(usual);
}

async function findSecret(context: Context, settings: Settings, spec: SecretSpec): Promise<string> {
  const file = settings.find(spec.fileSetting);
  const variable = context.io.env[spec.variable];
  if (variable && file?.layer !== 'flag') return variable;
  if (file) {
    const { text } = decodeText(readUserFile(file.value, 'the password file'));
    return text.split(/[\r\n]/, 1)[0] ?? '';
  }
  if (variable !== undefined) return variable;
  if (context.hasTerminal) return (await context.prompter()).password(`Type ${spec.label}`);
  const key = [settings.profileName, settings.scopes.at(-1), spec.fileSetting].join(' ');
  if (context.overseer?.askSecret) return context.overseer.askSecret(spec.label, key);
  const hint = `set ${spec.variable}, or give --${kebabCase(spec.fileSetting)}`;
  throw new UsageError(`${spec.label} is not given`, hint);
}

/** A service's settings, secrets and folders for one command. A secret is asked for once. */
export function surroundingsFor(
  context: Context,
  service: Pick<Service, 'settings' | 'scopes'>,
  flags: Flags,
  { sends = true } = {},
): Surroundings {
  const profile = selectProfile(context, flags, sends);
  const layers = { flags, env: context.io.env, profile };
  const settings = new Settings(service.settings, service.scopes, layers);
  const secrets = new Map<string, Promise<string>>();
  return {
    settings,
    home: context.home,
    note: (text) => context.out.note(text),
    secret: (spec) => {
      const secret = secrets.get(spec.fileSetting) ?? findSecret(context, settings, spec);
      secrets.set(spec.fileSetting, secret);
      return secret;
    },
  };
}

/** From `--now`, `--timezone` and `--date-order`. */
export function readingFrom(flags: Flags): Reading {
  const timezone = flags.timezone as string | undefined;
  const dateOrder = flags.dateOrder as DateOrder | undefined;
  if (timezone !== undefined && !isKnownZone(timezone)) {
    const hint = 'write an IANA name, such as Europe/Brussels, or UTC';
    throw new UsageError(`--timezone cannot be ${quote(timezone)}`, hint);
  }
  if (typeof flags.now !== 'string') return { now: new Date(), timezone, dateOrder };
  const now = parseInstant(flags.now, { now: new Date(), zone: timezone ?? 'UTC', dateOrder });
  if (now instanceof Date) return { now, timezone, dateOrder };
  throw new UsageError(`--now: ${now.message}`, now.hint);
}
