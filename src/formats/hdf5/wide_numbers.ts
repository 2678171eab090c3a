/**
 * Numbers of sizes that JavaScript lacks. Their bytes come with the lowest first.
 * @module
 */
import { exactInteger } from "../../base/value.ts";

const BIAS = 16383;
const ALL_ONES = 0x7fff;
/** The exponents that a double can have. */
const [MIN_EXPONENT, MAX_EXPONENT] = [-1074, 1023];

/** An integer of any length. */
export function wideInteger(bytes: Uint8Array, isSigned: boolean): number | bigint {
  const bits = bitsOf(bytes);
  return exactInteger(isSigned ? BigInt.asIntN(8 * bytes.length, bits) : bits);
}

/**
 * A `long double`, rounded to a double. It is x87's 80 bits with any padding, or IEEE's 128 bits,
 * and h5wasm does not say which. Undefined unless the bytes make sense in just one of the two.
 */
export function wideFloat(bytes: Uint8Array): number | undefined {
  if (bytes.length < 10) return;
  const [bits, low] = [bitsOf(bytes), bitsOf(bytes.subarray(0, 8))];
  const extended = low >> 63n ? floatOf(Number(bits >> 64n & 0xffffn), low, 63) : undefined;
  const significand = BigInt.asUintN(112, bits) | 1n << 112n;
  const quad = bytes.length === 16 ? floatOf(Number(bits >> 112n), significand, 112) : undefined;
  if (extended !== undefined && quad !== undefined) return;
  return extended ?? quad ?? (BigInt.asUintN(79, bits) === 0n ? 0 : undefined);
}

/** `head` is the sign and the exponent. The significand has so many bits after its point. */
function floatOf(head: number, significand: bigint, bits: number): number | undefined {
  const sign = head > ALL_ONES ? -1 : 1;
  const exponent = (head & ALL_ONES) - BIAS;
  if (exponent === ALL_ONES - BIAS) {
    return BigInt.asUintN(bits, significand) ? NaN : sign * Infinity;
  }
  if (exponent < MIN_EXPONENT || exponent > MAX_EXPONENT) return;
  return sign * Number(significand) / 2 ** bits * 2 ** exponent;
}

function bitsOf(bytes: Uint8Array): bigint {
  return BigInt(`0x0${bytes.toReversed().toHex()}`);
}
