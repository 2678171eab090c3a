import assert from "node:assert/strict";
import { parseSearch } from "../../../src/cli/browse/search_query.ts";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { ok, serverTest } from "../../support/expect.ts";
import { fitsFile, primary } from "../../support/fits_builder.ts";
import { KEY, NO_PREVIEW, OVER_SSH, Pty } from "../../support/pty.ts";

const namesOn = (pty) => pty.screen.match(/\S+\.(fits|tif)/g) ?? [];

Deno.test("a typed search stands for the flags of scan", () => {
  const cases = [
    ["A>1 and B=2", "--where A>1 and B=2"],
    ["A=1 or A=2; B='x; y'", "--where A=1 or A=2|--where B='x; y'"],
    ["53.16 -27.78", "--covers 53.16 -27.78"],
    [
      "03:32:38 -27:46:48 30s and A=1",
      "--covers 03:32:38 -27:46:48|--radius 30s|--where A=1",
    ],
    ["bbox 14 45 15 46 and during 2024-03", "--bbox 14 45 15 46|--during 2024-03"],
    ["A=1 --hdu SCI --format all", "--where A=1|--hdu SCI|--format all"],
  ];
  for (const [typed, flags] of cases) {
    assert.equal(parseSearch(typed).flags.map((pair) => pair.join(" ")).join("|"), flags);
  }
  assert.throws(() => parseSearch("FILTER"), /neither a condition nor a position/);
  assert.throws(() => parseSearch("A=1 --limit 3"), /cannot hold a flag/);
  assert.throws(() => parseSearch("1 2 and 3 4"), /only one position/);
});

serverTest("F offers keywords, and its matches work as any objects do", async (given) => {
  const { server, sandbox } = given;
  addDemoArchive(server);
  await using pty = await Pty.start(sandbox, ["browse", "s3://demo-archive/jwst/"], OVER_SSH);
  await pty.waitFor("❯ jw02731/");
  assert.match(pty.lines.at(-1), /F find/);
  await pty.press(["F"], /Keywords of jw02731_nrca1_f090w_cal\.fits[^]*TELESCOP +JWST/);
  await pty.press(["expt"], /❯ EXPTIME +161\.052/);
  await pty.press(["\t", ">800 and @filt\t=F444W"], "Find: EXPTIME>800 and @filter=F444W");
  await pty.press([KEY.enter], "26 files read, 6 matched");
  assert.match(pty.screen, /EXPTIME +@filter\s*\n❯ jw02731\/\S+ .*837\.468 +F444W/);

  await pty.press(["j", "p"], "NRCBLONG");
  await pty.press(["q", " ", " "], "2 marked");
  await pty.press(["s"], "X-Amz-Expires");
  assert.deepEqual(pty.copied.split("\n").map((link) => /[^/]*(?=\?)/.exec(link)[0]), [
    "jw02731_nrcblong_f444w_cal.fits",
    "jw02739_nrcalong_f444w_cal.fits",
  ]);

  await pty.press(["q", "i"], "The same search as a command");
  await pty.press(["c"], "sent to");
  const uris = await ok(sandbox.shell(`${pty.copied} --uris`));
  assert.equal(uris.match(/f444w_cal\.fits\n/g).length, 6);
  await pty.press(
    ["q", KEY.escape],
    () => /6 matched/.test(pty.screen) && !/marked/.test(pty.screen),
  );
  await pty.press([KEY.escape], /❯ jw02731\/ /);
});

serverTest("F takes a position, and the preview shows a match", async ({ server, sandbox }) => {
  addDemoArchive(server);
  const size = { width: 140, height: 40 };
  await using pty = await Pty.start(sandbox, ["browse", "s3://demo-archive/survey/"], size);
  await pty.waitFor("❯ mosaic_0001");
  await pty.press(["F", "54.03 -27.8", KEY.enter], "3 files read, 1 matched");
  await pty.waitFor(/❯ mosaic_0002\.fits .*SCI,66[^]*/);
  await pty.waitFor(/│ .*Deep field 2/);
});

serverTest("F reads the kind of file that the folder holds", async ({ server, sandbox }) => {
  addDemoArchive(server);
  await using pty = await Pty.start(sandbox, ["browse", "s3://demo-archive/scenes/"]);
  await pty.waitFor(".tif");
  await pty.press(["F", "width>0", KEY.enter], /([1-9]\d*) files read, \1 matched/);
  await pty.press(["i"], "--format all");
});

serverTest("matches show as they arrive, and Esc stops the reading", async (given) => {
  const { server, bucket, sandbox } = given;
  for (let at = 1000; at < 3000; at++) bucket.put(`e${at}.fits`, fitsFile(primary({ N: at })));
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("1/2,000 ");
  const gate = Promise.withResolvers();
  server.intercept = ({ key }) => key > "e1009.fits" ? gate.promise : undefined;
  await pty.press(["F", "N>1006", KEY.enter], "Searching… 10 files read, 3 matched");
  assert.deepEqual(namesOn(pty), ["e1007.fits", "e1008.fits", "e1009.fits"]);
  await pty.press(["i"], "3 matched so far");
  await pty.press(["q", KEY.escape], "Stopped early: 10 files read, 3 matched");
  gate.resolve();
  await pty.press(["i"], "The search was stopped, so other files may match too.");
  pty.send("q", "q");
  assert.equal(await pty.exit(), 0);
  assert.ok(server.log.length < 1000, `${server.log.length} requests`);
});

serverTest("a search says what it could not read or parse", async ({ bucket, sandbox }) => {
  bucket.put("a.fits", fitsFile(primary({ N: 1 }))).put("b.fits", "junk");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { width: 99 });
  await pty.waitFor("❯ a.fits");
  await pty.press(["F", "N", KEY.enter], "neither a condition nor a position");
  await pty.press(["=1 or M=2", KEY.enter], /1 matched, 1 unreadable.*press i for/);
  await pty.press(["i"], /No file has.* M\b/);
});

serverTest("browse --index searches without reading a file", async ({ server, sandbox }) => {
  addDemoArchive(server);
  await ok(sandbox.shell("s3peek index s3://demo-archive/jwst/ > jwst.parquet"));
  server.log = [];
  await using pty = await Pty.start(sandbox, ["browse", "--index", "jwst.parquet"], NO_PREVIEW);
  await pty.waitFor("❯ jw02731/");
  await pty.press(["j", KEY.enter], "preview/");
  await pty.press(["F"], /Keywords of jw02739/);
  await pty.press(["FILTER=F277W", KEY.enter], "8 files searched, 2 matched");
  assert.deepEqual(namesOn(pty), [
    "jw02739_nrcalong_f277w_cal.fits",
    "jw02739_nrcblong_f277w_cal.fits",
  ]);
  await pty.press(["i"], /--index\s+jwst\.parquet/);
  assert.deepEqual(server.log.filter(({ key }) => key), []);
});

serverTest("an index of a relative path serves the browser too", async ({ sandbox }) => {
  for (const name of ["a/1", "b/2", "b/3"]) {
    const file = fitsFile(primary({ N: Number(name.at(-1)) }));
    sandbox.write(`night/${name}.fits`, file.read(0, file.size));
  }
  await ok(sandbox.shell("s3peek index night > night.parquet"));
  await using pty = await Pty.start(sandbox, ["browse", "--index", "night.parquet"]);
  await pty.waitFor("❯ a/");
  await pty.press(["F", "N>1", KEY.enter], "3 files searched, 2 matched");
  await pty.press(["p"], /N += +2/);
  await pty.press(["q", KEY.left], "❯ a/");
  await pty.press(["j", KEY.enter], "❯ 2.fits");
  await pty.press(["F", "N<3", KEY.enter], "2 files searched, 1 matched");
});

serverTest("K offers keywords, unless reading is billed", async ({ server, bucket, sandbox }) => {
  const file = fitsFile(primary({ FILTER: "F1W", EXPTIME: 12 }));
  bucket.put("a.fits", file);
  server.bucket("pays", { requesterPays: true }).put("b.fits", file);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ a.fits");
  await pty.press(["K"], /FILTER +F1W/);
  await pty.press(["filt\texpt\t", KEY.enter], /FILTER +EXPTIME[^]*a\.fits.* F1W +12/);

  server.log = [];
  await using billed = await Pty.start(sandbox, ["browse", "s3://pays/", "--requester-pays"]);
  await billed.waitFor("❯ b.fits");
  await billed.press(["F"], /Common fields[^]*@filter/);
  assert.deepEqual(server.log.filter(({ bucket, key }) => bucket === "pays" && key), []);
});
