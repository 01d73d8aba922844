import { Readable, Writable } from 'node:stream';
import { expect, it } from 'vitest';
import { Context } from '../../src/commands/context.js';
import { createProgram } from '../../src/commands/main.js';
import { emsctl } from '../support/cli.js';

const nowhere = () => new Writable({ write: (_piece, _encoding, done) => done() });
const io = { stdin: Readable.from([]), stdout: nowhere(), stderr: nowhere(), env: {} };
const program = await createProgram(new Context([], io), () => true);

const below = (command, path = []) => [
  { command, path },
  ...command.commands.flatMap((inner) => below(inner, [...path, inner.name()])),
];
const commands = await Promise.all(
  below(program).map(async (each) => ({
    ...each,
    help: (await emsctl([...each.path, '--help', '--verbose'])).stdout,
  })),
);

it('docs/commands.md is what the commands say of themselves; npm run docs writes it', async () => {
  const leaves = commands.filter(({ command }) => command.commands.length === 0);
  const title = ({ path }) => path.join(' ');
  const contents = program.commands.map((group) => {
    const own = leaves.filter(({ path }) => path[0] === group.name());
    return `- ${own.map((each) => `[${title(each)}](#${each.path.join('-')})`).join(', ')}`;
  });
  const firstWith = new Map();
  // Many commands share whole groups of options, which the page gives once.
  const shortened = (each) =>
    each.help.split('\n\n').flatMap((group) => {
      if (
        /^(Options:\n {2}-h, --help.*|Output:\n {2}--json.*\n.*--quiet.*\n.*--verbose[^-]*)$/.test(
          group,
        )
      )
        return [];
      const key = group.replace(/\s+/g, ' ');
      if (!firstWith.has(key)) firstWith.set(key, title(each));
      const shared = firstWith.get(key) !== title(each) && group.split('\n').length > 3;
      return shared ? `${group.split('\n')[0]} as for ${firstWith.get(key)}` : group;
    });
  const page = [
    '# Commands',
    'Generated from `emsctl COMMAND --help --verbose` by `npm run docs`. Every command but `demo` and\n`completion` also takes [`--json`, `-q` and `-v`](scripting.md).',
    contents.join('\n'),
    ...leaves.map(
      (each) => `## ${title(each)}\n\n\`\`\`text\n${shortened(each).join('\n\n')}\`\`\``,
    ),
  ];
  await expect(`${page.join('\n\n')}\n`).toMatchFileSnapshot('../../docs/commands.md');
});

it.each(commands.map(({ path, help }) => [['emsctl', ...path].join(' '), help]))(
  'the help of %s has examples, and otherwise fits 80 columns',
  (_, help) => {
    expect(help).toMatch(/\nExamples:\n {2}emsctl /);
    const wrappable = help
      .split('\n')
      .filter((line) => /\S /.test(line) && !line.startsWith('  emsctl '));
    expect(wrappable.filter((line) => line.length > 80)).toEqual([]);
  },
);

it('every example in the help uses commands and flags that exist', () => {
  const unknown = commands.flatMap(({ help }) =>
    [...(help.split('\nExamples:')[1] ?? '').matchAll(/emsctl ((?:(?!emsctl |[|>]).)*)/g)].flatMap(
      ([, line]) => {
        const words = line.split(' ');
        const { command } = commands.findLast(({ path }) =>
          path.every((name, index) => words[index] === name),
        );
        const flags = words
          .filter((word) => /^--?[a-z]/.test(word))
          .map((word) => word.split('=')[0]);
        const known = command.options.flatMap(({ long, short }) => [long, short]);
        return command.commands.length > 0 || flags.some((flag) => !known.includes(flag))
          ? [line]
          : [];
      },
    ),
  );
  expect(unknown).toEqual([]);
});

it.each([
  ['smurg', 'smureg'],
  ['smureg sav', 'save'],
  ['smureg save --unit-di x', '--unit-id'],
])('emsctl %s gets a suggestion', async (typed, meant) => {
  expect(await emsctl(typed)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`Did you mean ${meant}?`),
  });
});
