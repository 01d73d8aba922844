import { Notes } from '../../../codecs/cap/paths.js';
import { checkCapRules } from '../../../codecs/cap/rules.js';
import { checkCapStructure, isCapAlert } from '../../../codecs/cap/structure.js';
import type { XmlElement } from '../../../codecs/xml/tree.js';
import { inFileOrder, type Finding } from '../../../core/findings.js';
import { checkAgreement } from './check-agreement.js';
import { checkParameters } from './check-parameters.js';
import { checkProfile } from './check-profile.js';
import type { Conventions } from './profile.js';
import { AlertView } from './read.js';

/** Written rules of CAP that the profile departs from, or judges in its own way. */
const LEFT_TO_THE_PROFILE = new Set(['cap/no-references', 'cap/addresses', 'cap/circle']);

/** An element that the schema refuses gets no second finding from the rules. */
function besides(schema: Finding[], rules: Finding[]): Finding[] {
  const refused = new Set(schema.map(({ path }) => path));
  return inFileOrder([...schema, ...rules.filter(({ path }) => !path || !refused.has(path))]);
}

export function checkPlainCap(root: XmlElement): Finding[] {
  return besides(checkCapStructure(root), isCapAlert(root) ? checkCapRules(root) : []);
}

export function checkRomanianAlert(root: XmlElement, conventions: Conventions): Finding[] {
  const schema = checkCapStructure(root, { allowWrappers: true });
  if (!isCapAlert(root)) return schema;
  const alert = new AlertView(root);
  const notes = new Notes();
  checkProfile(alert, notes);
  checkParameters(alert, conventions, notes);
  checkAgreement(alert, conventions, notes);
  const written = checkCapRules(root, { withResources: false }).filter(
    ({ code }) => !LEFT_TO_THE_PROFILE.has(code),
  );
  return besides(schema, [...written, ...notes.findings]);
}
