import assert from "node:assert/strict";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { serverTest } from "../../support/expect.ts";
import { fitsFile, primary } from "../../support/fits_builder.ts";
import { KEY, NO_PREVIEW, OVER_SSH, Pty } from "../../support/pty.ts";

function addExposures(bucket, count) {
  for (let index = 0; index < count; index++) {
    const cards = { EXPTIME: (index * 37) % count * 10 + 5, FILTER: `F${index}W` };
    bucket.put(`e${String(index).padStart(2, "0")}.fits`, fitsFile(primary(cards)));
  }
}

const objectsRead = (server) => server.log.filter(({ key }) => key).map(({ key }) => key);

serverTest(
  "d counts a folder in the background, and D all",
  async ({ server, bucket, sandbox }) => {
    bucket.put("a/1", "123").put("a/deep/2", "4567").put("b/1", "x".repeat(20)).put("c", "");
    await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
    await pty.waitFor("❯ a/");
    const gate = Promise.withResolvers();
    server.intercept = () => gate.promise;
    await pty.press(["d", "j"], "❯ b/");
    assert.doesNotMatch(pty.screen, /7 B/);
    gate.resolve();
    await pty.waitFor(/ a\/ +7 B/);
    await pty.press(["D"], / b\/ +20 B/);
    await pty.press(["o"], /b\/ +20 B[^]*a\/ +7 B/);
  },
);

serverTest("K fills columns as rows come into view, and sorts by them", async (given) => {
  const { server, bucket, sandbox } = given;
  addExposures(bucket, 60);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], NO_PREVIEW);
  await pty.waitFor("❯ e00");
  await pty.press(["K", "EXPTIME FILTER", KEY.enter], /EXPTIME +FILTER[^]*e01\.fits.* 375 +F1W/);
  assert.ok(objectsRead(server).length <= 24);
  await pty.press([KEY.end], /e59\.fits.* 235 +F59W/);
  await pty.press(["ooo"], "EXPTIME ");
  await pty.waitFor(() => objectsRead(server).length === 60);
  await pty.press([KEY.home], / 5 +F0W.*\n.* 15 +F13W.*\n.* 25 +F26W/);
  assert.equal(objectsRead(server).length, 60);
});

serverTest("a requester-pays bucket is read only where it was asked", async (given) => {
  const { server, sandbox } = given;
  const file = fitsFile(primary({ FILTER: "F1W" }));
  server.bucket("b", { requesterPays: true }).put("a/1.fits", file).put("b/2.fits", file);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/a/", "--requester-pays"], {
    width: 120,
  });
  await pty.waitFor("❯ 1.fits");
  await pty.press(["K", "FILTER", KEY.enter], /1\.fits.* F1W/);
  await pty.press(["h"], "❯ a/");
  await pty.press(["j", KEY.enter], "❯ 2.fits");
  await pty.press(["h"], "❯ b/");
  pty.send("q");
  await pty.exit();
  assert.deepEqual(objectsRead(server), ["a/1.fits"]);
  assert.ok(server.log.every(({ key, query }) => key || query.get("delimiter") === "/"));
});

serverTest("marked objects are copied and shared together", async ({ bucket, sandbox }) => {
  bucket.put("a", "1").put("b", "2").put("c", "3");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], OVER_SSH);
  await pty.waitFor("❯ a");
  await pty.press([" j "], "2 marked");
  await pty.press(["c"], "sent to");
  assert.equal(pty.copied, "s3://b/a\ns3://b/c");
  await pty.press(["s"], "X-Amz-Expires");
  const texts = pty.copied.split("\n").map(async (link) => (await fetch(link)).text());
  assert.deepEqual(await Promise.all(texts), ["1", "3"]);
  await pty.press(["q", "a"], "3 marked");
  await pty.press([KEY.escape], () => !pty.screen.includes("marked"));
});

serverTest("the wheel moves the cursor, and the mouse is given back", async (given) => {
  addExposures(given.bucket, 9);
  await using pty = await Pty.start(given.sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ e00");
  await pty.press(["\x1b[<65;5;5M", "\x1b[<2;5;5M\x1b[<2;5;5m", "\x1b[<65;5;5M"], "❯ e06");
  await pty.press(["\x1b[<64;5;5M"], "❯ e03");
  pty.send("q");
  await pty.exit();
  assert.ok(pty.raw.lastIndexOf("\x1b[?1000l") > pty.raw.lastIndexOf("\x1b[?1000h"));
});

serverTest("a short link's QR code fits 80 × 24", async ({ server, sandbox }) => {
  server.bucket("open", { isPublic: true }).put("a.fits", "");
  await using pty = await Pty.start(sandbox, ["browse", "s3://open/", "--no-sign-request"]);
  await pty.waitFor("❯ a.fits");
  await pty.press(["s"], "http://");
  await pty.press(["r"], /([█▀▄ ]{29,}\s*\n){15}/);
});

serverTest("f gives a Firefly link, or says what is missing", async ({ bucket, sandbox }) => {
  addExposures(bucket, 1);
  for (
    const [url, shown] of [[undefined, "S3PEEK_FIREFLY_URL"], [
      "https://example.org/v",
      "api=image",
    ]]
  ) {
    const env = { SSH_TTY: "1", S3PEEK_FIREFLY_URL: url };
    await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { env });
    await pty.waitFor("❯ e00");
    await pty.press(["f"], shown);
  }
});

serverTest("datasets and array files are previewed, and Enter opens a folder", async (given) => {
  addDemoArchive(given.server);
  await using pty = await Pty.start(given.sandbox, ["s3://demo-archive/catalogs/"], { width: 140 });
  await pty.waitFor(/│ .*HATS[^]*│ ra .* deg/);
  await pty.press(["p"], /\nra .* deg/);
  await pty.press(["q", KEY.enter], "partition_info.csv");
  await pty.press(["g", "/climate/", KEY.enter], /❯ tas\.zarr\/[^]*│ .*Zarr[^]*│ .*tas .*float32/);
  await pty.press(["j"], /│ .*NetCDF-4[^]*│ .*tas .*float32/);
});
