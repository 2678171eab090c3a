import { type Credentials, credentialsOf } from "../aws/credentials.ts";
import { Identity } from "../aws/identity.ts";
import { KIB } from "../base/units.ts";
import type { HttpCall } from "../net/http.ts";
import { retrying } from "../net/retry.ts";
import type { Reply, Transport } from "../net/transport.ts";
import { isContent } from "../store/headers.ts";
import { hostOf, type Location } from "../store/location.ts";
import {
  type Address,
  type Addressing,
  isDirectoryBucket,
  pathOf,
  plainAddress,
  queryText,
} from "./address.ts";
import { type Attempt, type ErrorResponse, explainError, parseErrorResponse } from "./errors.ts";
import type { Sign } from "./signer.ts";
import { contentOfReply, textIn } from "./xml.ts";

/** What it takes to reach one bucket. */
export interface ConnectionOptions extends Addressing {
  /** Set for a bucket on Google Cloud Storage. */
  isGoogle?: boolean;
  /** The region to try first. */
  region: string;
  identity: Identity;
  transport: Transport;
  /** Signs each request to a directory bucket with the identity itself, and opens no session. */
  disableExpressSessions?: boolean;
  log?: (line: string) => void;
}

/** One request to a bucket. */
export interface S3Call {
  /** The IAM action that it needs, and the resource. */
  action: Attempt["action"];
  location: Location;
  method?: "GET" | "HEAD";
  /** Unset for a request to the bucket itself. */
  key?: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  timeoutMultiplier?: number;
  signal?: AbortSignal;
}

const MAX_CORRECTIONS = 3;
const USER_AGENT = { "user-agent": "s3peek" };

/** Sends a bucket's requests, finding its region and renewing credentials on the way. */
export class Connection {
  /** How many requests may go before the region is known. */
  firstBurst = 1;
  #sentEarly = 0;
  #region: string;
  #address?: Promise<Address>;
  #signer?: { address: Address; credentials: Credentials; sign: Promise<Sign> };
  #session?: Identity;
  #firstRequest?: Promise<unknown>;
  #isSettled = false;

  constructor(readonly options: ConnectionOptions) {
    this.#region = options.region;
    const bucket = options.bucket ? hostOf(this.root) : "bucket list";
    options.log?.(`${bucket}: region ${this.#region}, endpoint ${options.endpoint ?? "AWS"}`);
  }

  /** The top of the bucket. */
  get root(): Location {
    const { isGoogle, bucket } = this.options;
    return { scheme: isGoogle ? "gs" : "s3", bucket, key: "" };
  }

  /** The host to name in messages. */
  get host(): string {
    const { endpoint } = this.options;
    return endpoint ? new URL(endpoint).host : `s3.${this.#region}.amazonaws.com`;
  }

  /** Whether the next request will have to open a TLS connection. */
  get needsHandshake(): boolean {
    return !this.#firstRequest && !this.options.endpoint?.startsWith("http:");
  }

  /** The bucket's address, in its region as known now. */
  address(): Promise<Address> {
    const { options } = this;
    const region = this.#region;
    // The SDK's rules are slow to load, and needed only where the address is not plain.
    return this.#address ??= Promise.resolve(
      plainAddress(options, region) ??
        import("./sdk_address.ts").then(({ sdkAddress }) => sdkAddress(options, region)),
    );
  }

  /** Tries a request once. An error response is thrown as a failure. */
  async send(call: S3Call): Promise<Reply> {
    if (this.#isSettled) return this.#sendCorrecting(call);
    // One request finds the region for all, so that a burst is not redirected many times over.
    if (++this.#sentEarly > this.firstBurst) await this.#firstRequest;
    const reply = this.#sendCorrecting(call);
    this.#firstRequest ??= reply.catch(() => {}).then(() => this.#isSettled = true);
    return reply;
  }

  async #sendCorrecting(call: S3Call): Promise<Reply> {
    const { identity, isGoogle } = this.options;
    for (let corrections = 0;; corrections++) {
      const own = await identity.current();
      const session = own && call.action !== "CreateSession" ? this.#sessionIfAny() : undefined;
      const credentials = await session?.current() ?? own;
      const region = this.#region;
      const reply = await this.#transmit(call, credentials, session !== undefined);
      if (isContent(reply)) return reply;
      const response = await parseErrorResponse(reply);
      const wantsOthers = credentials
        ? response.isExpired
        : response.status === 401 || response.status === 403;
      const isCorrected = corrections < MAX_CORRECTIONS && (
        await this.#correctRegion(response, region, own, call) ||
        (wantsOthers && await (session ?? identity).hasOtherThan(credentials))
      );
      if (isCorrected) continue;
      throw explainError(response, {
        ...call,
        host: this.host,
        identity,
        signed: own !== null,
        isGoogle,
      });
    }
  }

  async #transmit(
    call: S3Call,
    credentials: Credentials | null,
    isSession = false,
  ): Promise<Reply> {
    const { method = "GET", key, query = {}, timeoutMultiplier, signal } = call;
    const address = await this.address();
    const isToBucket = key === undefined && this.options.bucket !== "";
    // As botocore asks. Some proxies take `/bucket/` for an object with an empty name.
    const path = isToBucket ? address.root || "/" : pathOf(address, key);
    let headers = call.headers ?? {};
    let sign: HttpCall["sign"];
    if (credentials) {
      if (isSession) {
        headers = { ...headers, "x-amz-s3session-token": credentials.sessionToken ?? "" };
      }
      if (this.#signer?.credentials !== credentials || this.#signer.address !== address) {
        const keys = isSession ? { ...credentials, sessionToken: undefined } : credentials;
        const made = import("./signer.ts").then(({ signerFor }) => signerFor(address, keys));
        this.#signer = { address, credentials, sign: made };
      }
      const signer = await this.#signer.sign;
      sign = async () => ({ ...await signer({ method, path, query, headers }), ...USER_AGENT });
    }
    return this.options.transport.send({
      method,
      origin: address.origin,
      path: path + queryText(query),
      headers: { ...headers, ...USER_AGENT },
      sign,
      isDocument: key === undefined,
      timeoutMultiplier,
      signal,
    });
  }

  /** Whether the error was for a wrong region, which is now corrected. */
  async #correctRegion(
    response: ErrorResponse,
    tried: string,
    credentials: Credentials | null,
    call: S3Call,
  ): Promise<boolean> {
    const { bucket, log } = this.options;
    if (response.status >= 404 || bucket.startsWith("arn:")) return false;
    let { region } = response;
    if (!region && response.isMisdirected && bucket) {
      const reply = await this.#transmit({
        ...call,
        method: "HEAD",
        key: undefined,
        query: {},
        headers: {},
      }, credentials);
      region = reply.header("x-amz-bucket-region") ?? response.hintedRegion;
      reply.drop();
    }
    if (!region || region === tried || !/^[a-z0-9-]+$/i.test(region)) return false;
    if (region !== this.#region) {
      this.#region = region;
      this.#address = undefined;
      log?.(`${hostOf(this.root)}: the ${bucket ? "bucket" : "store"} is in region ${region}`);
    }
    return true;
  }

  /** A directory bucket's requests are signed with the keys of a session, which last five minutes. */
  #sessionIfAny(): Identity | undefined {
    const { bucket, disableExpressSessions, log } = this.options;
    if (!isDirectoryBucket(bucket) || disableExpressSessions) return;
    const load = () =>
      retrying(async (timeoutMultiplier) => {
        const reply = await this.#sendCorrecting({
          action: "CreateSession",
          location: this.root,
          query: { session: "" },
          headers: { "x-amz-create-session-mode": "ReadOnly" },
          timeoutMultiplier,
        });
        const xml = await contentOfReply(reply, /^CreateSession/, 64 * KIB, this.host);
        const names = ["AccessKeyId", "SecretAccessKey", "SessionToken", "Expiration"];
        return credentialsOf(Object.fromEntries(names.map((name) => [name, textIn(xml, name)])));
      });
    return this.#session ??= new Identity(
      { label: "the bucket's session", advice: "Try again.", load },
      "",
      log,
    );
  }
}
