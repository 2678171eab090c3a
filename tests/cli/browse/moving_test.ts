import assert from "node:assert/strict";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { serverTest, webTest } from "../../support/expect.ts";
import { fitsFile, image, primary } from "../../support/fits_builder.ts";
import { KEY, NO_PREVIEW, Pty } from "../../support/pty.ts";

serverTest("a folder's preview shows its first entries", async ({ server, bucket, sandbox }) => {
  bucket.put("a/one.fits", "12345").put("a/sub/x", "");
  for (let at = 100; at < 400; at++) bucket.put(`b/${at}`, "");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { width: 120 });
  await pty.waitFor(/│ sub\/.*\n.*│ one\.fits +5 B/);
  await pty.press(["j"], /│ 100 .*\n.*│ 101 /);
  // One listing is shown, and the other looks for the marks of a dataset.
  assert.equal(server.log.filter(({ query }) => query.get("prefix") === "b/").length, 2);
});

serverTest("after a small first page, a large folder comes in large pages", async (given) => {
  const { server, bucket, sandbox } = given;
  for (let at = 0; at < 25_000; at++) bucket.put(`f${String(at).padStart(5, "0")}`, "");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], NO_PREVIEW);
  await pty.waitFor("stopped at 20,000");
  const [first, ...rest] = server.log.map(({ query }) => query.get("max-keys"));
  assert.equal(first, "200");
  assert.ok(rest.length < 80 && !rest.includes("200"), `${rest}`);
  await pty.press([KEY.end], "❯ f19999");
  await pty.press(["m"], "/25,000 ");
  await pty.press([KEY.end], /❯ f24999[^]*/);
});

webTest("a web folder that shows nothing is not said to be surely empty", async (given) => {
  await using pty = await Pty.start(given.sandbox, ["browse", `${given.web.url}/none/`]);
  await pty.waitFor("The folder is empty or missing, or the server shows no index page for it.");
});

serverTest("browse takes a glob", async ({ server, sandbox }) => {
  addDemoArchive(server);
  await using pty = await Pty.start(sandbox, ["browse", "s3://demo-archive/jwst/*/*blong_f4*"]);
  await pty.waitFor(/jwst\/\*\/\*blong_f4\* +1\/3\s[^]*❯ jw02731\/jw02731_nrcblong_f444w/);
  await pty.press(["F", "PROGRAM=02739", KEY.enter], "3 files read, 1 matched");
  await pty.press([KEY.enter], "target M 16");
});

serverTest("the filter takes fzf's signs", async ({ bucket, sandbox }) => {
  for (const key of ["a_cal.fits", "a_rate.fits", "b_cal.fits", "ba.fits.gz"]) bucket.put(key, "");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ a_cal");
  const cases = {
    "^b": "b_cal.fits ba.fits.gz",
    "!cal fits$": "a_rate.fits",
    "!^a !gz$": "b_cal.fits",
    "'a.f": "ba.fits.gz",
  };
  pty.send("/");
  for (const [filter, names] of Object.entries(cases)) {
    await pty.press(["\x15", filter], `\n /${filter}`);
    assert.equal(pty.screen.match(/\w+\.fits\S*/g).join(" "), names);
  }
});

serverTest("in a header, g and / reach HDUs that are not loaded", async ({ bucket, sandbox }) => {
  const chips = Array.from(
    { length: 40 },
    (_, at) => image("SCI", [2, 2], { EXTVER: at + 1, CHIP: `chip-${at + 1}.` }),
  );
  bucket.put("m.fits", fitsFile(primary(), ...chips));
  const env = { S3PEEK_FITS_MAX_HDUS: "2" };
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { env });
  const topIs = (start) => () => pty.lines[1].startsWith(start);
  await pty.waitFor("❯ m.fits");
  await pty.press(["p"], "2 HDUs loaded");
  await pty.press(["g", "5", KEY.enter], topIs("HDU 5 "));
  await pty.press(["/chip-17.", KEY.enter], topIs("CHIP    = 'chip-17.'"));
  await pty.press(["g", "sci,38", KEY.enter], topIs("HDU 38 "));
  await pty.press(["g", "ERR", KEY.enter], "Nothing in this file has the number or name ERR.");
  await pty.press(["?"], topIs("In a header"));
  await pty.press(["q"], topIs("HDU 38 "));
});

serverTest("after D, subfolders keep their sizes, with bars", async (given) => {
  const { server, bucket, sandbox } = given;
  bucket.put("a/big/1", "x".repeat(800)).put("a/small/1", "x".repeat(100)).put("b/1", "x");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], NO_PREVIEW);
  await pty.waitFor("❯ a/");
  await pty.press(["D"], /a\/ .*900 B.*\n.*b\/ .* 1 B/);
  server.log = [];
  await pty.press([KEY.enter], /big\/ .*800 B.*\n.*small\/ .*100 B/);
  const [big, small] = pty.lines.filter((line) => / B/.test(line))
    .map((line) => line.match(/█/g)?.length ?? 0);
  assert.ok(big >= 8 && small === 1, pty.screen);
  assert.equal(server.log.length, 1);
});

serverTest("Ctrl-Z gives the shell its terminal, and fg takes it back", async (given) => {
  given.bucket.put("a", "").put("b", "");
  await using pty = await Pty.shell(given.sandbox);
  await pty.press(["s3peek browse s3://b/\r"], "❯ a");
  await pty.press(["\x1a"], "Stopped");
  assert.equal(pty.terminal.buffer.active.type, "normal");
  await pty.press(["echo $((6 * 7))\r"], "42");
  await pty.press(["fg\r"], "❯ a");
  await pty.press(["j"], "❯ b");
  await pty.quitToShell();
});
