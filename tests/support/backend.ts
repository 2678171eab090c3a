import {
  type ChecksumAlgorithm,
  CreateBucketCommand,
  PutBucketVersioningCommand,
  PutObjectCommand,
  S3Client,
} from "@aws-sdk/client-s3";
import { type Body, bytesOf } from "./content.ts";
import { S3Server } from "./s3_server.ts";
import { Sandbox, TEST_KEYS } from "./sandbox.ts";

/** The server that tests/e2e runs against: ours, or the one that `deno task test:real` has started. */
export const SERVER: string = Deno.env.get("S3PEEK_TEST_SERVER") ?? "ours";

/** A new bucket on that server, and a sandbox that reaches it. */
export interface Backend extends AsyncDisposable {
  sandbox: Sandbox;
  bucket: string;
  /** The bucket's URI, with a slash at the end. */
  at: string;
  put(objects: Record<string, Body>, checksum?: ChecksumAlgorithm): Promise<void>;
}

/** Makes a bucket that holds these objects. */
export async function backend(
  objects: Record<string, Body>,
  { isVersioned = false } = {},
): Promise<Backend> {
  const Bucket = `test-${crypto.randomUUID()}`;
  const ours = SERVER === "ours" ? await S3Server.start() : undefined;
  const endpoint = ours?.url ?? Deno.env.get("S3PEEK_TEST_ENDPOINT") ?? "";
  if (!/^https?:\/\/127\.0\.0\.1:/.test(endpoint)) {
    throw new Error("The test server must be on loopback");
  }
  const sandbox = new Sandbox(endpoint);
  // A real server may have keys and an authority of its own.
  for (const name of ours ? [] : [...Object.keys(TEST_KEYS), "NODE_EXTRA_CA_CERTS"]) {
    sandbox.env[name] = Deno.env.get(name);
  }
  const client = ours ? undefined : new S3Client({
    endpoint,
    region: SERVER === "garage" ? "garage" : "us-east-1",
    forcePathStyle: true,
    defaultsMode: "standard",
    requestChecksumCalculation: "WHEN_REQUIRED",
    credentials: {
      accessKeyId: sandbox.env.AWS_ACCESS_KEY_ID ?? "",
      secretAccessKey: sandbox.env.AWS_SECRET_ACCESS_KEY ?? "",
    },
  });
  ours?.bucket(Bucket);
  await client?.send(new CreateBucketCommand({ Bucket }));
  if (isVersioned) {
    await client?.send(
      new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status: "Enabled" } }),
    );
  }
  const put = async (more: Record<string, Body>, ChecksumAlgorithm?: ChecksumAlgorithm) => {
    for (const [Key, body] of Object.entries(more)) {
      ours?.bucket(Bucket).put(Key, body);
      await client?.send(
        new PutObjectCommand({ Bucket, Key, Body: bytesOf(body), ChecksumAlgorithm }),
      );
    }
  };
  await put(objects);
  return {
    sandbox,
    bucket: Bucket,
    at: `s3://${Bucket}/`,
    put,
    async [Symbol.asyncDispose]() {
      client?.destroy();
      sandbox[Symbol.dispose]();
      await ours?.[Symbol.asyncDispose]();
    },
  };
}
