import { shiftedNow } from '../placeholders.js';
import type { Generators } from '../service.js';
import { hubTime } from './message/compose.js';

/** Stands in where no profile says who we are. It is the sandbox's first client. */
export const EXAMPLE_CLIENT = 'fr.health.samuA';

export function generatorsFor(clientId = EXAMPLE_CLIENT): Generators {
  return { now: (generating) => hubTime(shiftedNow(generating)), clientId: () => clientId };
}
