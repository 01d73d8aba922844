import type { Operation } from '../service.js';
import { MODELS } from './model.js';
import type { OperationName } from './protocol.js';

const operation = (name: OperationName): Operation => ({
  model: MODELS[name],
  build: async (input) => [await (await import('./build.js')).buildRequest(name, input)],
});

export const EMSR_OPERATIONS: Readonly<Record<OperationName, Operation>> = {
  sheets: operation('sheets'),
  sheet: operation('sheet'),
  sds: operation('sds'),
};
