import type { Settings } from '../core/settings.js';
import { hostOf } from '../transport/address.js';
import { SERVICES } from './registry.js';

/** Why these targets count as production; undefined when they do not. */
export function productionReason(settings: Settings, targets: readonly URL[]): string | undefined {
  const known = SERVICES.flatMap((service) => service.productionHosts);
  const host = targets.map(hostOf).find((each) => known.includes(each));
  if (host) return `${host} is a production host`;
  // A profile edited by hand may spell it differently, and must still be guarded.
  const stated = /^\s*prod/i.test(settings.environment ?? '');
  return stated ? `the profile ${settings.profileName} is for production` : undefined;
}
