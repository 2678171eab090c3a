import assert from "node:assert/strict";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { serverTest } from "../../support/expect.ts";
import { fitsFile, image, mosaic, primary } from "../../support/fits_builder.ts";
import { KEY, Pty } from "../../support/pty.ts";

const mouse = (button, column, row) =>
  `\x1b[<${button};${column};${row}M${button === 0 ? `\x1b[<0;${column};${row}m` : ""}`;
const addFrames = (bucket, count) => {
  for (let at = 10; at < 10 + count; at++) {
    const extensions = Array.from({ length: 9 }, (_, number) => image(`EXT${number}`, [4, 4]));
    bucket.put(`f${at}.fits`, fitsFile(primary({ FILTER: at % 2 ? "r" : "g" }), ...extensions));
  }
};

serverTest("S shows the summary of the folder, and Enter on a match its HDU", async (given) => {
  addDemoArchive(given.server);
  await using pty = await Pty.start(given.sandbox, ["browse", "s3://demo-archive/survey/"]);
  await pty.waitFor("❯ mosaic_0001");
  await pty.press(["S"], /survey\/ · 3 objects[^]*WIDECAM[^]*every day, no gaps/);
  await pty.press(["G"], "RA and Dec in degrees");
  const screen = await pty.press(["q", "F", "53.16 -27.78", KEY.enter], /3 files read/);
  const [, index, label] = /❯ mosaic\S+ +(\d+) (SCI,\d+)/.exec(screen);
  await pty.press([KEY.enter], () => pty.lines[1].trim() === `HDU ${index}  ${label}`);
});

serverTest(
  "F offers the common fields, the main format's keywords and earlier searches",
  async (given) => {
    const { bucket, sandbox } = given;
    bucket.put("a.json", '{"sidecar": 1}').put("b.json", "{}").put("c.json", "{}");
    bucket.put("cut.fits", "SIMPLE  = cut").put("m.fits", mosaic({ FILTER: "g" }));
    await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
    await pty.waitFor("❯ a.json");
    await pty.press([KEY.end], "❯ m.fits");
    await pty.press(["F"], /❯ @\w+[^]*SIMPLE/);
    await pty.press(["FILTER=g", KEY.enter], /❯ m\.fits.*\n +cut\.fits +error[^]*1 unreadable/);
    await pty.press(["F", "\x15", "FILTER=z", KEY.enter], /find FILTER=z[^]*0 matched/);
    await pty.waitFor(() => !pty.screen.includes("Searching"));
    await pty.press([KEY.escape], "a.json");
    await pty.press(["F", KEY.up], "Find: FILTER=z");
    await pty.press([KEY.up, KEY.up], "Find: FILTER=g");
    await pty.press([KEY.down, KEY.down], /Find: ▏/);
  },
);

serverTest(
  "at 80 columns the preview is below the list, and scrolls",
  async ({ bucket, sandbox }) => {
    addFrames(bucket, 40);
    bucket.put("a.json", '{"sidecar": 1}');
    await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
    await pty.waitFor("❯ a.json");
    assert.doesNotMatch(await pty.press(["F"], "Keywords of f10.fits"), /sidecar/);
    await pty.press([KEY.escape], "❯ a.json");
    assert.doesNotMatch(await pty.press([KEY.down], /───\n[^]*PRIMARY[^]*more lines/), /EXT8/);
    await pty.press(["]", "]"], /❯ f10[^]*EXT8/);
    await pty.press([mouse(64, 5, 20), mouse(64, 5, 20)], /❯ f10[^]*filter g/);
    await pty.press(["\x06"], "❯ f22");
    await pty.press(["\x15"], "❯ f16");
    await pty.press(["\x04", "\x02"], "❯ f10");
    await pty.press([mouse(0, 9, 6)], "❯ f13");
    await pty.press([mouse(0, 9, 6)], /f13\.fits FITS/);
    const help = await pty.press(["q", "?"], "In a folder");
    for (const key of ["h", "l", "G", "S"]) {
      assert.match(
        help,
        new RegExp(`\n  (\\S+ +)*${key} {2,}[a-z]`),
      );
    }
  },
);

serverTest("a light terminal gets the light colours, unless the theme is set", async (given) => {
  const [DARK, LIGHT] = ["48;5;237", "48;5;254"];
  addFrames(given.bucket, 2);
  const start = (env) => Pty.start(given.sandbox, ["browse", "s3://b/"], { env });
  await using asked = await start({});
  await asked.waitFor("❯ f10");
  assert.ok(asked.raw.includes("\x1b]11;?") && asked.raw.includes(DARK));
  await asked.press(["\x1b]11;rgb:fdfd/f6f6/e3e3\x1b\\"], () => asked.raw.includes(LIGHT));
  assert.match(asked.screen, /❯ f10/);
  for (const [S3PEEK_THEME, wanted] of [["", LIGHT], ["dark", DARK]]) {
    await using pty = await start({ COLORFGBG: "0;15", S3PEEK_THEME });
    await pty.waitFor("❯ f10");
    assert.ok(pty.raw.includes(wanted));
  }
});

serverTest("only a signed link says how long it lasts", async ({ server, sandbox }) => {
  server.bucket("open", { isPublic: true }).put("a.fits", "");
  for (const flags of [[], ["--no-sign-request"]]) {
    await using pty = await Pty.start(sandbox, ["browse", "s3://open/", ...flags]);
    await pty.waitFor("❯ a.fits");
    assert.equal(/for 1d/.test(await pty.press(["s"], "http://")), flags.length === 0);
  }
});

serverTest("a program that failed to start does not keep q from quitting", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a.fits", "").put("b.fits", "");
  // The first process is still running when the second is refused, since its file exists.
  sandbox.write("b.fits", "");
  sandbox.configure('[open]\nslow = ["/bin/sh", "-c", "cat >/dev/null; sleep 20", "{name}"]\n');
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], {
    env: { PATH: "/usr/bin:/bin" },
  });
  await pty.waitFor("❯ a.fits");
  const [, number] = /(\d) +slow/.exec(await pty.press(["a", "x"], "slow"));
  await pty.press([number], () => pty.raw.includes("slow failed"));
  await pty.press(["q"], () => pty.terminal.buffer.active.type === "normal");
  assert.equal(await pty.exit(), 0);
});
