import type { Identity } from "../aws/identity.ts";
import { denied, Failure, notFound } from "../base/failure.ts";
import { KIB } from "../base/units.ts";
import { isTransientStatus } from "../net/retry.ts";
import { type Reply, textOfReply } from "../net/transport.ts";
import { hostOf, type Location, uriOf } from "../store/location.ts";
import { objectChanged } from "../store/object_reader.ts";
import { textIn } from "./xml.ts";

/** An S3 error response, parsed. */
export interface ErrorResponse {
  status: number;
  /** S3's error code. Empty for a reply without a body, such as HEAD's. */
  code: string;
  message: string;
  /** The bucket's region, if the reply names it. */
  region?: string;
  /** Whether the reply says that the bucket is elsewhere. */
  isMisdirected: boolean;
  /** A region that such a reply mentions. */
  hintedRegion?: string;
  isExpired: boolean;
}

/** What was asked, for the wording of an error. */
export interface Attempt {
  action:
    | "GetObject"
    | "GetObjectVersion"
    | "GetObjectTagging"
    | "GetObjectVersionTagging"
    | "CreateSession"
    | "ListBucket"
    | "ListBucketVersions"
    | "ListAllMyBuckets";
  location: Location;
  host: string;
  /** Who asked. Unsigned where `signed` is false. */
  identity: Identity;
  signed: boolean;
  isGoogle?: boolean;
}

/** The range lies outside the object. */
export class OutOfRange extends Error {}

/** The object needs an SSE-C key and got none, or the other way round. */
export class WrongEncryption extends Failure {}

/** Codes that ask for another try whatever their status. */
const TRANSIENT_CODE = /^(InternalError|ServiceUnavailable|RequestTimeout|PriorRequestNotComplete)/;
const THROTTLING_CODE = /^(SlowDown|TooManyRequests|(Request|Bandwidth)LimitExceeded)|Throttl/;
/** What nginx, Apache and Go's servers say to plain HTTP on a port for TLS. */
const NEEDS_TLS = /HTTP request .{0,20}HTTPS|plain HTTP to an SSL/;
const REGION_NAME =
  /(?:\bs3[.-](?:dualstack\.)?|The )([a-z]{2}(?:-[a-z]+)+-\d+)(?:\.amazonaws| location)/;
const MAX_ERROR_LENGTH = 64 * KIB;

/** Parses a failed reply. An error that is worth retrying is thrown. */
export async function parseErrorResponse(reply: Reply): Promise<ErrorResponse> {
  const { status } = reply;
  const { text } = await textOfReply(reply, MAX_ERROR_LENGTH);
  const code = textIn(text, "Code")?.trim() ?? "";
  const isThrottling = THROTTLING_CODE.test(code);
  if (isThrottling || isTransientStatus(status) || TRANSIENT_CODE.test(code)) {
    throw reply.tryAgain(`The store answered ${status} ${code}`.trim(), isThrottling);
  }
  return {
    status,
    code,
    message: code
      ? (textIn(text, "Message") ?? "").replace(/\.$/, "")
      : NEEDS_TLS.test(text)
      ? "it speaks TLS, so its endpoint needs https://"
      : "",
    region: reply.header("x-amz-bucket-region") ?? textIn(text, "Region"),
    isMisdirected: [301, 302, 307].includes(status) ||
      /^(PermanentRedirect|IllegalLocationConstraint)/.test(code),
    hintedRegion: REGION_NAME.exec(`${reply.header("location")} ${text}`)?.[1],
    isExpired: /^(ExpiredToken|TokenRefreshRequired|InvalidToken)/.test(code),
  };
}

/** An error response as a failure with its cause and the next step. */
export function explainError(response: ErrorResponse, attempt: Attempt): Error {
  const error = explainAsOnS3(response, attempt);
  if (!attempt.isGoogle || !(error instanceof Failure)) return error;
  // The hints are about AWS's profiles and endpoints, which do not count there.
  if (error.kind !== "denied") return new Failure(error.kind, error.message, error.detail);
  const { bucket } = attempt.location;
  const advice = attempt.signed
    ? ""
    : ` Name a profile that holds them with aws_profile under [buckets."gs://${bucket}"] in config.toml.`;
  return new Failure(
    "denied",
    `Google Cloud Storage denied access to gs://${bucket}`,
    error.detail + advice,
  );
}

function explainAsOnS3(response: ErrorResponse, attempt: Attempt): Error {
  const { status, code, message } = response;
  const { location, host, identity: { source } } = attempt;
  const uri = uriOf(location);
  if (status === 416) return new OutOfRange();
  if (status === 412) return objectChanged(location);
  if (response.isExpired) {
    return denied(
      `The credentials from ${source?.label} have expired or are not valid. ${source?.advice}`,
    );
  }
  // Garage has no code of its own for this.
  switch (/Invalid signature/.test(message) ? "SignatureDoesNotMatch" : code) {
    case "NoSuchBucket":
      return new Failure(
        "refused",
        `Bucket not found: ${hostOf(location)}`,
        `${host} has no bucket of that name.`,
        { kind: "name-endpoint" },
      );
    case "NoSuchVersion":
      return notFound(uri, "There is no such version.", {
        kind: "list-versions",
        uri: uriOf({ ...location, versionId: undefined }),
      });
    case "InvalidObjectState":
      return new Failure(
        "archived",
        `The object is archived and needs a restore: ${uri}`,
        "Ask for one with aws s3api restore-object, which takes hours.",
        { kind: "check-restore", uri },
      );
    case "RequestTimeTooSkewed":
      return new Failure(
        "refused",
        `This machine's clock is too far from that of ${host}`,
        `It says ${
          new Date().toISOString()
        }, and signatures allow a skew of 15 minutes. Set the clock.`,
      );
    case "InvalidAccessKeyId":
      return denied(
        `${host} does not know the access key from ${source?.label}.`,
        { kind: "check-profile" },
      );
    case "SignatureDoesNotMatch":
      return denied(
        `The secret key from ${source?.label} does not fit its access key.`,
        { kind: "try-anonymous" },
      );
  }
  if (status === 404 && attempt.action.startsWith("GetObject")) {
    return notFound(uri, "The bucket has no such key. Keys are case-sensitive.");
  }
  if (status === 405 && location.versionId) {
    return notFound(uri, "That version is a delete marker.");
  }
  if (status === 401 || status === 403) return denial(message, attempt);
  const sentence = `${host} refused the request for ${uri}`;
  const answer = [status, code, message && `(${message})`].filter(Boolean).join(" ");
  if (/encrypt/i.test(message)) {
    const advice = attempt.isGoogle
      ? "s3peek cannot read Google's objects that are encrypted with a customer's own key."
      : "SSE-C objects need sse_c_key_file in the bucket's table of config.toml.";
    return new WrongEncryption("refused", sentence, `It answered ${answer}. ${advice}`);
  }
  return new Failure("refused", sentence, `It answered ${answer}.`, { kind: "check-endpoint" });
}

function denial(message: string, attempt: Attempt): Failure {
  const { action, location, identity, signed, isGoogle } = attempt;
  const isRead = action === "GetObject" || action === "GetObjectVersion";
  const permission = isGoogle
    ? `storage.objects.${isRead ? "get" : "list"}`
    : `${action === "CreateSession" ? "s3express" : "s3"}:${action}`;
  const what = `${action === "ListAllMyBuckets" ? "The bucket list" : uriOf(location)} is ${
    isRead ? "denied or missing" : "denied"
  }`;
  const said = message && !/^Access ?Denied$/i.test(message) ? ` The store said: ${message}.` : "";
  const who = signed
    ? `the credentials from ${identity.source?.label} need ${permission}`
    : `the request was unsigned, as ${identity.whyUnsigned}`;
  const cause = `${what}: ${who}.${said}`;
  if (action === "ListAllMyBuckets") return denied(`${cause} Name a bucket instead: s3://bucket/`);
  if (action === "CreateSession") {
    return denied(`${cause} A directory bucket is read through a session.`);
  }
  if (signed) return denied(cause, { kind: "accept-charges" });
  return denied(cause, {
    kind: identity.isAnonymous ? "stop-anonymous" : "give-credentials",
  });
}
