import assert from "node:assert/strict";

import { Identity } from "../../src/aws/identity.ts";
import { collect } from "../../src/base/bytes.ts";
import { listAll } from "../../src/listing/parallel.ts";
import { TransientError } from "../../src/net/retry.ts";
import { Connection } from "../../src/s3/connection.ts";
import { S3Store } from "../../src/s3/s3_store.ts";
import { ObjectReader } from "../../src/store/object_reader.ts";
import { bytesOf } from "../support/content.ts";

/** A store whose transport gives these replies in turn, and then the last one again. */
function storeWith(...replies) {
  const calls = [];
  const send = (call) => {
    const { status = 200, headers = {}, body = "" } =
      replies[Math.min(calls.push(call), replies.length) - 1];
    const header = (name) => headers[name];
    return Promise.resolve({
      status,
      header,
      headers: () => Object.entries(headers),
      body: ReadableStream.from([bytesOf(body)]),
      drop() {},
      tryAgain: (reason) => new TransientError("broken", "store", reason),
    });
  };
  const identity = new Identity(undefined, "a test");
  const connection = new Connection({
    bucket: "b",
    region: "us-east-1",
    endpoint: "http://127.0.0.1:9",
    identity,
    transport: { send },
  });
  return { calls, store: new S3Store(connection, { requesterPays: true, warn() {} }) };
}

const page = (xml) => ({ body: `<ListBucketResult xmlns="x">${xml}</ListBucketResult>` });
const more = (token) =>
  `<IsTruncated>true</IsTruncated><NextContinuationToken>${token}</NextContinuationToken>`;
const list = async ({ store }) =>
  (await Array.fromAsync(listAll(store, { prefix: "", recursive: true }))).flat();
const OBJECT = { scheme: "s3", bucket: "b", key: "k", versionId: "v" };

Deno.test("a truncated page with no keys goes on, and its token is sent back as it came", async () => {
  const encoded = "<EncodingType>url</EncodingType>";
  const mock = storeWith(
    page(more("a+%2F") + encoded),
    page(`<Contents><Key>a+b%2B</Key></Contents>${encoded}`),
  );
  assert.deepEqual(await list(mock), [{
    key: "a b+",
    isFolder: false,
    size: null,
    modified: null,
    storageClass: null,
    etag: null,
  }]);
  const { path, headers } = mock.calls[1];
  assert.deepEqual([
    new URL(path, "http://h").searchParams.get("continuation-token"),
    headers["x-amz-request-payer"],
  ], ["a+%2F", "requester"]);
});

Deno.test("a truncated page with no token, or a token that repeats, is an error", async () => {
  await assert.rejects(list(storeWith(page(more("")))), {
    message: "The listing is incomplete",
    detail: /no token/,
  });
  await assert.rejects(list(storeWith(page(more("same")))), {
    message: "The listing is incomplete",
    detail: /repeated/,
  });
});

Deno.test("a read learns the size from its range, and pins later reads to the ETag", async () => {
  const part = (range) => ({
    status: 206,
    headers: { "content-range": `bytes ${range}/10`, etag: '"e"' },
    body: Uint8Array.of(1, 2),
  });
  const { store, calls } = storeWith(part("8-9"), part("0-1"));
  const reader = new ObjectReader(store, OBJECT);
  assert.deepEqual([await collect(reader.stream({ suffix: 2 })), reader.size], [
    Uint8Array.of(1, 2),
    10,
  ]);
  await collect(reader.stream({ start: 0, end: 2 }));
  const { path, headers } = calls[1];
  assert.deepEqual([headers.range, headers["if-match"], path], [
    "bytes=0-1",
    '"e"',
    "/b/k?versionId=v",
  ]);
});

Deno.test("a denied version names its own permission, even with no body", async () => {
  const { store } = storeWith({ status: 403 });
  store.connection.options.identity = new Identity({
    label: "a test",
    load: () => Promise.resolve({ accessKeyId: "a", secretAccessKey: "s" }),
  }, "");
  await assert.rejects(store.stat(OBJECT), {
    kind: "denied",
    detail: /denied or missing.*need s3:GetObjectVersion\./,
  });
});

Deno.test("rows are read in any order of fields, and with CDATA, attributes or prefixes", async () => {
  const rows = [
    "<Contents><Size>3</Size><ETag>&#34;e&quot;</ETag><Key>&lt;&amp;amp;&#x1F600;</Key></Contents>",
    '<!-- <Contents> --><s:Contents x="1"><Key><![CDATA[<&amp;]]>😀</Key><Size>3</Size><ETag>"e"</ETag></s:Contents>',
  ];
  for (const row of rows) {
    assert.deepEqual(
      (await list(storeWith(page(row)))).map(({ key, size, etag }) => [key, size, etag]),
      [["<&amp;😀", 3, "e"]],
    );
  }
  const cut = storeWith(
    { body: "<ListBucketResult><Contents><Key>a</Key></Contents>" },
    page(rows[0]),
  );
  assert.deepEqual([(await list(cut))[0].size, cut.calls.length], [3, 2]);
});

Deno.test("requests do not wait for the metadata service, but a refused one does", async () => {
  const answer = Promise.withResolvers();
  const identity = new Identity({
    label: "a test",
    advice: "",
    isGuess: true,
    load: () => answer.promise,
  }, "");
  assert.equal(await identity.current(), null);
  const retrying = identity.hasOtherThan(null);
  answer.resolve({ accessKeyId: "late", secretAccessKey: "s" });
  assert.deepEqual([await retrying, (await identity.current()).accessKeyId], [true, "late"]);
});

Deno.test("credentials are loaded again before they expire", async () => {
  let loads = 0;
  const lives = [-1, 3_600_000];
  const load = () =>
    Promise.resolve({
      accessKeyId: `k${loads}`,
      secretAccessKey: "s",
      expiration: new Date(Date.now() + lives[loads++]),
    });
  const identity = new Identity({ label: "a test", advice: "", load }, "");
  const keys = [await identity.current(), await identity.current(), await identity.current()];
  assert.deepEqual(keys.map(({ accessKeyId }) => accessKeyId), ["k0", "k1", "k1"]);
});
