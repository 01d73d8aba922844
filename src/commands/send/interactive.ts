import { InterruptedError, InvalidInputError } from '../../core/errors.js';
import { findCode, leavesOf, type LeafAtPath } from '../../core/fields/model.js';
import { hasErrors, type Finding } from '../../core/findings.js';
import { textAt } from '../../core/value.js';
import { kebabCase } from '../../core/words.js';
import { gatherFields } from '../../services/gather.js';
import type { BuildInput, Override } from '../../services/service.js';
import type { Prompter } from '../../terminal/prompter.js';
import { safeText } from '../../terminal/safe-text.js';
import type { Context, Flags } from '../context.js';
import { showEquivalentCommand } from '../equivalent-command.js';
import type { SendDefinition } from './definition.js';
import { buildInputFrom } from './input.js';

/** Asks for a message's fields, judging each answer by building the whole message with it. */
class Interview {
  readonly answers = new Map<LeafAtPath, string>();
  readonly leaves: readonly LeafAtPath[];

  constructor(
    private readonly prompter: Prompter,
    private readonly definition: SendDefinition,
    private readonly start: BuildInput,
    private readonly known: (path: string) => string | undefined,
  ) {
    this.leaves = leavesOf(definition.operation.model?.fields ?? []);
  }

  input(...more: Override[]): BuildInput {
    const answered = [...this.answers].map(([{ path }, text]) => ({ path, text }));
    return { ...this.start, overrides: [...this.start.overrides, ...answered, ...more] };
  }

  async draft(...more: Override[]): Promise<{ bodies: string[]; findings: Finding[] }> {
    try {
      const messages = await this.definition.operation.build({
        ...this.input(...more),
        dryRun: true,
      });
      return { bodies: messages.map(({ body }) => body), findings: messages[0]?.findings ?? [] };
    } catch (thrown) {
      if (thrown instanceof InvalidInputError) return { bodies: [], findings: thrown.findings };
      throw thrown;
    }
  }

  async ask(leaf: LeafAtPath): Promise<void> {
    const { path, field, required } = leaf;
    const current = this.answers.get(leaf) ?? this.known(path) ?? field.default;
    const question = `${path} (${field.help})`;
    const check = async (text: string): Promise<string | undefined> => {
      const { findings } = await this.draft({ path, text });
      const found = findings.find((each) => each.severity === 'error' && each.path === path);
      if (!found || !this.start.validate) return undefined;
      return text === '' || !found.hint ? found.message : `${found.message}; ${found.hint}`;
    };
    const choices = field.codes?.map(({ code, label }) => ({
      name: `${code}  ${label}`,
      value: code,
    }));
    const answer = choices
      ? await this.prompter.select(
          question,
          required ? choices : [...choices, { name: '(leave it out)', value: '' }],
          current && findCode(field.codes ?? [], current)?.code,
        )
      : await this.prompter.text(question, current, check);
    if (answer !== (this.known(path) ?? '')) this.answers.set(leaf, answer);
    else this.answers.delete(leaf);
  }

  async askChosen(): Promise<void> {
    const choices = this.leaves.map(({ path }) => ({ name: path, value: path }));
    const chosen = await this.prompter.several('Which fields?', choices);
    for (const leaf of this.leaves) if (chosen.includes(leaf.path)) await this.ask(leaf);
  }
}

function answersAsFlags(asked: Flags, interview: Interview): string[] {
  const pair = (flag: string, value: string): string[] =>
    value.startsWith('-') ? [`--${flag}=${value}`] : [`--${flag}`, value];
  return [
    ...Object.entries(asked).flatMap(([key, given]) =>
      [given].flat().flatMap((value) => {
        if (typeof value === 'boolean') return value ? [`--${kebabCase(key)}`] : [];
        return value === undefined ? [] : pair(kebabCase(key), String(value));
      }),
    ),
    ...[...interview.answers].flatMap(([{ flag, path }, text]) =>
      flag ? pair(flag, text) : ['--set', `${path}=${text}`],
    ),
  ];
}

async function knownFields(
  { operation, service }: SendDefinition,
  input: BuildInput,
): Promise<(path: string) => string | undefined> {
  const { document } = input;
  const hasFields = !document || ('value' in document && document.value.type === 'map');
  if (!operation.model || !hasFields) return () => undefined;
  const { value } = gatherFields(operation.model, input, {
    generators: await service.generators?.(),
  });
  return (path) => textAt(value, path);
}

/** `-i`: asks, previews, confirms, and prints the command that does the same without asking. */
export async function completeByAsking(
  context: Context,
  definition: SendDefinition,
  given: BuildInput,
): Promise<BuildInput> {
  const { out } = context;
  const prompter = await context.prompter();
  const asked = (await definition.ask?.(prompter, given.flags, given.document)) ?? {};
  let start = { ...given, flags: { ...given.flags, ...asked } };
  if (Object.keys(asked).length > 0) {
    start = await buildInputFrom(definition, given, start.flags, given.document);
  }
  const known = await knownFields(definition, start);
  const interview = new Interview(prompter, definition, start, known);
  // A template may hold its required fields in a list, as a fleet does.
  const complete = start.template && !hasErrors((await interview.draft()).findings);
  for (const leaf of interview.leaves) {
    if (complete && leaf.field.default === undefined) continue;
    const open = leaf.required && !leaf.field.generated && known(leaf.path) === undefined;
    if (open && !start.document && (leaf.field.default === undefined || leaf.field.codes)) {
      await interview.ask(leaf);
    }
  }
  for (;;) {
    const { bodies, findings } = await interview.draft();
    out.alert(['', ...bodies.map(safeText), '']);
    out.findings(findings);
    const sendable = bodies.length > 0 && !(start.validate && hasErrors(findings));
    const next = await prompter.select('What now?', [
      ...(sendable ? [{ name: start.dryRun ? 'Print it' : 'Send it', value: 'send' }] : []),
      ...(interview.leaves.length ? [{ name: 'Add or change fields', value: 'change' }] : []),
      { name: 'Stop without sending', value: 'stop' },
    ]);
    if (next === 'change') {
      await interview.askChosen();
      continue;
    }
    showEquivalentCommand(context, answersAsFlags(asked, interview));
    if (next === 'stop') throw new InterruptedError();
    return interview.input();
  }
}
