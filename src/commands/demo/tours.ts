import type { Tour } from './tour.js';

export const TOURS: readonly Tour[] = [
  { service: 'smureg', title: 'Belgium: SMUREG SDS', load: () => import('./smureg.js') },
];
