import type { X509Certificate } from 'node:crypto';
import { readSoap } from '../../codecs/soap.js';
import { decodeBase64 } from '../../codecs/text.js';
import {
  attribute,
  child,
  childAt,
  childrenNamed,
  childText,
  findElement,
  placeOfName,
  textOf,
  type XmlElement,
} from '../../codecs/xml/tree.js';
import { error, type Finding } from '../../core/findings.js';
import { formatUtc } from '../../core/time.js';
import { trustProblem, tryCertificate } from '../../security/certificates.js';
import { TIMESTAMP_LIFE_MS, wsse, wsu } from '../../security/ws-security.js';
import {
  certificatesIn,
  checkSignature,
  ds,
  type SignatureCheck,
} from '../../security/xml-signature.js';
import { wst } from './sts-messages.js';
import {
  CLOCK_SKEW_MS,
  findToken,
  lifetimeFindings,
  readInstant,
  saml,
  samlp,
  type Token,
} from './token.js';

export interface Judging {
  now: Date;
  /** Absent: who made the certificates is not checked. */
  anchors?: readonly X509Certificate[];
}

export interface CheckedSignature extends SignatureCheck {
  of: 'message' | 'token';
  signer: X509Certificate;
}

export interface Verification {
  findings: Finding[];
  signatures: CheckedSignature[];
  token?: Token;
  /** Whose key signed the message. */
  sender?: X509Certificate;
}

class Verifier implements Verification {
  readonly findings: Finding[] = [];
  readonly signatures: CheckedSignature[] = [];
  token?: Token;
  sender?: X509Certificate;

  constructor(private readonly judging: Judging) {}

  checkToken(token: Token): void {
    this.token = token;
    const { element, holder } = token;
    const signature = this.only(element, 'Signature', ds.uri);
    const [signer, ...issuers] = certificatesIn(child(signature, 'KeyInfo', ds.uri));
    if (signature && signer) {
      this.checkSigned('token', signature, signer, [element]);
      this.checkTrust(signer, issuers, signature);
    } else {
      this.refuse(
        'signature/missing',
        "the token has no signature with its issuer's certificate",
        element,
        'use the token exactly as the STS gave it',
      );
    }
    if (!holder) {
      this.refuse(
        'token/structure',
        'the token names no holder of key',
        element,
        'ask the STS for a holder-of-key token',
      );
    }
    this.findings.push(...lifetimeFindings(token, this.judging.now));
  }

  checkEnvelope(envelope: XmlElement): void {
    const body = this.only(envelope, 'Body', envelope.uri);
    const security = this.only(this.only(envelope, 'Header', envelope.uri), 'Security', wsse.uri);
    const signature = this.only(security, 'Signature', ds.uri);
    if (!body || !security || !signature) {
      return this.refuse(
        'signature/missing',
        'the message has no WS-Security signature',
        security ?? envelope,
        'sign its Body and a Timestamp',
      );
    }
    const timestamp = this.only(security, 'Timestamp', wsu.uri);
    this.checkTimestamp(timestamp, security);
    const parts = [body, ...(timestamp ? [timestamp] : [])];
    const reference = childAt(signature, 'KeyInfo', 'SecurityTokenReference');
    const named =
      childText(reference, 'KeyIdentifier') ??
      attribute(child(reference, 'Reference'), 'URI')?.slice(1);
    const token = findToken(this.only(security, 'Assertion', saml.uri));
    const binary = childrenNamed(security, 'BinarySecurityToken', wsse.uri).find(
      (each) => attribute(each, 'Id', wsu.uri) === named,
    );
    if (token && token.id === named) {
      this.checkToken(token);
      this.sender = token.holder;
    } else if (binary) {
      this.sender = tryCertificate(decodeBase64(textOf(binary)));
      parts.push(binary);
      if (this.sender) this.checkTrust(this.sender, [], binary);
    }
    if (this.sender) this.checkSigned('message', signature, this.sender, parts);
    else
      this.refuse(
        'signature/missing',
        "KeyInfo leads to no signer's certificate in the header",
        reference ?? signature,
        "point it at the assertion's AssertionID, or at the BinarySecurityToken",
      );
  }

  private checkSigned(
    of: CheckedSignature['of'],
    signature: XmlElement,
    signer: X509Certificate,
    parts: readonly XmlElement[],
  ): void {
    const check = checkSignature(signature, signer.publicKey);
    this.signatures.push({ ...check, of, signer });
    this.findings.push(...check.findings);
    // By identity, not by name: a signed Body moved elsewhere does not vouch for the real one.
    for (const part of parts) {
      if (check.references.some(({ element }) => element === part)) continue;
      this.refuse(
        'signature/unsigned',
        `${part.local} is not signed`,
        part,
        'the signature needs a reference to this very element',
      );
    }
  }

  private checkTrust(
    signer: X509Certificate,
    issuers: readonly X509Certificate[],
    at: XmlElement,
  ): void {
    const { anchors, now } = this.judging;
    const problem = anchors && trustProblem(signer, issuers, anchors, now);
    if (problem)
      this.refuse(
        'signature/untrusted',
        problem,
        at,
        'the --trust file needs every authority from its issuer up',
      );
  }

  private checkTimestamp(timestamp: XmlElement | undefined, security: XmlElement): void {
    const { now } = this.judging;
    const [created, expires] = ['Created', 'Expires'].map((name) =>
      readInstant(childText(timestamp, name)),
    );
    const refuse = (message: string, hint: string): void =>
      this.refuse('signature/timestamp', message, timestamp ?? security, hint);
    if (!created || !expires)
      return refuse(
        'there is no Timestamp with Created and Expires',
        'write both in UTC, a minute apart',
      );
    const end = new Date(Math.min(expires.getTime(), created.getTime() + TIMESTAMP_LIFE_MS));
    if (now > end) {
      refuse(
        `the timestamp ran out at ${formatUtc(end)}, and the time is ${formatUtc(now)}`,
        `to judge it as at its day, give --now ${formatUtc(created)}`,
      );
    } else if (created.getTime() > now.getTime() + CLOCK_SKEW_MS) {
      refuse(
        `the timestamp was made at ${formatUtc(created)}, and the time is ${formatUtc(now)}`,
        'one of the two clocks is wrong',
      );
    }
  }

  private only(parent: XmlElement | undefined, local: string, uri: string): XmlElement | undefined {
    const [first, second] = childrenNamed(parent, local, uri);
    if (second)
      this.refuse(
        'signature/structure',
        `${parent?.local} holds two ${local} elements`,
        second,
        'keep one of them',
      );
    return first;
  }

  private refuse(code: string, message: string, at: XmlElement, hint: string): void {
    this.findings.push(error(code, message, { place: placeOfName(at), hint }));
  }
}

/** Checks a request's WS-Security header, and the token in it. */
export function verifyEnvelope(envelope: XmlElement, judging: Judging): Verification {
  const verifier = new Verifier(judging);
  verifier.checkEnvelope(envelope);
  return verifier;
}

/** Only these count as a token: anything else around an assertion would go unchecked. */
const carriesToken = ({ local, uri }: XmlElement): boolean =>
  uri === saml.uri || ([samlp.uri, wst.uri].includes(uri) && /Response|^Requested/.test(local));

/** Checks a signed envelope, a token, or an STS reply with any signature in its header. */
export function verifyDocument(root: XmlElement, judging: Judging): Verification {
  const soap = readSoap(root);
  const payload = soap?.payload ?? root;
  const token = carriesToken(payload) ? findToken(payload) : undefined;
  const verifier = new Verifier(judging);
  if (!token || findElement(soap?.header, 'Signature', ds.uri)) verifier.checkEnvelope(root);
  if (token) verifier.checkToken(token);
  return verifier;
}
