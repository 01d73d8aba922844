import type { Document } from '../../codecs/document.js';
import { placeOfName, type XmlElement } from '../../codecs/xml/tree.js';
import { InvalidInputError } from '../../core/errors.js';
import { checkFields } from '../../core/fields/check.js';
import type { Model } from '../../core/fields/model.js';
import { resolvePath } from '../../core/fields/names.js';
import { error, type Finding } from '../../core/findings.js';
import type { ValueMap } from '../../core/value.js';
import { didYouMean, listOf, looseKey } from '../../core/words.js';
import type { ExamineContext, Examiner } from '../service.js';
import { ALIVE, DELETE, REQUESTS, responseModel, SAVE } from './model.js';
import { judgeWireRequest, operationOfElement, readWire } from './read-wire.js';
import { MESSAGE_NAME } from './wire.js';

interface Examined {
  model: Model;
  value: ValueMap;
  findings: Finding[];
}

const MODELS = Object.values(REQUESTS);

function examineWire(root: XmlElement): Examined {
  const operation = operationOfElement(root);
  if (operation)
    return { model: REQUESTS[operation], ...judgeWireRequest(REQUESTS[operation], root) };
  if (!MESSAGE_NAME.test(root.local)) {
    const names = MODELS.map(({ name }) => name);
    const details = {
      place: placeOfName(root),
      hint: didYouMean(root.local, names) ?? `the requests are ${listOf(names)}`,
    };
    throw new InvalidInputError(
      error('smureg/schema', `${root.local} is not a SMUREG message`, details),
    );
  }
  const model = responseModel(root.local);
  const { value, findings, misplaced } = readWire(model, root);
  return {
    model,
    value,
    findings: [...findings, ...misplaced, ...checkFields(model, value, false)],
  };
}

/** The request that a file of fields is meant as: the one it names, or the smallest that fits. */
function modelOfFields(document: Document): Model {
  const keys =
    'value' in document && document.value.type === 'map' ? [...document.value.entries.keys()] : [];
  const named = MODELS.find(({ name }) => keys.some((key) => looseKey(key) === looseKey(name)));
  const known = keys.filter((key) => MODELS.some(({ fields }) => resolvePath(fields, key)));
  const fitting = [DELETE, ALIVE].find(({ fields }) =>
    known.every((key) => resolvePath(fields, key)),
  );
  return named ?? (known.length > 0 ? fitting : undefined) ?? SAVE;
}

async function examine(document: Document, context: ExamineContext): Promise<Examined> {
  if (document.format === 'xml') return examineWire(document.payload);
  const [{ buildValues }, { inputForChecking }] = await Promise.all([
    import('./operations.js'),
    import('../check-input.js'),
  ]);
  const model = modelOfFields(document);
  return { model, ...buildValues(model, inputForChecking(document, context)) };
}

export const smuregExaminer: Examiner = {
  validate: async (document, context) => (await examine(document, context)).findings,

  async inspect(document, context) {
    const { model, value, findings } = await examine(document, context);
    const { requestReport, responseReport } = await import('./report.js');
    return { ...(MODELS.includes(model) ? requestReport : responseReport)(model, value), findings };
  },
};
