import type { Settings, SettingSpec } from '../../../core/settings.js';
import { withDefaultPath } from '../../../transport/address.js';
import { requireEndpoint } from '../../common-settings.js';

export const DEPOT_PATH = '/EtkDepot/v1';

export const ETK_SETTINGS: readonly SettingSpec[] = [
  { key: 'etk', type: 'path', help: 'your encryption token, in place of asking the depot' },
  {
    key: 'etkEndpoint',
    type: 'url',
    advanced: true,
    help: "the ETK depot's URL, if not on the endpoint's host",
  },
];

export function depotUrl(settings: Settings): URL {
  const endpoint = settings.text('etkEndpoint') ?? new URL('/', requireEndpoint(settings)).href;
  return withDefaultPath(endpoint, DEPOT_PATH);
}
