import type { Settings } from '../../core/settings.js';

/** The settings' layers, the strongest first. */
export const LAYERS = ['flag', 'environment', 'profile'];

/** A vhost in an endpoint given by a flag wins over the profile's, like any other flag. */
export function findVhost(settings: Settings): string | undefined {
  const [endpoint, own] = [settings.find('endpoint'), settings.find('vhost')];
  const inPath = endpoint ? new URL(endpoint.value).pathname.slice(1) : '';
  const ownWins = own && LAYERS.indexOf(own.layer) <= LAYERS.indexOf(endpoint?.layer ?? '');
  if (inPath === '' || ownWins) return own?.value;
  return inPath.replace(/(%[0-7][\da-f])/gi, decodeURIComponent);
}
