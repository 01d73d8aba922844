import { createPrivateKey, generatePrime, type KeyObject } from 'node:crypto';

const EXPONENT = 65_537n;

const prime = (): Promise<bigint> =>
  new Promise((resolve, reject) =>
    generatePrime(1024, { bigint: true }, (thrown, found) =>
      thrown ? reject(thrown) : resolve(found),
    ),
  );

function inverse(value: bigint, modulus: bigint): bigint {
  let [remainder, next, factor, nextFactor] = [modulus, value % modulus, 0n, 1n];
  while (next !== 0n) {
    const quotient = remainder / next;
    [remainder, next] = [next, remainder - quotient * next];
    [factor, nextFactor] = [nextFactor, factor - quotient * nextFactor];
  }
  return ((factor % modulus) + modulus) % modulus;
}

function encode(value: bigint): string {
  const hex = value.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex').toString('base64url');
}

/**
 * An RSA-2048 key from two plain primes, in half the time of OpenSSL's FIPS procedure. A sandbox
 * needs a dozen at each start. For throw-away keys only.
 */
export async function quickRsaKey(): Promise<KeyObject> {
  const [p, q] = await Promise.all([prime(), prime()]);
  const totient = (p - 1n) * (q - 1n);
  if (totient % EXPONENT === 0n || (p * q) >> 2047n !== 1n) return quickRsaKey();
  const d = inverse(EXPONENT, totient);
  const parts = {
    n: p * q,
    e: EXPONENT,
    d,
    p,
    q,
    dp: d % (p - 1n),
    dq: d % (q - 1n),
    qi: inverse(q, p),
  };
  const encoded = Object.fromEntries(
    Object.entries(parts).map(([name, value]) => [name, encode(value)]),
  );
  return createPrivateKey({ format: 'jwk', key: { kty: 'RSA', ...encoded } });
}
