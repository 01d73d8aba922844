import { Option, type Command } from 'commander';
import { errorMessage, UsageError } from '../../core/errors.js';
import { flagOf, type SettingSpec } from '../../core/settings.js';
import { camelCase, didYouMean, listOf, quote } from '../../core/words.js';
import { ENVIRONMENT_SETTING } from '../../services/common-settings.js';
import { SERVICES } from '../../services/registry.js';
import { isSandboxProfile, Profiles } from '../../store/profiles.js';
import type { Prompter } from '../../terminal/prompter.js';
import type { Context, Flags } from '../context.js';
import { showEquivalentCommand } from '../equivalent-command.js';
import { addOutputOptions, collect, examples, showsAdvanced } from '../options.js';
import { profileKeys, resolveKey, storedValue, type ProfileKey } from './keys.js';

const PRESETS = SERVICES.flatMap(({ presets }) => presets ?? []);

const SPECS = [
  ...new Map(
    SERVICES.flatMap(({ settings }) => settings).map((spec) => [flagOf(spec), spec]),
  ).values(),
].filter((spec) => flagOf(spec));

function presetNamed(name: string): Record<string, string> {
  const found = PRESETS.filter((preset) =>
    [preset.name, preset.name.replace(/^ehealth-/, '')].includes(name),
  );
  if (found[0]) return { ...found[0].settings };
  const names = PRESETS.map((preset) => preset.name);
  throw new UsageError(
    `no preset is named ${quote(name)}`,
    didYouMean(name, names) ?? `write ${listOf(names)}`,
  );
}

/** Asks for one service's usual settings, and gives them as `key=value` pairs. */
async function askSettings(
  prompter: Prompter,
  keys: ReadonlyMap<string, ProfileKey>,
): Promise<string[]> {
  const choices = SERVICES.map(({ name, title }) => ({ name: title, value: name }));
  const chosen = await prompter.select('Which interface?', choices);
  const service = SERVICES.find(({ name }) => name === chosen);
  const presets = PRESETS.filter(({ name }) =>
    service?.scopes.some((scope) => name.startsWith(`${scope}-`)),
  );
  const own = { name: 'an address of my own', value: '' };
  const places = presets.map(({ name, help }) => ({ name: help, value: name }));
  const preset = places.length > 0 ? await prompter.select('Where?', [...places, own]) : '';
  const answers = new Map(Object.entries(preset ? presetNamed(preset) : {}));
  const isUsual = (spec: SettingSpec): boolean =>
    !spec.advanced &&
    spec.type !== 'boolean' &&
    spec.default === undefined &&
    ![...answers.keys()].some((key) => key.replace(/^.*\./, '') === spec.key);
  for (const [name, key] of keys) {
    if (!name.startsWith(`${chosen}.`) || ('spec' in key && !isUsual(key.spec))) continue;
    const { help } = 'spec' in key ? key.spec : key.field;
    const options = 'spec' in key ? key.spec.choices : key.field.codes?.map((code) => code.name);
    const check = (text: string): string | undefined => {
      try {
        if (text !== '') storedValue(name, key, text);
        return undefined;
      } catch (thrown) {
        return [errorMessage(thrown), (thrown as UsageError).hint].filter(Boolean).join('; ');
      }
    };
    const question = `${name} (${help})`;
    const answer = options
      ? await prompter.select(question, [
          { name: '(leave it out)', value: '' },
          ...options.map((value) => ({ name: value, value })),
        ])
      : await prompter.text(question, undefined, check);
    if (answer !== '') answers.set(name, answer);
  }
  return [...answers].map(([key, value]) => `${key}=${value}`);
}

async function add(context: Context, name: string, flags: Flags): Promise<void> {
  const { out } = context;
  const profiles = new Profiles(context.home);
  if (!isSandboxProfile(name) && profiles.find(name) && !flags.force) {
    const hint = `change it with emsctl profile set ${name} KEY VALUE, or replace it with --force`;
    throw new UsageError(`the profile ${name} exists`, hint);
  }
  const keys = await profileKeys();
  const settings = typeof flags.preset === 'string' ? presetNamed(flags.preset) : {};
  const prompter = flags.interactive ? await context.prompter() : undefined;
  const asked = prompter ? await askSettings(prompter, keys) : [];
  const given = [ENVIRONMENT_SETTING, ...SPECS].flatMap((spec) => {
    const value = flags[camelCase(flagOf(spec) ?? spec.key)];
    // A preset holds its keys under a scope, which would hide the bare key.
    const key = Object.keys(settings).find((each) => each.endsWith(`.${spec.key}`)) ?? spec.key;
    return value === undefined ? [] : [`${key}=${String(value)}`];
  });
  for (const pair of [...given, ...((flags.set ?? []) as string[]), ...asked]) {
    const [, typed, value] = /^([^=]+)=([^]*)$/.exec(pair) ?? [];
    if (!typed || value === undefined)
      throw new UsageError('--set needs a key and a value', 'write --set key=value');
    const key = resolveKey(keys, typed);
    settings[key] = storedValue(key, keys.get(key), value);
  }
  if (prompter) {
    showEquivalentCommand(
      context,
      asked.flatMap((pair) => ['--set', pair]),
    );
    if (!(await prompter.confirm(`Save the profile ${name}?`, true))) return;
  }
  profiles.save({ name, settings });
  if (flags.use) profiles.setDefault(name);
  if (out.asJson) return out.json({ name, settings });
  out.line(`Saved the profile ${name} in ${profiles.pathOf(name)}`);
  if (!flags.use)
    out.note(`Pick it with -p ${name}, or make it the default: emsctl profile use ${name}`);
}

export function defineAdd(command: Command, context: Context): void {
  command
    .description('make a profile')
    .argument('<name>', "the profile's name")
    .option('--preset <name>', `start from ${listOf(PRESETS.map(({ name }) => name))}`)
    .option(
      '--environment <name>',
      `${ENVIRONMENT_SETTING.help} (${ENVIRONMENT_SETTING.choices?.join(', ')})`,
    )
    .option('--set <key=value>', 'any key of emsctl profile keys', collect)
    .option('-i, --interactive', 'ask for the settings')
    .option('--use', 'make it the default profile')
    .option('--force', 'replace a profile of that name')
    .optionsGroup('Settings:');
  for (const spec of SPECS) {
    const option = new Option(
      `--${flagOf(spec)}${spec.type === 'boolean' ? '' : ' <value>'}`,
      spec.help,
    );
    command.addOption(option.hideHelp(!!spec.advanced && !showsAdvanced(context)));
  }
  addOutputOptions(command).action((name: string, flags: Flags) => add(context, name, flags));
  examples(command, [
    'profile add acc --preset ehealth-acceptance --keystore central.p12',
    'profile add lab --endpoint https://lab.example --set smureg.site=OVL',
    'profile add acc -i',
  ]);
}
