import type { Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import { didYouMean, quote } from '../../core/words.js';
import { lookUp, wholeCatalogue } from '../../services/explain.js';
import type { Context } from '../context.js';
import { addOutputOptions, examples } from '../options.js';

const MOST_SHOWN_IN_FULL = 4;

async function explain({ out }: Context, query: string): Promise<void> {
  const catalogue = await wholeCatalogue();
  const entries = query === '' ? catalogue : lookUp(catalogue, query);
  if (entries.length === 0) {
    const codes = catalogue.map(({ code }) => code);
    const hint = didYouMean(query, codes) ?? 'list every code with: emsctl explain';
    throw new UsageError(`no code or error text matches ${quote(query)}`, hint);
  }
  if (!out.asJson && entries.length > MOST_SHOWN_IN_FULL) {
    return out.table({
      headers: ['CODE', 'MEANING'],
      rows: entries.map(({ code, title }) => [code, title]),
    });
  }
  entries.forEach(({ code, title, meaning, action, retry }, index) => {
    if (out.asJson) return out.json({ code, title, meaning, action, retry });
    if (index > 0) out.line('');
    const rows = [
      ['Meaning', meaning],
      ['What to do', action],
      ['Retry', retry],
    ] as const;
    out.report({ title: `${code}: ${title}`, sections: [{ rows }] });
  });
}

export function define(command: Command, context: Context): void {
  command
    .description('Say what a code means, what to do about it, and whether to retry.')
    .argument('[code...]', "a service's code, a finding's code, or a piece of an error text");
  addOutputOptions(command).action((words: string[]) => explain(context, words.join(' ')));
  examples(command, [
    'explain SOA-03006',
    'explain smureg:300',
    'explain "not authenticated"',
    'explain smureg',
  ]);
}
