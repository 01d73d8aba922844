// The parts of emsctl's source that the benchmarks call directly.
export { readDocument } from '../src/codecs/document.js';
export { parseXml } from '../src/codecs/xml/parse.js';
export { Random } from '../src/core/random.js';
export { Settings } from '../src/core/settings.js';
export { startPrivateBroker } from '../src/sandbox/hub/broker.js';
export { findRabbit } from '../src/sandbox/hub/rabbit-node.js';
export { DISPATCH_QUEUE, DISPATCHER } from '../src/sandbox/hub/topology.js';
export { Pki } from '../src/sandbox/pki.js';
export { Keystore } from '../src/security/keystore.js';
export { signWithAssertion } from '../src/security/ws-security.js';
export { findToken } from '../src/services/ehealth/token.js';
export { smureg } from '../src/services/smureg/index.js';
export { OPERATIONS } from '../src/services/smureg/operations.js';
export { AmqpSession } from '../src/transport/amqp.js';
