import type { Operation } from '../service.js';
import { INSERT_MODEL, UPDATE_MODEL } from './model.js';

export const OPERATIONS = {
  login: {
    build: ({ settings }) => {
      const id = settings.text('user') ?? '';
      return Promise.resolve([
        { service: 'ecall', operation: 'login', id, body: '', findings: [] },
      ]);
    },
  },
  insert: {
    model: INSERT_MODEL,
    listIsBatch: true,
    build: async (input) => [(await import('./build/insert.js')).buildInsert(input)],
  },
  update: {
    model: UPDATE_MODEL,
    listIsBatch: true,
    build: async (input) => [(await import('./build/update.js')).buildUpdate(input)],
  },
} satisfies Record<string, Operation>;
