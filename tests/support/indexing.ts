import { collect } from "../../src/base/bytes.ts";
import { type Client, connect, type IndexOptions, type ScanOptions } from "../../src/mod.ts";
import type { Bucket } from "./bucket.ts";
import type { Body } from "./content.ts";
import { S3Server } from "./s3_server.ts";
import { Sandbox } from "./sandbox.ts";

/** A server with the files in its bucket `b` and indexes in `i`, and a client of the library. */
export class IndexBench implements AsyncDisposable {
  private constructor(
    readonly server: S3Server,
    readonly sandbox: Sandbox,
    readonly client: Client,
  ) {}

  static async start(files: Record<string, Body> = {}): Promise<IndexBench> {
    const server = await S3Server.start();
    const sandbox = new Sandbox(server.url);
    const env = sandbox.options([]).env;
    const bench = new IndexBench(server, sandbox, await connect({ env }));
    for (const [key, body] of Object.entries(files)) bench.bucket.put(key, body);
    return bench;
  }

  get bucket(): Bucket {
    return this.server.bucket("b");
  }

  /** The keys in `b` whose content was asked for since the log was emptied, each once. */
  get keysRead(): string[] {
    const gets = this.server.log.filter(({ bucket, key, method }) =>
      bucket === "b" && method === "GET" && this.bucket.versionsOf(key).length > 0
    );
    return [...new Set(gets.map(({ key }) => key))].sort();
  }

  /** Makes an index, stores it under a name in `i`, and gives its URI. */
  async index(name: string, locations: string | string[], options?: IndexOptions): Promise<string> {
    this.server.bucket("i").put(name, await collect(this.client.index(locations, options)));
    return `s3://i/${name}`;
  }

  /** A scan's rows, or its tally, its notes, and the warnings among them. */
  async scan(
    locations: string | string[],
    { isTally, ...options }: ScanOptions & { isTally?: boolean } = {},
  ) {
    const notes: string[] = [];
    const warnings: string[] = [];
    const onWarning = (text: string, _?: object, level?: string) => {
      notes.push(text);
      if (level === "warning") warnings.push(text);
    };
    const watched = { ...options, onWarning };
    const rows = isTally
      ? await this.client.tally(locations, watched)
      : await Array.fromAsync(this.client.scan(locations, watched));
    return { rows, notes, warnings };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.client.close();
    this.sandbox[Symbol.dispose]();
    await this.server[Symbol.asyncDispose]();
  }
}
