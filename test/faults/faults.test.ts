import { rabbitmq } from '../hub/test-hub.js';
import { useSandbox } from '../support/cli.js';
import { describeWith } from '../support/needs.js';
import { diskCases } from './cases/disk.js';
import { httpCases } from './cases/http.js';
import { hubCases } from './cases/hub.js';
import { loopbackCases } from './cases/loopback.js';
import { processCases } from './cases/process.js';
import { hubSecretCases, secretCases } from './cases/secrets.js';
import { tokenCases } from './cases/tokens.js';

// A broker takes seconds to start, so all these suites share one sandbox.
const sandbox = useSandbox(`smureg,emsr,ecall,emresource${rabbitmq.present() ? ',hub' : ''}`);

httpCases(sandbox);
tokenCases(sandbox);
diskCases(sandbox);
processCases(sandbox);
secretCases(sandbox);
describeWith([rabbitmq], 'hub', () => {
  hubCases(sandbox);
  hubSecretCases(sandbox);
  loopbackCases(sandbox);
});
