import { ecall } from './ecall/index.js';
import { ehealth } from './ehealth/index.js';
import { emresource } from './emresource/index.js';
import { emsr } from './emsr/index.js';
import { hub } from './hub/index.js';
import type { Service } from './service.js';
import { smureg } from './smureg/index.js';

/** A file's kind is the first that matches, so the eHealth platform's general ones come last. */
export const SERVICES: readonly Service[] = [
  // Keep one on each line.
  smureg,
  emsr,
  hub,
  ecall,
  emresource,
  ehealth,
];

export function findService(name: string): Service | undefined {
  return SERVICES.find((service) => service.name === name);
}
