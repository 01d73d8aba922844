import { entriesFrom, type CatalogueEntry } from '../../core/catalogue.js';
import { SEALING_CATALOGUE } from './sealing/catalogue.js';
import { SOA_CATALOGUE } from './soa-catalogue.js';

export const EHEALTH_CATALOGUE: readonly CatalogueEntry[] = [
  ...SOA_CATALOGUE,
  ...SEALING_CATALOGUE,
  ...entriesFrom([
    [
      'ehealth:RequestDenied',
      'The STS refused',
      'The STS will not give a token for this certificate and these attributes.',
      'Check that the keystore belongs to this environment, and its role and number.',
      'No.',
    ],
    [
      'ehealth/certificate',
      'Certificate not usable',
      'A certificate in the keystore has expired, is not valid yet, or expires within 30 days.',
      "Renew it with eHealth's certificate manager.",
    ],
    [
      'ehealth/identity',
      'Unusual identity',
      "The certificate's subject names no central, hospital or ambulance service, or its number fails its check digits.",
      'Check that it is an eHealth keystore, or give --role and --caller-number.',
    ],
    [
      'ehealth/role',
      'Service not meant for this role',
      'The service admits other kinds of caller than the one in the keystore.',
      'Use the keystore of an organisation that it admits.',
    ],
    [
      'ehealth/clock',
      'Clocks differ',
      "This machine's clock is far from the server's, and a signed request is valid for one minute only.",
      'Synchronise the clock.',
    ],
    [
      'ehealth/no-token',
      'Stand-in token',
      'A dry run asks no real STS for a token, so it signed with an empty assertion.',
      'Run emsctl ehealth token first, or give --token.',
    ],
    [
      'ehealth/schema',
      'Not what was expected',
      'The file is not the token, fault or keystore that it was taken for.',
      'Check the file, and --as.',
    ],
    [
      'token/structure',
      'Incomplete token',
      'The assertion is missing, or lacks its lifetime or its holder-of-key certificate.',
      'Get a new one: emsctl ehealth token --fresh.',
    ],
    [
      'token/expired',
      'Token expired',
      'Its NotOnOrAfter has passed. A token lasts 24 hours at most.',
      'Get a new one. To judge an old one as at its day, give --now.',
    ],
    [
      'token/not-yet-valid',
      'Token not valid yet',
      'Its NotBefore is more than a minute ahead of this clock.',
      "Check this machine's clock.",
    ],
    [
      'token/not-certified',
      'Caller not certified',
      'The STS issued a token that says the caller is not recognised in its role. Services refuse such a token.',
      'Check the role and number; if they are right, ask eHealth to register the organisation.',
    ],
    [
      'token/holder',
      "Someone else's token",
      'A holder-of-key token works only with the key that it names.',
      'Use the keystore that the token was issued to.',
    ],
    [
      'signature/missing',
      'No signature',
      'The message or token is not signed, or does not carry the certificate of its signer.',
      'Sign it; --dry-run --wire shows a signed request.',
    ],
    [
      'signature/structure',
      'Malformed signature',
      'The header or signature has a part twice, or lacks one.',
      'Sign the message again.',
    ],
    [
      'signature/value',
      'Wrong signature value',
      "SignedInfo was changed after signing, or the key was not the certificate's.",
      'Sign last, with the key that belongs to the certificate.',
    ],
    [
      'signature/digest',
      'Signed part was changed',
      'The named element differs from what was signed. White space counts.',
      'Do not indent or rewrite a message after signing.',
    ],
    [
      'signature/reference',
      'Reference points at nothing',
      'A reference names an id that no element has.',
      'Give the signed element that id.',
    ],
    [
      'signature/duplicate-id',
      'Two elements share an id',
      'This is how a signed part is swapped for an unsigned one.',
      'Do not trust the message.',
    ],
    [
      'signature/algorithm',
      'Algorithm not accepted',
      'Only exclusive C14N, the SHA family, RSA and ECDSA are taken.',
      'Use exclusive C14N, SHA-256, and RSA or ECDSA.',
    ],
    [
      'signature/weak',
      'SHA-1 signature',
      'The signature holds, but uses SHA-1.',
      'Sign with SHA-256.',
    ],
    [
      'signature/unsigned',
      'Part not signed',
      'The Body, the Timestamp or a token is not covered by the signature.',
      'Add a reference to it.',
    ],
    [
      'signature/timestamp',
      'Timestamp out of date',
      'A request is valid for one minute from its Created time.',
      'Sign afresh, and check the clock. To judge an old message as at its day, give --now.',
    ],
    [
      'signature/untrusted',
      'Signer not trusted',
      "The signer's certificate is out of date, or does not lead to a certificate in --trust.",
      'Put its authority, and those between, in the --trust file.',
    ],
    [
      'signature/unverified',
      'Signer not checked',
      'The signatures hold, but anyone can make a certificate.',
      'Give the authorities that you trust with --trust.',
    ],
  ]),
];
