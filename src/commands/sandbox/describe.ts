import type { ReportRow } from '../../core/report.js';
import type { SandboxRecord } from '../../store/sandbox-record.js';

/** The record without its secret. */
export function recordToJson({
  pid,
  url,
  caFile,
  services,
  profiles,
}: SandboxRecord): Record<string, unknown> {
  return { running: true, pid, url, caFile, services, profiles };
}

export function recordRows({ pid, url, caFile, services, profiles }: SandboxRecord): ReportRow[] {
  return [
    ['Address', url],
    ['Services', services.join(', ')],
    ['Profiles', Object.keys(profiles).join(', ')],
    ['CA', caFile],
    ['Process', String(pid)],
  ];
}
