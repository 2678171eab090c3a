import assert from "node:assert/strict";
import { ok, serverTest } from "../support/expect.ts";
import { ROOT } from "../support/sandbox.ts";
import { observe, RELEASES } from "./observe.ts";
import { RELEASE_0_3 } from "./release_0_3.ts";
import { within } from "./within.ts";

async function assertAsReleased(release) {
  const path = `${import.meta.dirname}/released/${release.version}.json`;
  const released = JSON.parse(Deno.readTextFileSync(path));
  assert.deepEqual(release.lines.filter((line) => !(line in released)), []);
  const now = await observe(release, ROOT);
  for (const [line, then] of Object.entries(released)) {
    assert.deepEqual({ [line]: within(then, now[line]) }, { [line]: then });
  }
}

for (const release of RELEASES) {
  Deno.test(`all that ${release.version} gave to scripts, it still gives`, async () => {
    await assertAsReleased(release);
  });
}

serverTest(
  "an index of version 1 can be updated, which reads only the files whose place it lacks",
  async (given) => {
    const { server, sandbox } = given;
    RELEASE_0_3.fill(server, server, sandbox);
    const search = (of) => sandbox.shell(`s3peek scan ${of} --bbox '-180 -90 180 90' --uris`);
    assert.match(
      (await search("--index index_1.parquet")).stderr,
      /The index is of an earlier kind/,
    );
    sandbox.write(
      "new.parquet",
      (await sandbox.run(["index", "--update", "index_1.parquet"])).bytes,
    );
    const read = server.log.map(({ key }) => key).filter((key) =>
      /\.(fits|asdf|nc|vot)$/.test(key)
    );
    assert.deepEqual([...new Set(read)].sort(), [
      "arrays/cdf5.nc",
      "arrays/v4.nc",
      "cut.fits",
      "sample.asdf",
    ]);
    const tally = (of) => ok(sandbox.shell(`s3peek scan ${of} --format all --tally -o json; true`));
    assert.equal(await tally("--index new.parquet"), await tally("s3://b/"));
    const [updated, live] = [await search("--index new.parquet"), await search("s3://b/")];
    assert.equal(
      updated.stderr.replace(/^The index .*\n/, "").match(/Cannot tell.*/g).join(),
      live.stderr.match(/Cannot tell.*/g).join(),
    );
  },
);

Deno.test("a field may be added, but not changed, dropped or put in a list", () => {
  assert.deepEqual(within({ a: [{ b: 1 }] }, { a: [{ b: 1, c: 2 }], d: 3 }), { a: [{ b: 1 }] });
  for (const now of [{ a: [2] }, {}, { a: [1, 2] }, [{ a: [1] }]]) {
    assert.notDeepEqual(within({ a: [1] }, now), { a: [1] });
  }
});
