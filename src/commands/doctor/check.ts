import type { ServiceContext, Surroundings } from '../../services/service.js';

export interface Observation {
  /** `skipped` ends a service's walk without failing it. */
  status?: 'ok' | 'warning' | 'skipped';
  message: string;
  code?: string;
  hint?: string;
}

/** One step of the walk. It fails by throwing one of the typed errors, and may have nothing to say. */
export type Check = readonly [
  name: string,
  run: () => Observation | undefined | Promise<Observation | undefined>,
];

/** What one service's checks work on. */
export interface Patient extends Surroundings {
  service: string;
  /** Whether the person, or a key of the profile, named this very service. */
  named: boolean;
  targets(): Promise<URL[]>;
  /** Passes the production guard. Call it before anything contacts the network. */
  run(): Promise<ServiceContext>;
  /** Called when the walk ends, however it ends. */
  afterwards(close: () => Promise<void>): void;
}
