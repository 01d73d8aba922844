import { checkKmehrStructure, forEachChild } from '../../codecs/kmehr/structure.js';
import { attribute, placeOfText, textOf, type XmlElement } from '../../codecs/xml/tree.js';
import { error, type Finding } from '../../core/findings.js';
import { nihiiProblem, ssinProblem } from '../ehealth/identifiers.js';

function checkIdentifiers(element: XmlElement, path: string, into: Finding[]): void {
  const scheme = element.local === 'id' ? attribute(element, 'S') : undefined;
  const text = textOf(element).trim();
  // An empty one stands for a patient or a party that is not identified.
  if (text && (scheme === 'ID-PATIENT' || scheme === 'INSS' || scheme === 'ID-HCPARTY')) {
    const [name, problem] =
      scheme === 'ID-HCPARTY' ? ['NIHII', nihiiProblem(text)] : ['SSIN', ssinProblem(text)];
    if (problem) {
      const details = { path, place: placeOfText(element), hint: problem.hint };
      into.push(error(`kmehr/${name.toLowerCase()}`, `the ${name} ${problem.message}`, details));
    }
  }
  forEachChild(element, path, (inner, innerPath) => checkIdentifiers(inner, innerPath, into));
}

/** The structure and the identifiers of a KMEHR message, or of one folder. */
export function checkKmehr(root: XmlElement): Finding[] {
  const findings = checkKmehrStructure(root);
  checkIdentifiers(root, root.local.toLowerCase(), findings);
  return findings;
}
