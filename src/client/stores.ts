import { Failure } from "../base/failure.ts";
import type { Config } from "../config/mod.ts";
import type { Network } from "../net/network.ts";
import type { Buckets } from "../s3/mod.ts";
import { nameOfAwsUrl, nameOnEndpoint } from "../store/aws_names.ts";
import { LocalStore } from "../store/local_store.ts";
import { type Location, parseLocation, urlOf } from "../store/location.ts";
import type { Reporter, Store, Stores } from "../store/store.ts";
import type { WebClient } from "../web/web_client.ts";

/**
 * The one place that turns a location into a store. It opens each store once, and loads the network
 * code only for locations that need it.
 */
export class OpenStores implements Stores, Disposable {
  /** How many requests the user allows to a web server at once. Without it, they are few. */
  webConcurrency?: number;
  #local = new LocalStore();
  #webClient?: Promise<WebClient>;
  /** By origin. The empty one is for links. */
  readonly #web = new Map<string, Promise<Store>>();
  #network?: Network;
  #buckets?: Promise<Buckets>;

  constructor(private readonly config: Config, private readonly reporter: Reporter) {}

  /** Reads a location that the user typed or pasted. A URL on AWS or on a set endpoint is an S3 one. */
  async locate(text: string): Promise<Location> {
    const location = parseLocation(text);
    if (location.scheme !== "web" && location.scheme !== "link") return location;
    const url = urlOf(location);
    const { isConsole, region, ...onAws } = nameOfAwsUrl(url) ?? {};
    try {
      const buckets = await this.#openBuckets();
      const name = "bucket" in onAws ? onAws : this.#nameOnEndpoint(url, buckets);
      if (!name) return location;
      await buckets.open(name.bucket, region);
      return {
        scheme: "s3",
        ...name,
        ...!isConsole && { url: { text: url, key: name.key } },
      };
    } catch (error) {
      // A URL needs no AWS profile, so a broken one must not stand in its way.
      if (isConsole || !(error instanceof Failure)) throw error;
      return location;
    }
  }

  /** The store that holds a location. */
  async of(location: Location): Promise<Store> {
    const { scheme, bucket, url } = location;
    if (scheme === "file") return this.#local;
    if (scheme === "web" || scheme === "link") return this.#openWeb(bucket);
    const buckets = await this.#openBuckets();
    if (scheme === "gs") return buckets.openOnGoogle(bucket);
    if (!url) return buckets.open(bucket);
    const { PastedStore } = await import("../store/pasted_store.ts");
    const isSameHost = !nameOfAwsUrl(url.text) || !buckets.endpointOf(bucket);
    return new PastedStore(await buckets.open(bucket), await this.#openWeb(""), isSameHost);
  }

  /** Closes the connections of every store that was opened. */
  [Symbol.dispose](): void {
    this.#network?.[Symbol.dispose]();
    // The network code may still be loading.
    this.#buckets?.then(() => this.#network?.[Symbol.dispose](), () => {});
  }

  /** Credentials go only to the endpoint that is set for the bucket which the URL names. */
  #nameOnEndpoint(url: string, buckets: Buckets) {
    for (const endpoint of [...this.config.endpoints, buckets.endpointOf("")]) {
      const name = endpoint && nameOnEndpoint(url, endpoint);
      if (name && buckets.endpointOf(name.bucket) === endpoint) return name;
    }
  }

  #openBuckets(): Promise<Buckets> {
    const { config, reporter } = this;
    const { log, warn, notice = (text) => warn({ text }) } = reporter;
    const options = { stallMs: config.settings.stall_timeout * 1000, env: config.env, log, notice };
    return this.#buckets ??= Promise.all([import("../s3/mod.ts"), import("../net/network.ts")])
      .then(([{ Buckets }, { Network }]) =>
        new Buckets(config, reporter, this.#network = new Network(options))
      );
  }

  #openWeb(origin: string): Promise<Store> {
    const { config, reporter: { warn } } = this;
    this.#webClient ??= Promise.all([import("../web/web_client.ts"), this.#openBuckets()])
      .then(([{ WebClient }, buckets]) =>
        new WebClient(buckets.linkTransport(), {
          config,
          warn,
          concurrency: () => this.webConcurrency,
        })
      );
    const store = this.#web.get(origin) ??
      Promise.all([this.#webClient, import("../web/link_store.ts"), import("../web/web_store.ts")])
        .then(([client, { LinkStore }, { WebStore }]) =>
          origin
            ? new WebStore(client, { scheme: "web", bucket: origin, key: "" }, warn)
            : new LinkStore(client)
        );
    this.#web.set(origin, store);
    return store;
  }
}
