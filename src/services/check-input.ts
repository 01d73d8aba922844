import type { Document } from '../codecs/document.js';
import { Random } from '../core/random.js';
import type { BuildInput, ExamineContext } from './service.js';
import { isTemplate } from './templates.js';

/** For `validate` of a file of fields or a template: judges it by what sending it would build. */
export function inputForChecking(document: Document, context: ExamineContext): BuildInput {
  const asTemplate = isTemplate(document) && 'value' in document && document.value;
  return {
    ...context,
    ...(asTemplate && asTemplate.type === 'map' ? { template: asTemplate } : { document }),
    overrides: [],
    flags: {},
    random: new Random(),
    validate: true,
    production: false,
    dryRun: true,
    checking: true,
  };
}
