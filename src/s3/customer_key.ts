import { createHash } from "node:crypto";
import { Failure, messageOf } from "../base/failure.ts";
import { keepSecret } from "../base/secrets.ts";

const KEY_BYTES = 32;

/** The headers that bring the SSE-C key in a file, which holds it raw or in Base64. */
export function customerKeyHeaders(path: string): Record<string, string> {
  const failure = (detail: string) =>
    new Failure("usage", `Cannot use sse_c_key_file ${path}`, detail);
  let bytes: Uint8Array;
  try {
    bytes = Deno.readFileSync(path);
  } catch (error) {
    throw failure(messageOf(error)).causedBy(error);
  }
  const isRaw = bytes.length === KEY_BYTES ||
    (bytes.length === KEY_BYTES + 1 && bytes.at(-1) === 0x0a);
  const key = isRaw
    ? bytes.subarray(0, KEY_BYTES).toBase64()
    : new TextDecoder().decode(bytes).trim();
  if (!/^[A-Za-z0-9+/]{43}=$/.test(key)) {
    throw failure("It must hold a key of 32 bytes, raw or in Base64.");
  }
  keepSecret(key);
  return {
    "x-amz-server-side-encryption-customer-algorithm": "AES256",
    "x-amz-server-side-encryption-customer-key": key,
    "x-amz-server-side-encryption-customer-key-md5": createHash("md5").update(key, "base64").digest(
      "base64",
    ),
  };
}
