/** The limits on input. docs/security.md lists them for users. */
export const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;
export const MAX_DEPTH = 128;
export const MAX_NODES = 1_000_000;
export const MAX_YAML_BYTES = 1024 * 1024;
export const MAX_YAML_ALIASED_NODES = 10_000;
export const MAX_KEY_DERIVATION_ROUNDS = 1_000_000;
export const MAX_FINDINGS_PRINTED = 100;
