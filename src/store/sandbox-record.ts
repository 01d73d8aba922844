import { join } from 'node:path';
import { isProcessAlive, readStored, writeStored } from './files.js';

/** How other processes find a running sandbox. It lives and dies with the sandbox's folder. */
export interface SandboxRecord {
  version: 1;
  pid: number;
  url: string;
  /** Lets its holder read the sandbox's state, inject faults and stop it. */
  secret: string;
  caFile: string;
  services: string[];
  profiles: Record<string, Record<string, string>>;
}

const pathIn = (folder: string): string => join(folder, 'sandbox.json');

export function readSandboxRecord(folder: string): SandboxRecord | undefined {
  const record = readStored<SandboxRecord>(pathIn(folder), 1);
  return record && isProcessAlive(record.pid) ? record : undefined;
}

export function writeSandboxRecord(folder: string, record: SandboxRecord): void {
  writeStored(pathIn(folder), record);
}
