import { Failure, messageOf } from "../base/failure.ts";
import { TransientError } from "./retry.ts";

/** Node's client gives a code, and `fetch` gives the system's words. */
const UNREACHABLE: [RegExp, string][] = [
  [/ECONNREFUSED|Connection refused/, "The connection was refused"],
  [/EAI_AGAIN|Temporary failure in name/, "The host name could not be looked up"],
  [/ENOTFOUND|dns error/, "The host name is unknown"],
  [/ENETUNREACH|Network is unreachable/, "There is no route to the network"],
  [/EHOSTUNREACH|No route to host/, "There is no route to the host"],
];
const WRONG_NAME = /ALTNAME|not valid for name|NotValidForName/;
const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|certificate/;
const NO_TLS = /WRONG_VERSION_NUMBER|InvalidContentType/;
const OTHER_TLS = /ERR_SSL_|ERR_TLS_|EPROTO\b|fatal alert|peer is incompatible/;
const NOT_HTTP = /HPE_INVALID_(CONSTANT|VERSION)|invalid HTTP version/;

/** What an HTTP client threw, as a failure that names the cause, or as a reason for another try. */
export function networkError(error: unknown, origin: string): Failure | TransientError {
  const explained = explain(error, origin);
  return explained instanceof Failure
    ? explained.causedBy(error)
    : Object.assign(explained, { cause: error });
}

function explain(error: unknown, origin: string): Failure | TransientError {
  const { host, protocol } = new URL(origin);
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  const message = messageOf(error).replace(/^client error \(\w+\): /, "");
  const signs = `${code} ${message}`;
  const unreachable = UNREACHABLE.find(([pattern]) => pattern.test(signs))?.[1] ??
    (code === "ERR_PROXY_TUNNEL" ? message : undefined);
  if (unreachable) return new TransientError("unreachable", host, unreachable);
  if (UNTRUSTED.test(signs)) {
    const advice = WRONG_NAME.test(signs)
      ? "Use the name that the certificate is for, or path-style addressing."
      : "If a private authority signed it, set AWS_CA_BUNDLE to that authority's PEM file.";
    const sentence = `Cannot trust the certificate of ${host}`;
    return new Failure("network", sentence, `${message}. ${advice}`);
  }
  const mismatch = (detail: string) => new Failure("network", `Cannot reach ${host}`, detail);
  if (NO_TLS.test(signs)) {
    return mismatch(`It does not speak TLS on that port. If it is plain HTTP, use http://${host}.`);
  }
  if (OTHER_TLS.test(signs) && !/InternalError|INTERNAL_ERROR/.test(signs)) {
    return mismatch(`The TLS handshake failed: ${message}. s3peek needs TLS 1.2 or later.`);
  }
  if (NOT_HTTP.test(signs) && protocol === "http:") {
    return mismatch(`It does not answer in plain HTTP. If it speaks TLS, use https://${host}.`);
  }
  return new TransientError("broken", host, `The connection broke: ${message}`);
}
