import type { StandInEntry } from './stand-in.js';

export const STAND_INS: readonly StandInEntry[] = [
  { name: 'ehealth', supporting: true, load: () => import('./ehealth/sts.js') },
  { name: 'smureg', needs: ['ehealth'], load: () => import('./smureg/index.js') },
  { name: 'emsr', needs: ['ehealth'], load: () => import('./emsr/index.js') },
  { name: 'hub', load: () => import('./hub/index.js') },
  { name: 'ecall', load: () => import('./ecall/index.js') },
  { name: 'emresource', load: () => import('./emresource/index.js') },
];
