import type { Finding } from './findings.js';
import type { Verdict } from './outcome.js';

/** Wrong usage or configuration, or a file that cannot be opened: exit 2. */
export class UsageError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

/** Input that cannot be read or is wrong: exit 1, with the findings as the explanation. */
export class InvalidInputError extends Error {
  readonly findings: Finding[];

  constructor(
    findings: Finding | Finding[],
    readonly messageId?: string,
  ) {
    const all = Array.isArray(findings) ? findings : [findings];
    super(all[0]?.message ?? 'invalid input');
    this.findings = all;
  }
}

/** Ends an attempt early with its verdict, such as a failed login before the real call. */
export class VerdictError extends Error {
  constructor(readonly verdict: Verdict) {
    super(verdict.message ?? verdict.outcome);
  }
}

/** What an action gives, or the verdict that ended it early. */
export async function orVerdict<T>(action: () => Promise<T>): Promise<T | Verdict> {
  try {
    return await action();
  } catch (thrown) {
    if (thrown instanceof VerdictError) return thrown.verdict;
    throw thrown;
  }
}

/** The person stopped the command: exit 130. */
export class InterruptedError extends Error {
  constructor() {
    super('interrupted');
  }
}

/** The `code` of a Node system error, such as ENOENT. */
export function errorCode(thrown: unknown): string | undefined {
  const code = (thrown as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'it already exists',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file size limit is reached',
  EROFS: 'the file system is read-only',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its links form a loop',
};

/** A failed file operation in plain words. */
export function fileProblem(thrown: unknown): string {
  return FILE_PROBLEMS[errorCode(thrown) ?? ''] ?? errorMessage(thrown);
}
