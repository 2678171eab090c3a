import { findCredentialSource } from "../aws/chain.ts";
import { ANONYMOUS, Identity } from "../aws/identity.ts";
import { AwsFiles, Profile } from "../aws/profile.ts";
import { once } from "../base/once.ts";
import type { Config } from "../config/mod.ts";
import type { Network } from "../net/network.ts";
import { Transport } from "../net/transport.ts";
import type { Reporter } from "../store/store.ts";
import { Connection } from "./connection.ts";
import { googleEndpoint, googleIdentity } from "./google.ts";
import { S3Store } from "./s3_store.ts";

const FALLBACK_REGION = "us-east-1";

/** Opens each bucket once. Buckets of one profile share credentials. */
export class Buckets {
  readonly #files: AwsFiles;
  readonly #stores = new Map<string, Promise<S3Store>>();
  readonly #accounts = new Map<string | undefined, { profile: Profile; transport: Transport }>();
  readonly #identities = new Map<Profile | "anonymous", Identity>();

  constructor(
    private readonly config: Config,
    private readonly reporter: Reporter,
    private readonly network: Network,
  ) {
    this.#files = new AwsFiles(config.env);
  }

  /** One bucket's store. The empty name gives the store whose listing is the buckets. */
  open(bucket: string, likelyRegion?: string): Promise<S3Store> {
    return once(this.#stores, bucket, () => this.#open(bucket, likelyRegion));
  }

  /** The store of a bucket on Google Cloud Storage, for which nothing that is set for AWS holds. */
  openOnGoogle(bucket: string): Promise<S3Store> {
    const { config, reporter: { log } } = this;
    return once(this.#stores, `gs://${bucket}`, () => {
      const connection = new Connection({
        isGoogle: true,
        bucket,
        endpoint: googleEndpoint(config.env),
        region: "auto",
        identity: googleIdentity(this.#files, config.googleProfileOf(bucket), log),
        transport: this.linkTransport(),
        log,
      });
      return Promise.resolve(new S3Store(connection, { requesterPays: false }));
    });
  }

  /** The endpoint that a bucket is read from. Unset for AWS itself. */
  endpointOf(bucket: string): string | undefined {
    const settings = this.config.forBucket(bucket);
    return settings.endpoint_url ?? this.#account(settings.aws_profile).profile.endpointOf("s3");
  }

  /** The transport for links, which trusts what the profile does. A link needs no more of it. */
  linkTransport(): Transport {
    const name = this.config.forBucket("").aws_profile;
    return new Transport(this.network, this.#files.caBundleOf(this.#files.chosenName(name)));
  }

  async #open(bucket: string, likelyRegion?: string): Promise<S3Store> {
    const { log } = this.reporter;
    const settings = this.config.forBucket(bucket);
    const { profile, transport } = this.#account(settings.aws_profile);
    const endpoint = this.endpointOf(bucket);
    const region = settings.aws_region ?? profile.region ?? FALLBACK_REGION;
    const connection = new Connection({
      bucket,
      endpoint,
      region: (!endpoint && likelyRegion) || region,
      style: settings.addressing_style ?? profile.addressingStyle,
      isFips: profile.isOn("use_fips_endpoint"),
      isDualStack: profile.isOn("use_dualstack_endpoint"),
      isAccelerated: profile.isOn("use_accelerate_endpoint"),
      disableExpressSessions: profile.isOn("s3_disable_express_session_auth"),
      identity: once(this.#identities, settings.anonymous ? "anonymous" : profile, () => {
        if (settings.anonymous) {
          return new Identity(undefined, ANONYMOUS, log);
        }
        return this.#identityOf(
          profile,
          profile.region ?? (endpoint ? FALLBACK_REGION : region),
          transport,
        );
      }),
      transport,
      log,
    });
    const path = settings.sse_c_key_file;
    const customerKey = path
      ? (await import("./customer_key.ts")).customerKeyHeaders(path)
      : undefined;
    return new S3Store(connection, {
      requesterPays: settings.requester_pays ?? false,
      customerKey,
    });
  }

  #account(name: string | undefined): { profile: Profile; transport: Transport } {
    return once(this.#accounts, name, () => {
      const profile = new Profile(this.#files, name);
      return { profile, transport: new Transport(this.network, profile.caBundle) };
    });
  }

  #identityOf(profile: Profile, region: string, transport: Transport): Identity {
    const { log, warn, ask } = this.reporter;
    const { name, isExplicit } = profile;
    const { AWS_PROFILE: other } = this.config.env;
    if (!isExplicit && other && other !== name) {
      warn({
        text:
          `AWS_DEFAULT_PROFILE ("${name}") is used and AWS_PROFILE ("${other}") is not, as in boto3. Unset one.`,
      });
    }
    const whyUnsigned = isExplicit
      ? `the profile "${name}" has no credentials`
      : "no AWS credentials were found";
    return new Identity(
      findCredentialSource({ profile, region, transport, ask }),
      whyUnsigned,
      log,
    );
  }
}
