/** What a tour acts through. */
export interface Stage {
  /**
   * Shows a comment and a command, runs it, and gives what it wrote to stdout. Another exit code
   * than `exit` ends the demo as a failure.
   */
  step(comment: string, argv: readonly string[], expected?: { exit?: number }): Promise<string>;
  /** Runs a command unseen with `--json`, to learn a value for a later step. */
  query(argv: readonly string[]): Promise<Record<string, unknown>[]>;
}

export interface Tour {
  /** The stand-in that it needs, and its name after `emsctl demo`. */
  service: string;
  title: string;
  /** Other stand-ins that it needs. */
  needs?: readonly string[];
  /** Gets a sandbox of its own, which starts while the tours before it play. */
  slowToStart?: boolean;
  load(): Promise<{ play(stage: Stage): Promise<void> }>;
}
