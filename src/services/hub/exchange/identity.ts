import { createPrivateKey, type KeyObject } from 'node:crypto';
import { derChildren, readDer } from '../../../codecs/der.js';
import { decodeText, looksBinary } from '../../../codecs/text.js';
import { UsageError } from '../../../core/errors.js';
import type { Settings } from '../../../core/settings.js';
import { commonName, readCertificates } from '../../../security/certificates.js';
import { toPem, type Credential } from '../../../security/keystore.js';
import { roundsAskedBy, UnsupportedKeystoreError } from '../../../security/password-ciphers.js';
import { readUserFile } from '../../../store/files.js';
import { requireEncrypted } from '../../../transport/address.js';
import type { AmqpTarget } from '../../../transport/amqp.js';
import { KEYSTORE_PASSWORD, requireEndpoint } from '../../common-settings.js';
import { openKeystore, trustedAuthorities } from '../../connection.js';
import type { SecretSpec, Surroundings } from '../../service.js';
import { findVhost, LAYERS } from '../vhost.js';

const KEY_PASSWORD: SecretSpec = { ...KEYSTORE_PASSWORD, label: "the private key's password" };

const BROKER_PASSWORD: SecretSpec = {
  label: "the broker's password",
  variable: 'EMSCTL_AMQP_PASSWORD',
  fileSetting: 'brokerPasswordFile',
};

async function readKey(path: string, around: Surroundings): Promise<KeyObject> {
  const bytes = readUserFile(path, 'the private key');
  const pem = looksBinary(bytes) ? '' : decodeText(bytes).text;
  if (!pem.includes('PRIVATE KEY-----')) {
    const hint = 'give the PEM file that was made with the certificate request, with --key';
    throw new UsageError(`${path} holds no private key`, hint);
  }
  const passphrase = pem.includes('ENCRYPTED') ? await around.secret(KEY_PASSWORD) : undefined;
  try {
    // OpenSSL would do any number of rounds.
    for (const [, base64 = ''] of pem.matchAll(/BEGIN ENCRYPTED PRIVATE KEY-----([^-]*)/g)) {
      roundsAskedBy(derChildren(readDer(Buffer.from(base64, 'base64')))[0]);
    }
    return createPrivateKey({ key: pem, passphrase });
  } catch (thrown) {
    if (thrown instanceof UnsupportedKeystoreError) {
      const hint = 'encrypt it again with the usual number: openssl pkcs8 -topk8';
      throw new UsageError(`cannot open the private key ${path}: ${thrown.message}`, hint);
    }
    throw passphrase === undefined
      ? new UsageError(`the private key ${path} is damaged`, 'copy it again')
      : new UsageError(`the password does not open ${path}`, `check ${KEY_PASSWORD.variable}`);
  }
}

async function readPem(certFile: string, around: Surroundings): Promise<Credential> {
  const certificates = readCertificates(certFile, 'the certificate');
  const keyFile = around.settings.text('key') ?? certFile;
  const key = await readKey(keyFile, around);
  const certificate = certificates.find((each) => each.checkPrivateKey(key));
  if (!certificate) {
    const hint = 'give the key that was made with the request for this certificate';
    throw new UsageError(`the key in ${keyFile} does not belong to ${certFile}`, hint);
  }
  return { key, certificate, issuers: certificates.filter((each) => each !== certificate) };
}

async function readCredential(around: Surroundings): Promise<Credential | undefined> {
  const { settings } = around;
  const [cert, keystore] = [settings.find('cert'), settings.find('keystore')];
  // A keystore given by a flag wins over the profile's certificate, and the other way round.
  const overruled = keystore && LAYERS.indexOf(keystore.layer) < LAYERS.indexOf(cert?.layer ?? '');
  if (cert && !overruled) return readPem(cert.value, around);
  if (!keystore) return undefined;
  const opened = await openKeystore(around, keystore.value);
  return opened.signingEntry(settings.text('keyAlias')).open();
}

const credentials = new WeakMap<Settings, Promise<Credential | undefined>>();

/** The client's certificate and key, from PEM or PKCS#12, opened once for a run. */
export function credentialOf(around: Surroundings): Promise<Credential | undefined> {
  const credential = credentials.get(around.settings) ?? readCredential(around);
  credentials.set(around.settings, credential);
  return credential;
}

const commonNames = new WeakMap<Credential, string>();

/** The id that we send and receive as: the setting, or else the certificate's CN. */
export async function findClientId(around: Surroundings): Promise<string | undefined> {
  const given = around.settings.text('clientId');
  const credential = given === undefined ? await credentialOf(around) : undefined;
  if (!credential) return given;
  if (!commonNames.has(credential)) commonNames.set(credential, commonName(credential.certificate));
  return commonNames.get(credential);
}

export async function clientIdOf(around: Surroundings): Promise<string> {
  requireEndpoint(around.settings);
  const id = (await findClientId(around)) ?? around.settings.required('clientId');
  // A queue's name is the id and a suffix, in 255 bytes at most.
  if (Buffer.byteLength(id) > 240) throw new UsageError('the client id is too long');
  return id;
}

/** All that it takes to open a connection, from the settings. */
export async function targetOf(around: Surroundings): Promise<AmqpTarget> {
  const { settings } = around;
  const url = new URL(requireEndpoint(settings));
  requireEncrypted(url, 'amqp');
  const vhost = findVhost(settings) ?? settings.required('vhost');
  const encrypted = url.protocol === 'amqps:';
  const credential = encrypted ? await credentialOf(around) : undefined;
  const user = settings.text('brokerUser');
  const login = user ?? (credential && commonName(credential.certificate));
  if (login === undefined) {
    throw encrypted
      ? new UsageError('the hub wants a client certificate', 'give --cert and --key, or --keystore')
      : new UsageError('amqp:// carries no certificate', 'write amqps://, or give --broker-user');
  }
  const version = settings.text('tlsVersion');
  const heartbeat = settings.text('heartbeat') && settings.milliseconds('heartbeat');
  return {
    url,
    vhost,
    login,
    password: user === undefined ? undefined : await around.secret(BROKER_PASSWORD),
    ca: trustedAuthorities(settings),
    clientCertificate: credential && toPem(credential),
    tlsVersion: version === undefined ? undefined : (`TLSv${version}` as AmqpTarget['tlsVersion']),
    heartbeatSeconds: heartbeat ? Math.min(Math.ceil(heartbeat / 1000), 65_535) : undefined,
    timeoutMs: settings.milliseconds('timeout'),
  };
}
