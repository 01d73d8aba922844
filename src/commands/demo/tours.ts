import type { Tour } from './tour.js';

export const TOURS: readonly Tour[] = [
  { service: 'smureg', title: 'Belgium: SMUREG SDS', load: () => import('./smureg.js') },
  {
    service: 'emsr',
    title: 'Belgium: EMSR Consultation',
    needs: ['smureg'],
    load: () => import('./emsr.js'),
  },
  { service: 'ecall', title: 'Romania: eCall 112', load: () => import('./ecall.js') },
  {
    service: 'emresource',
    title: 'United States: EMResource',
    load: () => import('./emresource.js'),
  },
  { service: 'hub', title: 'France: Hub Santé', slowToStart: true, load: () => import('./hub.js') },
];
