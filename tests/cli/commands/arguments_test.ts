import assert from "node:assert/strict";
import { fails, json, ok, serverTest } from "../../support/expect.ts";
import { fitsFile, primary } from "../../support/fits_builder.ts";

serverTest(
  "an option's value is never taken for a command, or respelled",
  async ({ bucket, sandbox }) => {
    bucket.put("d/a.fits", fitsFile(primary({ PEEK: 1, "-R": 2, "--EXT": 3 })));
    const profiles = ["s3", "list", "ls", "-lh", "a.b"];
    sandbox.write(
      ".aws/credentials",
      profiles.map((name) => `[${name}]\naws_access_key_id = K\naws_secret_access_key = s\n`).join(
        "",
      ),
    );
    const run = (line) => sandbox.run(line.split(" "));
    for (
      const line of [
        "--profile s3 --region us-east-1 s3 ls",
        "--profile list list",
        "--profile ls s3 list",
        "--profile a.b ls",
        "--profile -lh ls",
        "ls --profile -lh -lh",
      ]
    ) assert.equal(await ok(run(`${line} s3://b/d/ --uris`)), "s3://b/d/a.fits\n", line);

    const [row] = await json(run("scan s3://b/d/ -r -k -r --keyword --ext -o json"));
    assert.deepEqual(row.values, { "-r": 2, "--ext": 3 });
    const { headers } = await json(run("-k peek -o json s3://b/d/a.fits"));
    assert.deepEqual(headers[0].cards, { PEEK: 1 });
    await fails(run("ls s3://b/d/ --since -t"), "Invalid value for --since", /It is "-t"/);
    assert.match(await ok(run("help --profile list search")), /^Usage: s3peek scan/);
  },
);

serverTest("joined flags may end in one that has a value", async ({ bucket, sandbox }) => {
  bucket.put("d/e/a", "abc");
  const run = (line) => json(sandbox.run(line.split(" ")));
  for (const flags of ["-lha1 -o json", "-lho json", "-lojson"]) {
    assert.equal((await run(`ls ${flags} s3://b/d/`))[0].key, "d/e/", flags);
  }
  for (const flags of ["-hd0", "-hd 0", "--max-depth=0"]) {
    assert.deepEqual((await run(`du ${flags} s3://b/d/ -o json`)).children, [], flags);
  }
});
