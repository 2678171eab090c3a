import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bytesOf, fixture, latin1, utf8Text } from "../../support/content.ts";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { fails, json, ok, serverTest } from "../../support/expect.ts";
import { cardImages, fitsFile, image, primary } from "../../support/fits_builder.ts";

const BLOCK = 2880;
const cardsOf = (bytes) => utf8Text(bytes).match(/.{80}/g).map((card) => card.trimEnd());

serverTest("one detector of a 7 GB mosaic costs little more than its 17 MB", async (given) => {
  const { server, sandbox } = given;
  addDemoArchive(server);
  const uri = "s3://demo-archive/survey/mosaic_0001.fits";
  await ok(sandbox.shell(`s3peek cat '${uri}[SCI,65]' > chip.fits`));
  const fetched = server.log.reduce((sum, { bytes }) => sum + bytes, 0);
  assert.ok(fetched < 20e6 && server.log.length < 400, `${fetched} B, ${server.log.length}`);
  const { headers } = await json(sandbox.run(["peek", "chip.fits", "--all", "-o", "json"]));
  assert.deepEqual(
    headers.map(({ cards }) => [cards.OBJECT, cards.EXTNAME, cards.EXTVER]),
    [["Deep field 1", undefined, undefined], [undefined, "SCI", 65]],
  );
  const dataBlocks = Math.ceil(2048 * 2066 * 4 / BLOCK);
  assert.equal(Deno.statSync(`${sandbox.home}/chip.fits`).size, (2 + dataBlocks) * BLOCK);
});

serverTest("an HDU is copied as it is stored, from a compressed file too", async (given) => {
  const { bucket, sandbox } = given;
  const whole = fixture("sample.fits");
  bucket.put("a.fits", whole).put("a.fits.gz", gzipSync(whole));
  // The tile-compressed DQ follows a primary HDU of one block and an image of two.
  const expected = bytesOf(whole.subarray(0, BLOCK), whole.subarray(3 * BLOCK, 5 * BLOCK));
  for (const args of [["a.fits[DQ]"], ["a.fits", "--hdu", "2"], ["a.fits.gz[dq]"]]) {
    const { bytes, stderr } = await sandbox.run(["cat", `s3://b/${args[0]}`, ...args.slice(1)]);
    assert.deepEqual([bytes, stderr], [expected, ""], args.join(" "));
  }
});

serverTest("the primary header is made true of the new file", async ({ bucket, sandbox }) => {
  const cards = { SIMPLE: true, BITPIX: 16, NAXIS: 1, NAXIS1: 5, NEXTEND: 2, CHECKSUM: "x" };
  const first = { cards: cardImages({ ...cards, OBJECT: "M 1" }), dataSize: 10 };
  bucket.put("a.fits", fitsFile(first, image("A", [2]), image("B", [2], { CPDIS1: "LOOKUP" })));
  const { bytes, stderr } = await sandbox.run(["cat", "s3://b/a.fits[B]"]);
  assert.deepEqual(
    cardsOf(bytes.subarray(0, BLOCK)).filter(Boolean).map((card) => card.replace(/ +/g, "")),
    ["SIMPLE=T", "BITPIX=16", "NAXIS=0", "EXTEND=T", "NEXTEND=1", "OBJECT='M1'", "END"],
  );
  assert.equal(bytes.length, 3 * BLOCK);
  assert.match(stderr, /lookup tables in other HDUs, which are not in the output/);
  const alone = (await sandbox.run(["cat", "s3://b/a.fits[0]"])).bytes;
  assert.deepEqual([alone.length, cardsOf(alone)[4]], [2 * BLOCK, `NEXTEND = ${"0".padStart(20)}`]);
});

serverTest("an HDU that cannot be given prints nothing, and says why", async (given) => {
  const { bucket, sandbox } = given;
  const whole = bytesOf(fitsFile(primary(), image("SCI", [2000])));
  bucket.put("a.fits", whole).put("cut.fits", whole.subarray(0, 3 * BLOCK)).put("t.txt", "text");
  const cases = [
    ["a.fits[ERR]", /no HDU/i, /SCI/, 1],
    ["cut.fits[1]", /Could not parse/, /HDU 1/, 3],
    ["t.txt[1]", /not a FITS file/, /^$/, 1],
    ["*.fits --hdu 1", /only one object/, /once for each/, 1],
    ["a.fits[1] --head 9", /cannot be combined/, /-o cards/, 1],
  ];
  for (const [line, ...failure] of cases) {
    const { stdout } = await fails(sandbox.run(`cat s3://b/${line}`.split(" ")), ...failure);
    assert.equal(stdout, "", line);
  }
});

serverTest("peek -o cards prints the stored cards, 80 characters a line", async (given) => {
  const { bucket, sandbox } = given;
  const whole = fixture("sample.fits");
  const odd = bytesOf(fitsFile(primary({}, "COMMENT ~[2J")));
  odd.set(latin1("\x1b"), odd.indexOf("~".charCodeAt(0)));
  bucket.put("a.fits", whole).put("odd.fits", odd).put("a.json", "{}");
  const cards = async (key, ...args) =>
    (await ok(sandbox.run(["peek", `s3://b/${key}`, "-o", "cards", ...args]))).split("\n");
  const lines = await cards("a.fits[0]");
  assert.deepEqual(new Set(lines.map(({ length }) => length)), new Set([80, 0]));
  assert.equal(lines.join("").padEnd(BLOCK), utf8Text(whole.subarray(0, BLOCK)));
  assert.deepEqual(
    (await cards("a.fits[0]", "-k", "TITLE")).map((line) => line.slice(0, 8).trim()),
    ["TITLE", "CONTINUE", "CONTINUE", "CONTINUE", "END", ""],
  );
  assert.equal((await cards("a.fits")).filter((line) => line.startsWith("END ")).length, 5);
  assert.match((await cards("odd.fits")).join(""), /COMMENT \?\[2J/);
  await fails(sandbox.run(["peek", "s3://b/a.json", "-o", "cards"]), /FITS/, /-o/);
});
