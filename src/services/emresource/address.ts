import { UsageError } from '../../core/errors.js';
import type { Settings } from '../../core/settings.js';
import { quote } from '../../core/words.js';
import { requireEndpoint } from '../common-settings.js';
import { AMBULANCE_PATH, GATEWAY_PATH } from './wire.js';

const FROM_GATEWAY_ON = new RegExp(`${GATEWAY_PATH}(/.*)?$`, 'i');
const DIVISION_IN_PATH = new RegExp(`${AMBULANCE_PATH}/([^/]+)/?$`, 'i');

/** The endpoint is a base URL. A whole address pasted from the guide comes to the same. */
function below(settings: Settings, path: string): URL {
  const url = new URL(requireEndpoint(settings));
  const base = url.pathname.replace(FROM_GATEWAY_ON, '').replace(/\/$/, '');
  url.pathname = `${base}/${path.replace(/^\//, '')}`;
  return url;
}

export function divisionInPath(path: string): string | undefined {
  const encoded = DIVISION_IN_PATH.exec(path)?.[1];
  try {
    return encoded && decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

/** The setting, or else the division at the end of a pasted ambulance address. */
export function divisionOf(settings: Settings): string | undefined {
  const endpoint = settings.text('endpoint');
  return settings.text('division') ?? (endpoint && divisionInPath(new URL(endpoint).pathname));
}

export function ambulanceUrl(settings: Settings, division: string): URL {
  if (/^\.\.?$/.test(division)) {
    const hint = "it is the interface key in EMResource's Interface Summary";
    throw new UsageError(`the division cannot be ${quote(division)}`, hint);
  }
  const path = settings.required('ambulancePath').replace(/\/$/, '');
  return below(settings, `${path}/${encodeURIComponent(division)}`);
}

export function helicopterUrl(settings: Settings): URL {
  return below(settings, settings.required('helicopterPath'));
}
