import { createCipheriv, createHmac, pbkdf2Sync, randomBytes } from 'node:crypto';
import { der } from '../codecs/der.js';
import type { Credential } from './keystore.js';
import { bmpPassword, derivePkcs12Key, OID, PURPOSE, SHA256 } from './password-ciphers.js';
import { PKCS12_OID } from './pkcs12.js';

const ROUNDS = 2048;

function bag(type: string, value: Buffer, alias?: string): Buffer {
  const name = der.tagged(0x1e, Buffer.from(alias ?? '', 'utf16le').swap16());
  const attributes = der.set(
    der.sequence(der.oid(PKCS12_OID.friendlyName), der.set(name)),
    der.sequence(der.oid(PKCS12_OID.localKeyId), der.set(der.octets(Buffer.from(alias ?? '')))),
  );
  return der.sequence(der.oid(type), der.explicit(0, value), ...(alias ? [attributes] : []));
}

function certificateBag(raw: Buffer, alias?: string): Buffer {
  const value = der.sequence(der.oid(PKCS12_OID.x509Certificate), der.explicit(0, der.octets(raw)));
  return bag(PKCS12_OID.certificateBag, value, alias);
}

function encryptedKey({ key }: Credential, password: string): Buffer {
  const [salt, iv] = [randomBytes(16), randomBytes(16)];
  const cipher = createCipheriv(
    'aes-256-cbc',
    pbkdf2Sync(password, salt, ROUNDS, 32, 'sha256'),
    iv,
  );
  const plain = key.export({ type: 'pkcs8', format: 'der' });
  const hmac = der.sequence(der.oid(OID.hmacSha256), der.null());
  const scheme = der.sequence(
    der.sequence(der.oid(OID.pbkdf2), der.sequence(der.octets(salt), der.integer(ROUNDS), hmac)),
    der.sequence(der.oid(OID.aes256Cbc), der.octets(iv)),
  );
  return der.sequence(
    der.sequence(der.oid(OID.pbes2), scheme),
    der.octets(Buffer.concat([cipher.update(plain), cipher.final()])),
  );
}

const dataInfo = (content: Buffer): Buffer =>
  der.sequence(der.oid(PKCS12_OID.data), der.explicit(0, der.octets(content)));

/**
 * A keystore with several keys, by alias, which node-forge cannot write. Its few derivation rounds
 * suit throw-away keys only.
 */
export function writePkcs12(entries: Record<string, Credential>, password: string): Buffer {
  const bags = Object.entries(entries).flatMap(([alias, credential]) => [
    bag(PKCS12_OID.shroudedKeyBag, encryptedKey(credential, password), alias),
    certificateBag(credential.certificate.raw, alias),
    ...credential.issuers.map(({ raw }) => certificateBag(raw)),
  ]);
  const content = der.sequence(dataInfo(der.sequence(...bags)));
  const salt = randomBytes(16);
  const from = { digest: SHA256, password: bmpPassword(password), salt, rounds: ROUNDS };
  const mac = createHmac('sha256', derivePkcs12Key(from, PURPOSE.mac, 32))
    .update(content)
    .digest();
  const digestInfo = der.sequence(der.sequence(der.oid(OID.sha256), der.null()), der.octets(mac));
  return der.sequence(
    der.integer(3),
    dataInfo(content),
    der.sequence(digestInfo, der.octets(salt), der.integer(ROUNDS)),
  );
}
