import { hash, sign, verify, type KeyObject, type X509Certificate } from 'node:crypto';
import { decodeBase64 } from '../codecs/text.js';
import { namespace, type Content } from '../codecs/xml/build.js';
import { canonicalise } from '../codecs/xml/canonical.js';
import {
  allElements,
  attribute,
  child,
  childElements,
  childrenNamed,
  placeOfName,
  textOf,
  type XmlElement,
} from '../codecs/xml/tree.js';
import { error, warning, type Finding } from '../core/findings.js';
import { quote } from '../core/words.js';
import { tryCertificate } from './certificates.js';

export const ds = namespace('ds', 'http://www.w3.org/2000/09/xmldsig#');

const MORE = 'http://www.w3.org/2001/04/xmldsig-more#';
const EXCLUSIVE_C14N = 'http://www.w3.org/2001/10/xml-exc-c14n#';
const ENVELOPED = `${ds.uri}enveloped-signature`;
const SHA256 = 'http://www.w3.org/2001/04/xmlenc#sha256';
const ID_ATTRIBUTES = new Set(['Id', 'ID', 'AssertionID', 'RequestID', 'ResponseID']);
const MAX_REFERENCES = 16;

const DIGESTS = new Map([
  [`${ds.uri}sha1`, 'sha1'],
  [SHA256, 'sha256'],
  [`${MORE}sha384`, 'sha384'],
  ['http://www.w3.org/2001/04/xmlenc#sha512', 'sha512'],
]);

const SIGNATURES = new Map<string, { keyType: string; digest: string }>([
  [`${ds.uri}rsa-sha1`, { keyType: 'rsa', digest: 'sha1' }],
  ...['sha256', 'sha384', 'sha512'].flatMap((digest) => [
    [`${MORE}rsa-${digest}`, { keyType: 'rsa', digest }] as const,
    [`${MORE}ecdsa-${digest}`, { keyType: 'ec', digest }] as const,
  ]),
]);

export interface SignedPart {
  id: string;
  element: XmlElement;
  /** Whether the signature will be put inside this element. */
  enveloped?: boolean;
}

/** A `ds:Signature` over the parts: exclusive C14N, SHA-256, and RSA or ECDSA as the key is. */
export function createSignature(
  parts: readonly SignedPart[],
  key: KeyObject,
  keyInfo: Content,
): XmlElement {
  const algorithm = (name: string, uri: string): XmlElement => ds.with(name, { Algorithm: uri });
  const method = `${MORE}${key.asymmetricKeyType === 'ec' ? 'ecdsa' : 'rsa'}-sha256`;
  const signedInfo = ds(
    'SignedInfo',
    algorithm('CanonicalizationMethod', EXCLUSIVE_C14N),
    algorithm('SignatureMethod', method),
    parts.map(({ id, element, enveloped }) =>
      ds.with(
        'Reference',
        { URI: `#${id}` },
        ds(
          'Transforms',
          enveloped && algorithm('Transform', ENVELOPED),
          algorithm('Transform', EXCLUSIVE_C14N),
        ),
        algorithm('DigestMethod', SHA256),
        ds('DigestValue', hash('sha256', canonicalise(element), 'base64')),
      ),
    ),
  );
  const bytes = Buffer.from(canonicalise(signedInfo));
  const value = sign('sha256', bytes, { key, dsaEncoding: 'ieee-p1363' }).toString('base64');
  return ds('Signature', signedInfo, ds('SignatureValue', value), ds('KeyInfo', keyInfo));
}

export function x509Data(certificate: X509Certificate): XmlElement {
  return ds('X509Data', ds('X509Certificate', certificate.raw.toString('base64')));
}

/** The certificates in the `ds:X509Data` directly under an element. */
export function certificatesIn(parent: XmlElement | undefined): X509Certificate[] {
  return childrenNamed(child(parent, 'X509Data', ds.uri), 'X509Certificate', ds.uri).flatMap(
    (element) => tryCertificate(decodeBase64(textOf(element))) ?? [],
  );
}

/** Every element of the document that has an id, by that id. */
function indexIds(anyElement: XmlElement): Map<string, XmlElement[]> {
  let root = anyElement;
  while (root.parent) root = root.parent;
  const ids = new Map<string, XmlElement[]>();
  for (const element of allElements(root)) {
    for (const { local, value } of element.attributes) {
      if (!ID_ATTRIBUTES.has(local)) continue;
      const owners = ids.get(value) ?? [];
      if (owners.at(-1) !== element) owners.push(element);
      ids.set(value, owners);
    }
  }
  return ids;
}

export interface ReferenceCheck {
  uri: string;
  element?: XmlElement;
  valid: boolean;
}

export interface SignatureCheck {
  /** The elements that this signature proves. Empty unless all of it holds. */
  signed: XmlElement[];
  references: ReferenceCheck[];
  /** Its short name, such as `rsa-sha256`. */
  algorithm: string;
  findings: Finding[];
}

const algorithmOf = (element: XmlElement | undefined): string =>
  attribute(element, 'Algorithm') ?? '';

function inclusivePrefixesOf(method: XmlElement | undefined): string[] {
  const list = attribute(child(method, 'InclusiveNamespaces', EXCLUSIVE_C14N), 'PrefixList');
  return [...new Set(list?.split(/\s+/).filter(Boolean))].slice(0, 64);
}

class Verifier {
  private readonly findings: Finding[] = [];
  private readonly ids: Map<string, XmlElement[]>;

  constructor(private readonly signature: XmlElement) {
    this.ids = indexIds(signature);
  }

  check(key: KeyObject): SignatureCheck {
    const [signedInfo, ...others] = childrenNamed(this.signature, 'SignedInfo', ds.uri);
    const listed = childrenNamed(signedInfo, 'Reference', ds.uri);
    const method = algorithmOf(child(signedInfo, 'SignatureMethod', ds.uri));
    let references: ReferenceCheck[] = [];
    if (!signedInfo || others.length > 0 || listed.length < 1 || listed.length > MAX_REFERENCES) {
      const message = `a signature needs one SignedInfo with 1 to ${MAX_REFERENCES} references`;
      this.refuse('structure', message, this.signature, 'sign the message again');
    } else {
      this.checkValue(signedInfo, method, key);
      references = listed.map((reference) => this.checkReference(reference));
    }
    const { findings } = this;
    const holds = findings.every(({ severity }) => severity !== 'error');
    const signed = holds ? references.flatMap(({ element }) => element ?? []) : [];
    return { signed, references, algorithm: method.replace(/.*#/, ''), findings };
  }

  private checkValue(signedInfo: XmlElement, methodUri: string, key: KeyObject): void {
    const c14n = child(signedInfo, 'CanonicalizationMethod', ds.uri);
    if (algorithmOf(c14n) !== EXCLUSIVE_C14N)
      return this.refuseAlgorithm(algorithmOf(c14n), signedInfo);
    const method = SIGNATURES.get(methodUri);
    if (!method) return this.refuseAlgorithm(methodUri, signedInfo);
    if (method.digest === 'sha1') {
      const details = { place: placeOfName(signedInfo), hint: 'sign with SHA-256' };
      this.findings.push(warning('signature/weak', 'the signature uses SHA-1', details));
    }
    const element = child(this.signature, 'SignatureValue', ds.uri);
    const value = element && decodeBase64(textOf(element));
    const signed = canonicalise(signedInfo, { inclusivePrefixes: inclusivePrefixesOf(c14n) });
    const holds =
      value !== undefined &&
      key.asymmetricKeyType === method.keyType &&
      verify(method.digest, Buffer.from(signed), { key, dsaEncoding: 'ieee-p1363' }, value);
    if (holds) return;
    const hint = 'SignedInfo was changed or indented after signing, or another key made it';
    this.refuse('value', "the signature was not made by the certificate's key", element, hint);
  }

  private checkReference(reference: XmlElement): ReferenceCheck {
    const uri = attribute(reference, 'URI') ?? '';
    const [element, twin] = (uri.startsWith('#') && this.ids.get(uri.slice(1))) || [];
    if (!element) {
      const hint = 'each reference must be # and the id of an element in the message';
      this.refuse('reference', `the reference ${quote(uri)} points at nothing`, reference, hint);
      return { uri, valid: false };
    }
    if (twin) {
      const hint = 'this is how a signed part is swapped for another: do not trust the message';
      this.refuse('duplicate-id', `two elements have the id ${quote(uri.slice(1))}`, twin, hint);
      return { uri, valid: false };
    }
    const transforms = childElements(child(reference, 'Transforms', ds.uri));
    const chain = transforms.map(algorithmOf).join(' ');
    const digestUri = algorithmOf(child(reference, 'DigestMethod', ds.uri));
    const digest = DIGESTS.get(digestUri);
    const enveloped = chain === `${ENVELOPED} ${EXCLUSIVE_C14N}`;
    if (!digest || (!enveloped && chain !== EXCLUSIVE_C14N)) {
      this.refuseAlgorithm(digest ? chain : digestUri, reference);
      return { uri, element, valid: false };
    }
    const canonical = canonicalise(element, {
      without: enveloped ? this.signature : undefined,
      inclusivePrefixes: inclusivePrefixesOf(transforms.at(-1)),
    });
    const stated = child(reference, 'DigestValue', ds.uri);
    const expected = stated && decodeBase64(textOf(stated));
    const valid = expected?.equals(hash(digest, canonical, 'buffer')) ?? false;
    if (!valid) {
      const message = `${element.local} (reference ${uri}) was changed after it was signed`;
      this.refuse('digest', message, element, 'even indenting it counts: sign last');
    }
    return { uri, element, valid };
  }

  private refuseAlgorithm(uri: string, at: XmlElement): void {
    const hint = 'use exclusive C14N, SHA-256, and RSA or ECDSA';
    this.refuse('algorithm', `the algorithm is not accepted: ${uri || 'none is named'}`, at, hint);
  }

  private refuse(rule: string, message: string, at: XmlElement | undefined, hint: string): void {
    const place = placeOfName(at ?? this.signature);
    this.findings.push(error(`signature/${rule}`, message, { place, hint }));
  }
}

/** Checks one `ds:Signature` against a key, taking only listed algorithms and unique ids. */
export function checkSignature(signature: XmlElement, key: KeyObject): SignatureCheck {
  return new Verifier(signature).check(key);
}
