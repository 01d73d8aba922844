import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** The folders that hold what emsctl stores. */
export interface Home {
  /** What users wrote or installed: profiles, schema packs. */
  config: string;
  /** What emsctl keeps: journal, tokens, incidents, caches. */
  state: string;
  /** The folder of the sandbox that commands talk to. */
  sandbox: string;
}

type Environment = Readonly<Record<string, string | undefined>>;

function platformFolders(env: Environment): [config: string, state: string] {
  const home = env.HOME || homedir();
  if (process.platform === 'win32') {
    return [
      env.APPDATA || join(home, 'AppData', 'Roaming'),
      env.LOCALAPPDATA || join(home, 'AppData', 'Local'),
    ];
  }
  const mac = process.platform === 'darwin' && join(home, 'Library', 'Application Support');
  return [
    env.XDG_CONFIG_HOME || mac || join(home, '.config'),
    env.XDG_STATE_HOME || mac || join(home, '.local', 'state'),
  ];
}

export function findHome(env: Environment): Home {
  const own = env.EMSCTL_HOME ? resolve(env.EMSCTL_HOME) : undefined;
  const [config, state] = own
    ? [own, own]
    : (platformFolders(env).map((folder) => join(folder, 'emsctl')) as [string, string]);
  return { config, state, sandbox: env.EMSCTL_SANDBOX || join(state, 'sandbox') };
}
