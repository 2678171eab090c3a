import assert from "node:assert/strict";
import { gzipSync, zstdCompressSync } from "node:zlib";
import { bytesOf, fixture, sparse } from "../support/content.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { read } from "../support/read.ts";

const ENDINGS = ["bz2", "xz", "zst", "Z"];

Deno.test("each kind of compression is seen through by its content, in one request", async () => {
  const plain = await read("a.fits", fixture("sample.fits"));
  for (const name of [...ENDINGS.map((ending) => `sample.fits.${ending}`), "one.zip"]) {
    const { data, requests } = await read("no-hint", fixture(`packed/${name}`));
    assert.deepEqual([data.headers, data.error, requests], [plain.data.headers, null, 1], name);
  }
  assert.match(
    (await read("a", gzipSync(fixture("packed/sample.fits.xz")))).text,
    /FITS in xz in gzip/,
  );
});

Deno.test("every block and every stream is unpacked", async () => {
  for (const ending of ENDINGS) {
    const { header, data } = await read(
      `rows.csv.${ending}`,
      fixture(`packed/rows.csv.${ending}`),
      { all: true },
    );
    assert.deepEqual([header.num_rows, header.schema.map(({ type }) => type), data.warnings], [
      12_000,
      ["int64", "int64"],
      [],
    ], ending);
  }
});

Deno.test("unpacking stops early, and lets the next file have the decoder", async () => {
  await Promise.all([...ENDINGS, "xz", "xz"].map(async (ending) => {
    const packed = fixture(`packed/sample.fits.${ending}`);
    const { header, requests } = await read("a.fits", sparse(2 ** 30, [[0, packed]]), {
      hdu: { index: 0 },
    });
    // The xz decoder asks for one piece more than it has used.
    assert.deepEqual([header.cards.FILTER, requests], ["F277W", ending === "xz" ? 2 : 1], ending);
  }));
});

Deno.test("a cut or damaged stream gives exit 3, the cause, and what came before it", async () => {
  for (const [ending, name] of [["bz2", "bzip2"], ["xz", "xz"], ["zst", "zstd"]]) {
    const whole = fixture(`packed/rows.csv.${ending}`);
    const cut = await read("a.csv", whole.subarray(0, -500), { all: true });
    assert.match(cut.data.error, new RegExp(`The ${name} stream is not finished`));
    assert.deepEqual([cut.exit, cut.header.num_rows, cut.header.num_columns], [3, null, 2]);
    const at = whole.length - 500;
    const spoilt = await read("a.csv", whole.with(at, whole[at] ^ 0x55), { all: true });
    assert.match(spoilt.data.error, new RegExp(`The ${name} stream is`));
  }
  assert.equal((await read("a.fits.Z", fixture("packed/sample.fits.Z").subarray(0, 900))).exit, 3);
  assert.match(
    (await read("a.zip", fixture("packed/one.zip").subarray(0, 900))).data.error,
    /A zip ends with its directory/,
  );
});

Deno.test("a packed file that must be read whole has a limit", async () => {
  const bomb = zstdCompressSync(bytesOf("PAR1", sparse(65 * 2 ** 20)));
  assert.match(
    (await read("a.parquet.zst", bomb)).data.error,
    /inside zstd must be read whole.*limit of 64.0 MiB/,
  );
  const { exit, data } = await read(
    "a.fits.zst",
    zstdCompressSync(bytesOf(fitsFile(primary(), image("A", [2000, 2000]), image("B", [1])))),
  );
  assert.deepEqual([exit, data.headers.length], [0, 3]);
});

Deno.test("a zip of several members is listed, and one is picked by name", async () => {
  const many = fixture("packed/many.zip");
  const { data, header, text } = await read("a.zip", many);
  assert.deepEqual([data.format, header.members.map(({ name }) => name)], ["zip", [
    "sample.fits",
    "stars.csv",
    "arrow.parquet",
  ]]);
  assert.match(text, /sample.fits +25.3 KiB[^]*--member/);
  assert.equal((await read("a.zip", many, { member: "stars.csv" })).header.num_rows, 4);
  assert.equal((await read("a.zip", many, { member: "*.parquet" })).header.num_columns, 5);
  await assert.rejects(read("a.zip", many, { member: "s*" }), /has 2 members named s\*/);
  await assert.rejects(read("a.zip", many, { member: "x" }), /no member named x/);
});

Deno.test("a large zip's directory and member are read by range", async () => {
  const whole = fixture("packed/many.zip");
  const end = new DataView(whole.buffer, whole.byteOffset + whole.length - 22);
  const [start, moved] = [end.getUint32(16, true), 2 ** 30];
  end.setUint32(16, moved, true);
  const large = sparse(moved + whole.length - start, [[0, whole.subarray(0, start)], [
    moved,
    whole.subarray(start),
  ]]);
  const [list, member] = [
    await read("a.zip", large),
    await read("a.zip", large, { member: "sample.fits" }),
  ];
  assert.deepEqual([
    list.header.num_members,
    list.requests,
    member.data.headers.length,
    member.requests,
  ], [3, 2, 5, 3]);
  assert.ok(member.fetched < 200_000);
});
