import { existsSync } from 'node:fs';
import { builtInTemplates, loadTemplate, readTemplateHeader } from '../services/templates.js';
import { Profiles } from '../store/profiles.js';
import type { Prompter } from '../terminal/prompter.js';
import { safeLine, shellWord } from '../terminal/safe-text.js';
import type { Context } from './context.js';

type Path = (prompter: Prompter, context: Context) => Promise<string[]>;

const needed = (answer: string): string | undefined =>
  answer.trim() ? undefined : 'type something';

const askFile = (prompter: Prompter): Promise<string> =>
  prompter.text('Which file?', undefined, (path) =>
    existsSync(path) ? undefined : 'no such file',
  );

const sendSample: Path = async (prompter, { home }) => {
  const names = builtInTemplates();
  const headers = await Promise.all(
    names.map(async (name) => readTemplateHeader((await loadTemplate(name)).source.text)),
  );
  const choices = names.map((name, index) => ({
    name: `${name}: ${headers[index]?.summary}`,
    value: name,
  }));
  const template = await prompter.select('Which message?', choices, 'smureg/intervention');
  const { service = '', operation = '' } = headers[names.indexOf(template)] ?? {};
  const send = [service, operation, '--template', template, '-i'];
  const profiles = new Profiles(home)
    .names()
    .map((name) => ({ name: `the profile ${name}`, value: name }));
  const throwAway = { name: 'a throw-away sandbox on this machine', value: '' };
  const profile =
    profiles.length > 0 ? await prompter.select('Where to?', [throwAway, ...profiles]) : '';
  return profile
    ? [...send, '-p', profile]
    : ['sandbox', 'run', '--only', service, '--', 'emsctl', ...send];
};

const PATHS: Readonly<Record<string, Path>> = {
  'See a tour of every interface': async () => ['demo'],
  'Send a test message': sendSample,
  'Check a message file': async (prompter) => ['validate', await askFile(prompter)],
  'Understand a message, fault, token or keystore': async (prompter) => [
    'inspect',
    await askFile(prompter),
  ],
  'Look up an error': async (prompter) => [
    'explain',
    await prompter.text('Its code, or a piece of its text', undefined, needed),
  ],
  'Set up a profile for a real service': async (prompter) => [
    'profile',
    'add',
    await prompter.text("The profile's name", 'acc', needed),
    '-i',
  ],
  'List every command': async () => ['--help'],
};

/** Bare `emsctl` at a terminal: asks what the person wants, and gives the command that does it. */
export async function askWhatToDo(context: Context): Promise<string[]> {
  const prompter = await context.prompter();
  const choices = Object.keys(PATHS).map((name) => ({ name, value: name }));
  const argv = (await PATHS[await prompter.select('What would you like to do?', choices)]?.(
    prompter,
    context,
  )) ?? ['--help'];
  context.out.alert([
    context.out.noteStyle.cyan(`$ emsctl ${safeLine(argv.map(shellWord).join(' '))}`),
  ]);
  return argv;
}
