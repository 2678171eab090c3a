import assert from "node:assert/strict";
import { fixture } from "../../support/content.ts";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { serverTest } from "../../support/expect.ts";
import { KEY, NO_PREVIEW, Pty } from "../../support/pty.ts";
import { ROOT } from "../../support/sandbox.ts";

serverTest("descend, filter, peek, share, go up and quit", async ({ server, sandbox }) => {
  addDemoArchive(server);
  await using pty = await Pty.start(sandbox, ["s3://demo-archive/jwst"], {
    ...NO_PREVIEW,
    env: { SSH_TTY: "1" },
  });
  await pty.waitFor("❯ jw02731/");
  assert.equal(pty.terminal.buffer.active.type, "alternate");
  assert.match(
    await pty.press([KEY.down, KEY.enter], "preview/"),
    /^\n s3:\/\/demo-archive\/jwst\/jw02739\/ +1\/9/,
  );
  assert.match(
    await pty.press(["/BLONG444"], "1/1 of 9"),
    /❯ jw02739_nrcblong_f444w_cal\.fits +112\.0 MiB +2026-08-14 17:52 +fits/,
  );
  await pty.press([KEY.enter], "JWST · NIRCAM · target M 16 · filter F444W");
  await pty.press(["/bunit", KEY.enter, "n"], /\nBUNIT += 'MJy\/sr'\s*\n\s*\nHDU 3/);

  const link = /http\S+/.exec(await pty.press(["s"], /The link ends .* UTC\.\s+It was sent/))[0];
  assert.equal(await (await fetch(link, { headers: { range: "bytes=0-5" } })).text(), "SIMPLE");
  assert.ok(pty.raw.includes(`\x1b]52;c;${btoa(link)}\x07`));
  await pty.press(["e"], "X-Amz-Expires=259200");
  await pty.press(["r"], "The QR code needs a window of");
  await pty.resize(90, 48);
  await pty.waitFor(/([█▀▄ ]{60,}\s*\n){20}/);
  await pty.resize(80, NO_PREVIEW.height);
  await pty.press(["q"], /\nBUNIT += 'MJy/);
  await pty.press(["c"], "cal.fits was sent");
  await pty.press(["q"], "1/1 of 9");

  server.log = [];
  await pty.press([KEY.backspace], "❯ jw02739/");
  assert.equal(server.log.length, 0);
  await pty.press([KEY.left], "❯ jwst/");
  await pty.press([KEY.left], /❯ demo-archive\/ .* bucket/);
  await pty.resize(80, 24);
  await pty.press(["?"], "go to a prefix or URI");
  await pty.press([KEY.escape], "❯ demo-archive/");
  pty.send("q");
  assert.equal(await pty.exit(), 0);
});

serverTest("the pager steps through HDUs past the cap", async ({ server, sandbox }) => {
  addDemoArchive(server);
  await using pty = await Pty.start(sandbox, ["browse", "s3://demo-archive/survey/"], {
    env: { S3PEEK_FITS_MAX_HDUS: "2" },
  });
  await pty.waitFor("mosaic_0001");
  await pty.press(["p"], "2 HDUs loaded");
  await pty.press(["]]]"], () => pty.lines[1].startsWith("HDU 2  RMS"));
  await pty.press(["["], () => pty.lines[1].startsWith("HDU 1  SCI"));
});

serverTest(
  "the pane previews each format from 100 columns up, and follows a resize",
  async ({ server, bucket, sandbox }) => {
    for (const format of ["asdf", "fits", "json", "parquet"]) {
      bucket.put(
        `a.${format}`,
        fixture(`sample.${format}`),
      );
    }
    bucket.put("b.txt", "first\tline\nsecond").put("c.fits", "junk");
    await using pty = await Pty.start(sandbox, ["browse", "s3://b"], { width: 120, height: 30 });
    await pty.waitFor(/│ .*detector WFI01/);
    for (
      const shown of [
        /│ 1 +SCI +32 × 16/,
        /│ asn_type/,
        /│ ra +DOUBLE/,
        /│ first +line/,
        /│ Could not parse/,
      ]
    ) await pty.press(["j"], shown);
    server.log = [];
    await pty.press(["k"], /│ second/);
    assert.equal(server.log.length, 0);
    await pty.press([KEY.enter], /Content type[^]*first +line/);
    await pty.resize(40, 10);
    await pty.press(
      ["q"],
      () => /^❯ b\.txt +17 B ?$/.test(pty.lines[5]) && pty.lines[9].includes("? help"),
    );
    assert.doesNotMatch(pty.screen, /│/);
  },
);

serverTest(
  "the first page shows after one request, keys never wait, and leaving cancels",
  async ({ server, bucket, sandbox }) => {
    for (let index = 100; index < 200; index++) bucket.put(`d/k${index}`, "");
    server.intercept = ({ query }) => query.has("continuation-token") ? "silence" : undefined;
    await using pty = await Pty.start(sandbox, ["browse", "s3://b/d", "--page-size", "5"], {
      ...NO_PREVIEW,
      env: { S3PEEK_STALL_TIMEOUT: "600" },
    });
    await pty.waitFor(/1\/5\+[^]*Loading… 5 so far/);
    await pty.press([KEY.end], "❯ k104");
    await pty.waitFor(() => server.log.length === 2);
    await pty.press(["g", "k177", KEY.enter], /d\/k177\* +1\/1[^]*❯ k177/);
    await pty.waitFor(() => server.log[1].endedAt);
  },
);

serverTest(
  "a page shows even while the one after it hangs",
  async ({ server, bucket, sandbox }) => {
    for (let index = 100; index < 200; index++) bucket.put(`k${index}`, "");
    server.intercept = () => server.log.length > 3 ? "silence" : undefined;
    await using pty = await Pty.start(
      sandbox,
      ["browse", "s3://b", "--page-size", "5"],
      NO_PREVIEW,
    );
    await pty.waitFor("15 so far");
    await pty.waitFor("k114");
  },
);

serverTest("errors are messages, and odd names stay text", async ({ server, sandbox }) => {
  server.bucket("b", { denies: (_, key) => key === "closed/" }).put("closed/a", "").put(
    "cut.fits",
    "junk",
  )
    .put("e\x1b]0;owned\x07\x1b[2J", "").put("星の写真.txt", "");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { env: { NO_COLOR: "1" } });
  await pty.waitFor("e\\x1b]0;owned\\x07\\x1b[2J");
  assert.ok(!pty.raw.includes("\x1b]0;") && !pty.raw.includes("\x1b[38"));
  const sizeEnds = [3, 4, 5].map((row) =>
    pty.terminal.buffer.active.getLine(row).getCell(51).getChars()
  );
  assert.deepEqual(sizeEnds, ["B", "B", "B"]);
  await pty.press([KEY.enter], "insufficient permissions");
  await pty.press([KEY.backspace, KEY.down, KEY.enter], /❯ cut\.fits[^]*Could not parse header/);
  pty.send("q");
  assert.equal(await pty.exit(), 0);
});

serverTest(
  "a refused bucket list leaves the buckets that the settings name",
  async ({ server, sandbox }) => {
    server.bucket("open", { isPublic: true }).put("inside", "");
    sandbox.configure("[buckets.open]\nanonymous = true");
    await using pty = await Pty.start(sandbox, ["browse", "--no-sign-request"]);
    await pty.waitFor(/❯ open\/[^]*bucket list is\s+denied/);
    await pty.press([KEY.enter], "❯ inside");
  },
);

serverTest("a local folder is browsed", async ({ sandbox }) => {
  sandbox.write("d/a.json", '{"key": 1}');
  await using pty = await Pty.start(sandbox, ["d"]);
  await pty.waitFor("❯ a.json");
  await pty.press(["s"], "Only objects on S3 can be shared");
  await pty.press(["h"], "❯ d/");
});

serverTest(
  "the terminal is restored after q, Ctrl-C, SIGTERM and a crash",
  async ({ bucket, sandbox }) => {
    bucket.put("a", "");
    const crash = sandbox.write(
      "crash.js",
      'Deno.addSignalListener("SIGUSR2", () => { throw new Error("boom"); });',
    );
    const program = sandbox.write(
      "bin/crashing",
      `#!/bin/sh\nexec '${Deno.execPath()}' run -q -P --preload ${crash} '${ROOT}/src/main.ts' "$@"`,
    );
    const ends = [[(pty) => pty.send("q"), 0], [(pty) => pty.send(KEY.ctrlC), 0], [
      (pty) => pty.kill("SIGTERM"),
      143,
    ], [(pty) => pty.kill("SIGUSR2"), 1]];
    for (const [end, code] of ends) {
      await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { program });
      await pty.waitFor("❯ a");
      assert.match(await pty.stty("-a"), /-icanon/);
      end(pty);
      assert.equal(await pty.exit(), code);
      assert.doesNotMatch(await pty.stty("-a"), /-icanon|-echo /);
      assert.equal(pty.terminal.buffer.active.type, "normal");
      assert.ok(pty.raw.lastIndexOf("\x1b[?25h") > pty.raw.lastIndexOf("\x1b[?25l"));
      assert.equal(pty.screen.includes("Unexpected error: boom"), code === 1);
    }
  },
);
