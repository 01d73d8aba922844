import { processIo } from '../terminal/process-io.js';
import { runCli } from './main.js';

// What Node gives a top-level await that never settles, which the bundle's format cannot have.
process.exitCode = 13;
void runCli(process.argv.slice(2), processIo()).then((code) => (process.exitCode = code));
