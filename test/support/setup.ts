import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeTemporaryFolders } from './temporary.js';

afterAll(removeTemporaryFolders);

// `npm run fuzz` runs the same properties for longer and from another seed.
fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 112),
  numRuns: Number(process.env.FUZZ_RUNS ?? 100),
});
