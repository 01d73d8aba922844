import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './needs.js';

export const INTERVENTION_FILE = join(ROOT, 'test/fixtures/smureg/intervention.xml');
export const INTERVENTION = readFileSync(INTERVENTION_FILE, 'utf8');

/** The fixture with the first element of each name given another text, or removed for null. */
export function interventionWith(changes) {
  return Object.entries(changes).reduce(
    (xml, [name, text]) =>
      xml.replace(new RegExp(`<${name}>.*</${name}>`), () =>
        text === null ? '' : `<${name}>${text}</${name}>`,
      ),
    INTERVENTION,
  );
}

/** Texts that other tools have changed on the way. */
export const HARD_TEXT = 'a\r\nb\tAT&T; x &amp; ]]> <i> "é" \u2028\u0085 🚑';

export const codesOf = (result) =>
  result.findings.map(({ severity, code }) => `${severity} ${code}`);
