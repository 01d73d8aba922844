import type { Document } from '../../codecs/document.js';
import { parseTypedTime } from '../../core/typed-time.js';
import { ssinProblem } from '../../services/ehealth/identifiers.js';
import { BELGIAN_TIME } from '../../services/emsr/protocol.js';
import type { Listing } from '../../services/emsr/rows.js';
import type { Prompter } from '../../terminal/prompter.js';
import type { Flags } from '../context.js';

const SEARCHES = [
  { name: 'The time of the call', value: 'call' },
  { name: 'When part A was registered', value: 'part-a', sheetsOnly: true },
  { name: 'The last change', value: 'update' },
  { name: 'Mission', value: 'mission' },
  { name: 'Patient', value: 'ssin', sheetsOnly: true },
];

async function checkDate(typed: string): Promise<string | undefined> {
  const time = parseTypedTime(typed, { now: new Date(), zone: BELGIAN_TIME, dateOrder: 'dmy' });
  return time.kind === 'problem' ? `${time.message}; try 01/03/2026, yesterday or -7d` : undefined;
}

async function checkSsin(typed: string): Promise<string | undefined> {
  const problem = ssinProblem(typed.replace(/[\s.-]/g, ''));
  return problem && `it ${problem.message}`;
}

/** `-i`: no single field is required, so the search is chosen first. */
export async function askForSearch(
  listing: Listing,
  prompter: Prompter,
  flags: Flags,
  file?: Document,
): Promise<Flags> {
  if (file || ['template', 'from', 'mission', 'ssin'].some((flag) => flags[flag])) return {};
  const choices = SEARCHES.filter(({ sheetsOnly }) => listing === 'sheets' || !sheetsOnly);
  const by = (flags.by as string | undefined) ?? (await prompter.select('Search by', choices));
  if (by === 'mission') return { mission: await prompter.text("The mission's number") };
  if (by === 'ssin')
    return { ssin: await prompter.text("The patient's SSIN", undefined, checkSsin) };
  const from = await prompter.text('From', '-7d', checkDate);
  const to = flags.to ? {} : { to: await prompter.text('To', 'now', checkDate) };
  return { ...(!flags.by && { by }), from, ...to };
}
