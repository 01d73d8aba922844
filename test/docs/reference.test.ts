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
  const page = [
    '# Commands',
    'Generated from `emsctl COMMAND --help --verbose` by `npm run docs`.',
    contents.join('\n'),
    ...leaves.map((each) => `## ${title(each)}\n\n\`\`\`text\n${each.help}\`\`\``),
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
