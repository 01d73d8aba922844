import type { Document } from '../../codecs/document.js';
import type { Finding } from '../../core/findings.js';
import type { ExamineContext, Examiner } from '../service.js';
import { judgeMessage } from './message/judge.js';
import { readMessage, type ReadMessage } from './message/read.js';
import { modelsFor } from './models/models.js';

/** JSON and XML are wire forms, judged as they are. YAML is judged as `hub send` would build it. */
async function read(document: Document, context: ExamineContext): Promise<ReadMessage> {
  if (document.format === 'yaml') {
    return (await import('./operations/gather.js')).gatherDocument(document, context);
  }
  return readMessage(document, modelsFor(context), context.settings.text('useCase'));
}

function judge(message: ReadMessage, context: ExamineContext): Promise<Finding[]> {
  return judgeMessage(message, modelsFor(context), { now: context.reading.now });
}

export const hubExaminer: Examiner = {
  validate: async (document, context) => judge(await read(document, context), context),
  inspect: async (document, context) => {
    const found = await read(document, context);
    const { reportOn } = await import('./report.js');
    return {
      ...reportOn(found.message, context.reading.now),
      findings: await judge(found, context),
    };
  },
};
