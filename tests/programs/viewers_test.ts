import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { fixture, utf8Text } from "../support/content.ts";
import { json, serverTest } from "../support/expect.ts";
import { KEY, Pty } from "../support/pty.ts";
import { addPrograms, LACKS_PROGRAMS, SHOWN_BY_DS9 } from "./programs.ts";

serverTest("ds9 shows an object of S3's default type, compressed or not", async (given) => {
  const { bucket, sandbox } = given;
  addPrograms(sandbox);
  const headers = { "content-type": "binary/octet-stream" };
  const file = fixture("sample.fits");
  bucket.put("a [b].fits", file, { headers }).put("c.fits.gz", gzipSync(file), { headers });
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  for (const name of ["a [b].fits", "c.fits.gz"]) {
    await pty.waitFor(`❯ ${name}`);
    await pty.press(["x"], /❯ 1 +ds9/);
    await pty.press([KEY.enter], `ds9: finished with ${name}`);
    const [shown] = (await json(sandbox.run(["peek", SHOWN_BY_DS9, "-o", "json"]))).headers;
    assert.deepEqual([shown.shape, shown.cards.CRVAL1], [[16, 32], 159.2125]);
    Deno.removeSync(`${sandbox.home}/${SHOWN_BY_DS9}`);
    pty.send("j");
  }
}, { ignore: LACKS_PROGRAMS });

// TOPCAT's window fetches from the internet by itself. STILTS reads tables with the same code.
serverTest("x gives TOPCAT links and formats that STILTS can read", async ({ bucket, sandbox }) => {
  const tables = [
    "stars.csv",
    "stars.vot",
    ...["tbl", "mrt", "cat"].map((type) => `awkward/stars.${type}`),
  ];
  for (const path of tables) {
    // STILTS insists on a title, which astropy leaves empty.
    bucket.put(path.replace("awkward/", ""), utf8Text(fixture(path)).replace("Title:", "Title: A"));
  }
  sandbox.write(
    "bin/topcat",
    `#!/bin/sh
    PATH=/usr/bin:/bin
    while [ "$1" = -f ]; do
      stilts tpipe ifmt="$(echo "$2" | sed 's/auto/(auto)/')" in="$3" omode=count >> counts || exit
      shift 3
    done`,
  );
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ stars");
  await pty.press(["a", "x", KEY.enter], /TOPCAT(: finished| failed)/);
  const counts = Deno.readTextFileSync(`${sandbox.home}/counts`);
  assert.equal(counts.match(/rows: [1-9]/g).length, tables.length, pty.screen);
}, { ignore: LACKS_PROGRAMS });
