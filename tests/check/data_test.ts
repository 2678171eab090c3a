import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bytewiseText, viewOf } from "../../src/base/bytes.ts";
import { WordSum } from "../../src/formats/fits/check/sum.ts";
import { dataOf } from "../../src/formats/asdf/blocks/decode.ts";
import { headerIn } from "../../src/formats/asdf/blocks/layout.ts";
import { checkTest, digestOf, flipped } from "../support/checks.ts";
import { bytesOf, fixture, seededRandom, sparse } from "../support/content.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { parquetFile } from "../support/parquet_builder.ts";

const FITS = fixture("checks/sums.fits");
const ASDF = fixture("checks/sums.asdf");
const PARQUET = fixture("checks/sums.parquet");
const DATA = { data: true };
const offsetOf = (bytes, text) => bytewiseText(bytes).indexOf(text);
const BLOCKS = [...bytewiseText(ASDF).matchAll(/\xd3BLK\0/g)]
  .map(({ index }) => headerIn(ASDF.subarray(index), index));

checkTest("each format's own checksums find one changed bit", async ({ put, verdicts, check }) => {
  const sound = {
    "a.fits": [FITS, "datasum,checksum"],
    "a.asdf": [ASDF, "block-checksums"],
    "a.parquet": [PARQUET, "page-checksums"],
    "a.zip": [fixture("packed/many.zip"), "zip"],
    "a.bin.gz": [gzipSync(FITS), "gzip"],
    "a.fits.gz": [gzipSync(FITS), "datasum"],
  };
  for (const [name, [bytes, checks]] of Object.entries(sound)) {
    put({ [`good/${name}`]: bytes });
    const { status, checked } = (await check(`good/${name}`, DATA))[`good/${name}`];
    assert.deepEqual([status, checked.join().includes(checks)], ["ok", true], name);
  }
  assert.equal(BLOCKS.length, 4);
  const damaged = {
    "header.fits": flipped(FITS, offsetOf(FITS, "conforms")),
    "pixels.fits": flipped(FITS, 2 * 2880 + 100),
    "text.fits": flipped(FITS, -2870),
    "pixels.fits.gz": gzipSync(flipped(FITS, 2 * 2880 + 100)),
    "a.parquet": flipped(PARQUET, 100),
    "a.zip": flipped(sound["a.zip"][0], 100),
    ...Object.fromEntries(
      BLOCKS.map(({ dataStart }, at) => [`${at}.asdf`, flipped(ASDF, dataStart + 99)]),
    ),
  };
  for (const [name, bytes] of Object.entries(damaged)) put({ [`bad/${name}`]: bytes });
  assert.deepEqual(new Set(Object.values(await verdicts("bad/"))), new Set(["ok"]));
  assert.deepEqual(Object.values(await verdicts("bad/", DATA)), Array(10).fill("checksum"));
  assert.match(
    (await check("bad/header.fits", DATA))["bad/header.fits"].problems[0].message,
    /header has changed/,
  );
  put({
    "worse/crc.bin.gz": flipped(sound["a.bin.gz"][0], -6),
    "worse/page.parquet": PARQUET.slice().fill(0, 4, 60),
  });
  assert.deepEqual(Object.values(await verdicts("worse/", DATA)), ["corrupt", "corrupt"]);
});

checkTest("an ASDF block's checksum may be that of its data before compression", async (given) => {
  const older = ASDF.slice();
  for (const block of BLOCKS) {
    const data = await dataOf({
      ...block,
      bytes: ASDF.subarray(block.dataStart, block.dataStart + block.usedSize),
    });
    older.set(Uint8Array.fromHex(digestOf("md5", data)), block.dataStart - 16);
  }
  assert.notEqual(digestOf("md5", older), digestOf("md5", ASDF));
  given.put({ "older.asdf": older, "wrong.asdf": flipped(older, BLOCKS[1].dataStart - 1) });
  assert.deepEqual(await given.verdicts("", DATA), {
    "older.asdf": "ok",
    "wrong.asdf": "checksum",
  });
});

Deno.test("the sum of FITS words does not depend on how they are split", () => {
  const random = seededRandom(7);
  const bytes = Uint8Array.from({ length: 40_000 }, () => random() * 256);
  let exact = 0n;
  for (let at = 0; at < bytes.length; at += 4) exact += BigInt(viewOf(bytes).getUint32(at));
  const sum = new WordSum();
  while (sum.length < bytes.length) {
    sum.add(bytes.subarray(sum.length, sum.length + Math.floor(random() * 50)));
  }
  assert.equal(sum.value, Number(exact % 0xffffffffn));
});

checkTest(
  "the checksum that a store keeps is tested where it covers the whole object",
  async (given) => {
    const { bucket, server, check } = given;
    // The check values of the catalogue of CRCs, which are those of these nine digits.
    const digests = {
      crc32: "cbf43926",
      crc32c: "e3069283",
      crc64nvme: "ae8b14860a799888",
      sha1: digestOf("sha1", "123456789"),
      sha256: digestOf("sha256", "123456789"),
    };
    const outcome = async (body, headers, etag = "1-2") => {
      bucket.put("a.bin", body, { headers, etag });
      const { status, checked } = (await check("a.bin", DATA))["a.bin"];
      return `${status} ${checked}`;
    };
    for (const [name, hex] of Object.entries(digests)) {
      const headers = { [`x-amz-checksum-${name}`]: Uint8Array.fromHex(hex).toBase64() };
      assert.equal(await outcome("123456789", headers), `ok stored-${name}`);
      assert.equal(await outcome("123456780", headers), `failed stored-${name}`);
    }
    assert.equal(server.log.at(-1).headers["x-amz-checksum-mode"], "ENABLED");
    assert.equal(
      await outcome("123456789", { "x-goog-hash": "crc32c=4waSgw==" }),
      "ok stored-crc32c",
    );
    assert.equal(await outcome("other", { "x-amz-checksum-crc32": "y/Q5Jg==-2" }), "unchecked ");
    const composite = { "x-amz-checksum-crc32": "y/Q5Jg==", "x-amz-checksum-type": "COMPOSITE" };
    assert.equal(await outcome("other", composite), "unchecked ");
    const [tag, aws] = [digestOf("md5", "123456789"), { server: "AmazonS3" }];
    assert.equal(await outcome("123456789", aws, tag), "ok etag");
    assert.equal(await outcome("other", aws, tag), "failed etag");
    assert.equal(await outcome("other", aws, `${tag}-2`), "unchecked ");
    assert.equal(
      await outcome("other", { ...aws, "x-amz-server-side-encryption": "aws:kms" }, tag),
      "unchecked ",
    );
    assert.deepEqual(given.warnings, []);
  },
);

checkTest("another store's ETags count once one of them has been an MD5", async (given) => {
  const { bucket, verdicts, warnings } = given;
  const etag = digestOf("md5", "right");
  bucket.put("a.bin", "wrong", { etag }).put("b.bin", "wrong", { etag });
  assert.deepEqual(await verdicts("", DATA), { "a.bin": "unchecked", "b.bin": "unchecked" });
  assert.deepEqual(warnings, []);
  await verdicts("a.bin", DATA);
  assert.match(warnings.join(), /Either it is damaged/);
  bucket.put("c.bin", "right", { etag });
  assert.deepEqual(await verdicts("", DATA), {
    "a.bin": "checksum",
    "b.bin": "checksum",
    "c.bin": "ok",
  });
});

checkTest("each object is read once", async ({ put, server, verdicts }) => {
  const files = {
    "large.fits": fitsFile(primary({ DATASUM: "0" }), image("SCI", [1500, 1500], { DATASUM: "0" })),
    "small.asdf": ASDF,
    "small.parquet": PARQUET,
    "a.fits.gz": gzipSync(FITS),
  };
  put(files);
  assert.deepEqual(new Set(Object.values(await verdicts("", DATA))), new Set(["ok"]));
  assert.deepEqual(
    Object.fromEntries(
      server.log.filter(({ key }) => key in files).map(({ key, bytes }) => [key, bytes]),
    ),
    Object.fromEntries(Object.entries(files).map(([key, body]) => [key, bytesOf(body).length])),
  );
  assert.equal(server.log.filter(({ key }) => key in files).length, 4);

  // A footer lies at the end, so a large file has that fetched first.
  const large = parquetFile({ 1: 1, 2: [{ 4: "root", 5: 0 }], 3: 0n, 4: [] }, 5_000_000);
  put({ "large.parquet": large });
  server.log = [];
  assert.deepEqual(await verdicts("large.parquet", DATA), { "large.parquet": "ok" });
  assert.equal(server.bytesSent, large.length + 65_536);
});

checkTest(
  "a reply that breaks off is resumed, and is no damage",
  async ({ put, server, verdicts }) => {
    put({ "a.fits": bytesOf(FITS, sparse(2880 * 300)), "a.fits.gz": gzipSync(FITS) });
    server.intercept = ({ key, headers }) => key && !headers.range ? "short body" : undefined;
    assert.deepEqual(await verdicts("", DATA), { "a.fits": "ok", "a.fits.gz": "ok" });
    assert.equal(
      server.log.filter(({ key, headers }) => key.startsWith("a.") && headers.range).length,
      2,
    );
  },
);

checkTest("a large object's digests are right too", async ({ bucket, verdicts, sandbox }) => {
  const bytes = bytesOf(sparse(33 * 2 ** 20 + 5, [[2 ** 20 - 1, "across"], [33 * 2 ** 20, "end"]]));
  const headers = { "x-amz-checksum-sha1": Uint8Array.fromHex(digestOf("sha1", bytes)).toBase64() };
  bucket.put("a.bin", bytes, { headers }).put("b.bin", flipped(bytes, -1), { headers });
  const digest = digestOf("sha256", bytes);
  const manifest = sandbox.write("sums", `${digest}  a.bin\n${digest}  b.bin\n`);
  assert.deepEqual(await verdicts("", { data: true, manifest }), {
    "a.bin": "ok",
    "b.bin": "checksum,checksum",
  });
});
