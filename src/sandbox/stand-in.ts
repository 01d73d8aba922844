import type { ReportSection } from '../core/report.js';
import type { Faults } from './faults.js';
import type { Pki } from './pki.js';

export interface SandboxRequest {
  method: string;
  url: URL;
  /** By lower-case name. */
  headers: Readonly<Record<string, string | undefined>>;
  body: Buffer;
}

export interface SandboxReply {
  status: number;
  headers?: Record<string, string>;
  body?: string;
}

export interface Route {
  /** Matched without regard to case or a final slash. */
  path: string;
  /** Whether it also answers every path below its own. */
  andBelow?: boolean;
  handle(request: SandboxRequest): SandboxReply | Promise<SandboxReply>;
  /** The reply for one of the stand-in's `faultCodes`, when `sandbox fault` asks for it. */
  fail?(code: string, request: SandboxRequest): SandboxReply;
  /** Whether a request is passed over by injected faults, as a login or a WSDL is. */
  spared?(request: SandboxRequest): boolean;
}

export interface StandInStatus {
  sections: ReportSection[];
  data: Record<string, unknown>;
}

/** One service's stand-in, running. */
export interface StandIn {
  /** Served on the sandbox's one HTTPS port. */
  routes?: readonly Route[];
  /** Settings to add to the sandbox's profiles, by profile name: `sandbox` or `sandbox-...`. */
  profiles: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** The codes that `sandbox fault` can make it answer. */
  faultCodes: readonly string[];
  /** What it holds, for `sandbox status`. */
  status(): StandInStatus | Promise<StandInStatus>;
  stop?(): Promise<void>;
}

export interface StandInContext {
  /** Private, and removed when the sandbox stops. */
  folder: string;
  /** `https://127.0.0.1:<port>` */
  url: string;
  pki: Pki;
  faults: Faults;
  /** The flags of `sandbox start` or `sandbox run`, in camel case. */
  flags: Readonly<Record<string, unknown>>;
  env: Readonly<Record<string, string | undefined>>;
  /** One line on what happened, shown by a sandbox in the foreground. */
  log(text: string): void;
  /** What two stand-ins have in common: made once for each `make`, by whichever asks first. */
  shared<T>(make: (context: StandInContext) => T): T;
}

/**
 * Thrown by a stand-in that this machine cannot run, with the fix in its message. The others
 * start without it, unless `--only` named it.
 */
export class StandInUnavailable extends Error {}

export interface StandInEntry {
  name: string;
  /** The stand-ins that must run with it. */
  needs?: readonly string[];
  /** Hit only by a fault that names it, so that a fault meant for a message is not spent on a token. */
  supporting?: boolean;
  load(): Promise<{ start(context: StandInContext): Promise<StandIn> }>;
}
