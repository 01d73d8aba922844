import type { CatalogueEntry } from '../../../core/catalogue.js';

const NOT_UNCHANGED = 'Not until the cause is put right.';

/** What the proxy can answer: its own two refusals, then those of WCF, on which it seems to run. */
export const PROXY_ERRORS: readonly CatalogueEntry[] = [
  {
    code: 'ecall:empty-token',
    title: 'Login refused',
    meaning:
      'GetAcces gave no token. The proxy does that for a wrong user or password. WCF also reads both as empty when they are in the wrong namespace.',
    action: 'check --user and EMSCTL_PASSWORD; if both are right, give the WSDL with --wsdl',
    retry: NOT_UNCHANGED,
  },
  {
    code: 'ecall:false',
    title: 'SendData answered false',
    meaning:
      'The documented cause is a bad token, so emsctl logs in again and sends once more. A second false, with a fresh token, most likely refuses the alert itself.',
    action: 'pass the incident on by phone now; then validate the alert, and ask the operator',
    retry: 'emsctl has already tried twice.',
  },
  {
    code: 'ecall:no-result',
    title: 'SendData answered neither true nor false',
    meaning: 'The alert left, and the reply does not say whether it was taken.',
    action: 'ask the PSAP in the voice call whether it has the SID',
    retry: 'Only when the PSAP does not have it: how it treats a duplicate is not documented.',
  },
  {
    code: 'ecall:Client',
    title: 'The proxy objects to the request',
    meaning:
      "A fault that the proxy's own code raised. In answer to GetAcces it is taken as a refused login.",
    action: "read the fault's text, and ask the operator",
    retry: NOT_UNCHANGED,
  },
  {
    code: 'ecall:ActionNotSupported',
    title: 'Unknown SOAP action',
    meaning:
      "The action is made of the contract's namespace and name. Neither is published, so the defaults are guesses.",
    action: "give the operator's WSDL with --wsdl, or set --contract and --namespace",
    retry: NOT_UNCHANGED,
    phrases: ['ContractFilter mismatch', 'cannot be processed at the receiver'],
  },
  {
    code: 'ecall:DestinationUnreachable',
    title: 'Wrong To address',
    meaning: 'With SOAP 1.2, the To header must be the address that the service knows as its own.',
    action: 'set --endpoint to the address in the WSDL, exactly',
    retry: NOT_UNCHANGED,
    phrases: ['AddressFilter mismatch'],
  },
  {
    code: 'ecall:DeserializationFailed',
    title: 'A parameter could not be read',
    meaning:
      'WCF could not read the request. Older versions refuse a string of more than 8192 characters this way.',
    action: 'send a smaller --tsd, and check the names with --wsdl',
    retry: NOT_UNCHANGED,
    phrases: ['trying to deserialize', 'maximum string content length quota'],
  },
  {
    code: 'ecall:InternalServiceFault',
    title: 'The proxy failed',
    meaning:
      'The service threw an exception, perhaps on an alert it could not read, perhaps after it had stored part of it.',
    action: 'pass the incident on by phone, and ask whether the PSAP has the SID before resending',
    retry: 'Only when the PSAP does not have it.',
    phrases: ['unable to process the request due to an internal error', 'IncludeExceptionDetail'],
  },
  {
    code: 'ecall:InvalidSecurity',
    title: 'Message-level security is required',
    meaning: 'The endpoint wants WS-Security, as wsHttpBinding does by default.',
    action: 'ask the operator for an endpoint that is secured by TLS alone',
    retry: NOT_UNCHANGED,
    phrases: ['verifying security for the message'],
  },
  {
    code: 'ecall:ServerTooBusy',
    title: 'The proxy is too busy',
    meaning: 'WCF turned the request away before the service saw it.',
    action: 'send again, and pass the incident on by phone meanwhile',
    retry: 'Yes; emsctl does, up to --retries times.',
  },
  {
    code: 'ecall:413',
    title: 'Request too large',
    meaning: 'WCF takes 65536 bytes by default. Base64 makes a TSD a third larger.',
    action: 'WCF takes 65536 bytes by default: send a smaller --tsd',
    retry: NOT_UNCHANGED,
    phrases: ['Request Entity Too Large'],
  },
  {
    code: 'ecall:415',
    title: 'Wrong SOAP version',
    meaning: 'SOAP 1.1 and 1.2 have different content types, and a WCF endpoint takes only one.',
    action: 'the endpoint speaks the other SOAP version: change --soap-version, or give --wsdl',
    retry: NOT_UNCHANGED,
    phrases: ['was not the expected type', 'Unsupported Media Type'],
  },
];
