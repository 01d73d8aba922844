import type { Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import { variableOf, type Profile } from '../../core/settings.js';
import { isSandboxProfile, Profiles } from '../../store/profiles.js';
import type { Context, Flags } from '../context.js';
import { addOutputOptions, examples } from '../options.js';
import { selectProfile } from '../surroundings.js';
import { defineAdd } from './add.js';
import { profileKeys, resolveKey, storedValue } from './keys.js';

function valuesOf({ settings }: Profile, key: string): string[] {
  const found = Object.entries(settings).filter(([name]) => name.replace(/^.*\./, '') === key);
  return [...new Set(found.map(([, value]) => value))];
}

function list({ out, home }: Context): void {
  const profiles = new Profiles(home);
  const rows = profiles.names().map((name) => {
    const profile = profiles.get(name);
    const hosts = valuesOf(profile, 'endpoint').map((url) =>
      URL.canParse(url) ? new URL(url).host : url,
    );
    const environment = valuesOf(profile, 'environment').join(', ') || undefined;
    return {
      name,
      default: name === profiles.defaultName(),
      environment,
      hosts: [...new Set(hosts)],
    };
  });
  if (out.asJson) return rows.forEach((row) => out.json(row));
  if (rows.length === 0)
    return out.note('There are no profiles. Make one: emsctl profile add NAME -i');
  out.table({
    headers: ['NAME', 'ENVIRONMENT', 'HOSTS'],
    rows: rows.map((row) => [
      row.name + (row.default ? ' (default)' : ''),
      row.environment ?? '',
      row.hosts.join(' '),
    ]),
  });
}

function show(context: Context, name: string | undefined): void {
  const profile = selectProfile(context, { profile: name });
  if (!profile) throw new UsageError('no profile is selected', 'name one of: emsctl profile list');
  if (context.out.asJson) return context.out.json(profile);
  const rows = Object.entries(profile.settings).sort(([a], [b]) => (a < b ? -1 : 1));
  context.out.report({ title: `Profile ${profile.name}`, sections: [{ rows }] });
}

async function set(
  { out, home }: Context,
  name: string,
  typed: string,
  given: string | undefined,
  flags: Flags,
): Promise<void> {
  const profiles = new Profiles(home);
  const { settings } = profiles.get(name);
  const [, before, after] = (given === undefined && /^([^=]+)=([^]*)$/.exec(typed)) || [];
  const value = given ?? after;
  if ((value === undefined) !== (flags.unset === true)) {
    throw new UsageError('give a value, or --unset', `emsctl profile set ${name} KEY VALUE`);
  }
  const keys = await profileKeys();
  const key = Object.hasOwn(settings, typed) ? typed : resolveKey(keys, before ?? typed);
  const changed = new Map(Object.entries(settings));
  const spec = keys.get(key);
  const mayBeEmpty = spec && 'spec' in spec && spec.spec.type === 'textOrEmpty';
  if (value === undefined || (value === '' && !mayBeEmpty)) changed.delete(key);
  else changed.set(key, storedValue(key, spec, value));
  const profile = { name, settings: Object.fromEntries(changed) };
  profiles.save(profile);
  if (out.asJson) return out.json(profile);
  out.line(changed.has(key) ? `${key} = ${changed.get(key)}` : `${key} is not set`);
  const hiding = [...changed.keys()].filter((each) => each.endsWith(`.${key}`));
  if (hiding.length > 0) out.note(`For their services, these come first: ${hiding.join(', ')}`);
}

function use({ out, home }: Context, name: string | undefined, flags: Flags): void {
  const profiles = new Profiles(home);
  if ((name === undefined) !== (flags.none === true)) {
    throw new UsageError("give a profile's name, or --none", 'see them with: emsctl profile list');
  }
  if (name !== undefined && !isSandboxProfile(name)) profiles.get(name);
  profiles.setDefault(name);
  if (out.asJson) out.json({ default: name ?? null });
  else out.line(name ? `The default profile is ${name}` : 'There is no default profile');
}

function remove({ out, home }: Context, name: string): void {
  new Profiles(home).remove(name);
  if (out.asJson) out.json({ removed: name });
  else out.line(`Removed the profile ${name}`);
}

async function listKeys({ out }: Context, service: string | undefined): Promise<void> {
  const rows = [...(await profileKeys())]
    .filter(([key, about]) =>
      service ? key.startsWith(`${service}.`) : !key.includes('.') || 'field' in about,
    )
    .map(([key, about]) => ({
      key,
      help: 'spec' in about ? about.spec.help : about.field.help,
      variable: 'spec' in about && about.spec.flag !== false ? variableOf(key) : undefined,
    }));
  if (rows.length === 0)
    throw new UsageError(`no service is named ${service}`, 'see: emsctl --help');
  if (out.asJson) rows.forEach((row) => out.json(row));
  else out.table({ headers: ['KEY', 'MEANING'], rows: rows.map(({ key, help }) => [key, help]) });
}

export function define(command: Command, context: Context): void {
  const sub = (usage: string, description: string, ...lines: string[]): Command =>
    examples(command.command(usage).description(description), lines);
  examples(command, [
    'profile add acc --preset ehealth-acceptance --keystore central.p12',
    'profile use acc',
  ]);
  defineAdd(command.command('add'), context);
  addOutputOptions(sub('list', 'list the profiles', 'profile list')).action(() => list(context));
  addOutputOptions(sub('show [name]', "show a profile's settings", 'profile show acc')).action(
    (name?: string) => show(context, name),
  );
  const setting = sub(
    'set <name> <key> [value]',
    'change one setting',
    'profile set acc smureg.site OVL',
    'profile set acc timeout --unset',
  );
  addOutputOptions(setting.option('--unset', 'remove the setting')).action(
    (name: string, key: string, value: string | undefined, flags: Flags) =>
      set(context, name, key, value, flags),
  );
  const using = sub('use [name]', 'make a profile the default', 'profile use acc');
  addOutputOptions(using.option('--none', 'have no default')).action(
    (name: string | undefined, flags: Flags) => use(context, name, flags),
  );
  addOutputOptions(sub('remove <name>', 'remove a profile', 'profile remove acc')).action(
    (name: string) => remove(context, name),
  );
  addOutputOptions(
    sub('keys [service]', 'list what a profile can hold', 'profile keys smureg'),
  ).action((service?: string) => listKeys(context, service));
}
