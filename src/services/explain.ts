import type { CatalogueEntry } from '../core/catalogue.js';
import { looseKey } from '../core/words.js';
import { GENERAL_CATALOGUE } from './general-catalogue.js';
import { SERVICES } from './registry.js';
import { SCENARIO_CATALOGUE } from './scenario-catalogue.js';

export async function wholeCatalogue(): Promise<CatalogueEntry[]> {
  const catalogues = await Promise.all(SERVICES.map((service) => service.catalogue()));
  return [...catalogues.flat(), ...GENERAL_CATALOGUE, ...SCENARIO_CATALOGUE];
}

/** The entries that a code or a fragment of an error text stands for: the first search that hits. */
export function lookUp(catalogue: readonly CatalogueEntry[], query: string): CatalogueEntry[] {
  const typed = query.trim().toLowerCase();
  const loose = looseKey(typed);
  const status = /^http[ /:]?([2-5])\d\d$/.exec(typed)?.[1];
  const words = typed.split(/[^\w/:-]+/);
  // A service also has the codes of the platform that it stands behind.
  const inherited = SERVICES.filter(({ name }) => typed.startsWith(`${name}:`)).flatMap(
    ({ name, scopes }) => scopes.map((scope) => scope + typed.slice(name.length)),
  );
  const searches: ((entry: CatalogueEntry) => boolean)[] = [
    ({ code }) => looseKey(code) === loose,
    ({ code }) => inherited.includes(code.toLowerCase()),
    ({ code }) => code === `http/${status}xx`,
    ({ code }) => code.includes(':') && looseKey(code.replace(/^.*?:/, '')) === loose,
    ({ code }) =>
      words.some((word) => [word, word.replace(/^\w+:|:$/g, '')].includes(code.toLowerCase())),
    ({ code }) => code.toLowerCase().split(/[:/-]/, 1)[0] === typed,
    ({ phrases = [] }) =>
      phrases
        .map(looseKey)
        .some((phrase) => loose.includes(phrase) || (loose.length > 3 && phrase.includes(loose))),
    ({ code, title, meaning }) =>
      loose.length > 3 && looseKey(code + title + meaning).includes(loose),
  ];
  for (const search of searches) {
    const found = catalogue.filter(search);
    if (found.length > 0) return found;
  }
  return [];
}
