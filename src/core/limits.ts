/** The limits on input. docs/security.md lists them for users. */
export const MAX_MESSAGE_BYTES = 32 * 1024 * 1024;
export const MAX_DEPTH = 128;
export const MAX_NODES = 1_000_000;
/** An element costs several times what a JSON value does, and no XML file is a batch. */
export const MAX_XML_NODES = 250_000;
/** Parsers join a text piece by piece at each escape or line break, at some 40 bytes a piece. */
export const MAX_TEXT_PIECES = 2_000_000;
export const MAX_YAML_BYTES = 1024 * 1024;
export const MAX_YAML_TOKENS = 300_000;
export const MAX_YAML_ALIASED_NODES = 10_000;
export const MAX_KEY_DERIVATION_ROUNDS = 1_000_000;
export const MAX_KEYSTORE_ROUNDS = 5_000_000;
/** Each unknown name is compared with every known one, for a hint. */
export const MAX_UNKNOWN_FIELDS = 1000;
export const MAX_FINDINGS_PRINTED = 100;
