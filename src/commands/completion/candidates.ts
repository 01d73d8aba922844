import type { Command, Option } from 'commander';
import { leavesOf } from '../../core/fields/model.js';
import { flagOf } from '../../core/settings.js';
import { STAND_INS } from '../../sandbox/registry.js';
import { wholeCatalogue } from '../../services/explain.js';
import { KIND_NAMES } from '../../services/kinds.js';
import { findService, SERVICES } from '../../services/registry.js';
import { builtInTemplates } from '../../services/templates.js';
import { Profiles } from '../../store/profiles.js';
import type { Context } from '../context.js';
import { createProgram } from '../main.js';
import { profileKeys } from '../profile/keys.js';

type Names = readonly string[];

async function optionValues(
  option: Option,
  [group = '', operation = '']: Names,
  context: Context,
): Promise<Names> {
  const flag = option.name();
  if (option.argChoices) return option.argChoices;
  const service = findService(group);
  const model = (await service?.operations?.())?.[operation]?.model;
  const field = leavesOf(model?.fields ?? []).find((leaf) => leaf.flag === flag)?.field;
  if (field) return field.codes?.map(({ name }) => name) ?? [];
  if (flag === 'profile') return new Profiles(context.home).names();
  if (flag === 'template') return builtInTemplates().filter((name) => name.startsWith(`${group}/`));
  if (flag === 'as') return KIND_NAMES;
  if (flag === 'only' || flag === 'service') return STAND_INS.map(({ name }) => name);
  if (flag === 'preset')
    return SERVICES.flatMap(({ presets = [] }) => presets.map(({ name }) => name));
  const specs = (service ? [service] : SERVICES).flatMap(({ settings }) => settings);
  return specs.find((spec) => (flagOf(spec) ?? spec.key) === flag)?.choices ?? [];
}

async function argumentValues(
  command: Command,
  path: Names,
  position: number,
  context: Context,
): Promise<Names> {
  const { registeredArguments: all } = command;
  const choices = all[Math.min(position, all.length - 1)]?.argChoices;
  const name = `${path.join(' ')} ${position}`;
  if (choices) return choices;
  if (name === 'explain 0') return (await wholeCatalogue()).map(({ code }) => code);
  if (name === 'template show 0') return builtInTemplates();
  if (name === 'profile set 1') return [...(await profileKeys()).keys()];
  return /^profile (show|set|use|remove) 0$/.test(name) ? new Profiles(context.home).names() : [];
}

/** What the last of the words could become. None means that a file is as likely as anything. */
export async function candidatesFor(context: Context, words: Names): Promise<Names> {
  const typed = words.at(-1) ?? '';
  const before = words.slice(0, -1);
  // After `sandbox run --`, it is the inner command that is being typed.
  if (before.includes('emsctl'))
    return candidatesFor(context, words.slice(before.indexOf('emsctl') + 1));
  let command = await createProgram(context, (group) => group === before[0]);
  const path: string[] = [];
  let position = 0;
  let awaiting: Option | undefined;
  for (const word of before) {
    const inner = awaiting ? undefined : command.commands.find((each) => each.name() === word);
    if (inner) path.push((command = inner).name());
    else if (!awaiting && !word.startsWith('-')) position++;
    awaiting = awaiting
      ? undefined
      : command.options.find(
          ({ long, short, required }) => required && [long, short].includes(word),
        );
  }
  let all: Names;
  if (awaiting) all = await optionValues(awaiting, path, context);
  else if (typed.startsWith('-'))
    all = [
      ...command.options.flatMap(({ long, description }) => (description && long) || []),
      '--help',
    ];
  else if (command.commands.length > 0) all = command.commands.map((each) => each.name());
  else all = await argumentValues(command, path, position, context);
  return all.filter((candidate) => candidate.startsWith(typed));
}
