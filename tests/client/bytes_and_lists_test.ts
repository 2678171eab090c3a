import assert from "node:assert/strict";
import { collect } from "../../src/base/bytes.ts";
import { connect } from "../../src/mod.ts";
import { json, ok } from "../support/expect.ts";
import { clientTest, DEMO, MOSAIC } from "../support/library.ts";

const all = (items) => Array.fromAsync(items);
const flagsOf = (options) =>
  Object.entries(options).flatMap(([name, value]) => [
    `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`,
    ...value === true ? [] : [String(value)],
  ]);

clientTest("cat gives the bytes that the command prints", async ({ client, sandbox }) => {
  const cases = [
    [[`${DEMO}README.txt`], {}],
    [[`${DEMO}roman/*.asdf`, `${DEMO}README.txt`], { head: 9 }],
    [[MOSAIC], { tail: "1K" }],
    [[MOSAIC], { range: "80-159" }],
    [[MOSAIC], { hdu: 0 }],
    [[`${MOSAIC}[SCI,2]`], {}],
  ];
  for (const [locations, options] of cases) {
    const { bytes } = await sandbox.run(["cat", ...locations, ...flagsOf(options)]);
    assert.ok(bytes.length > 0);
    assert.equal(Buffer.compare(await collect(client.cat(locations, options)), bytes), 0);
  }
  const wrong = {
    "An HDU cannot be combined with head, tail or range": { hdu: 1, head: 1 },
    "Give only one of head, tail or range": { head: 1, tail: 1 },
    "Invalid value for range": { range: "9-1" },
    "The range starts past the end of the object": { range: "99999999999-" },
  };
  for (const [message, options] of Object.entries(wrong)) {
    await assert.rejects(collect(client.cat(MOSAIC, options)), { kind: "usage", message });
  }
});

clientTest("leaving cat early stops the download", async ({ client, server }) => {
  for await (const _ of client.cat(MOSAIC)) break;
  await client.stat(MOSAIC);
  while (!server.log[0].endedAt) await new Promise((resolve) => setTimeout(resolve, 10));
  assert.ok(server.bytesSent < 1e9);
});

clientTest("peek takes globs and several objects", async ({ client, sandbox, warnings }) => {
  const glob = `${DEMO}jwst/*/*_cal.fits[SCI]`;
  const matches = await client.peek(glob, { glob: true, keywords: ["CRVAL*"] });
  assert.ok(matches.length > 2);
  assert.deepEqual(matches, await json(sandbox.run(["peek", glob, "-k", "CRVAL*", "-o", "json"])));
  await assert.rejects(client.peek(glob), { kind: "not-found", detail: /set the option glob/ });

  const several = await client.peek([`${DEMO}none.fits`, `${DEMO}catalogs/stars.c*`]);
  assert.deepEqual(several.map(({ format, error_kind }) => [format, error_kind]), [
    [null, "not-found"],
    ["csv", undefined],
  ]);
  assert.match(warnings.at(-1).message, /^s3:\S+none\.fits: Object not found/);
});

clientTest("ls filters and sorts as the command does", async ({ client, bucket, sandbox }) => {
  for (const [at, size] of [3000, 1000, 4000, 2000].entries()) {
    bucket.put(`${at}`, "x".repeat(size), { modified: `2026-01-0${at + 1}T12:00:00.000Z` });
  }
  const cases = [
    [{ sort: "size", reverse: true }, "2031"],
    [{ minSize: "1.5K", maxSize: 3000 }, "03"],
    [{ since: "2026-01-02", until: "2026-01-03" }, "12"],
  ];
  const keysOf = (entries) => entries.map(({ key }) => key).join("");
  for (const [options, keys] of cases) {
    const entries = await all(client.ls("s3://b/", options));
    assert.equal(keysOf(entries), keys);
    assert.deepEqual(
      entries,
      await json(sandbox.run(["ls", "s3://b/", ...flagsOf(options), "-o", "json"])),
    );
  }
  assert.equal(keysOf(await all(client.list("s3://b/", { since: new Date("2026-01-04") }))), "3");
  await assert.rejects(all(client.ls("s3://b/", { sort: "age" })), {
    message: "Invalid value for sort",
  });
});

clientTest("firefly gives the link that the command prints", async ({ client, sandbox }) => {
  const options = { server: "https://viewer.example/firefly", expires: "2h", title: "A & B" };
  const { url, expires_at } = await client.firefly(MOSAIC, options);
  const printed = await ok(
    sandbox.run(["firefly", MOSAIC, ...flagsOf(options), "--no-open-browser"]),
  );
  const timeless = (link) => link.trim().replace(/(Date|Signature)%3D\w+/g, "");
  assert.equal(timeless(url), timeless(printed));
  assert.match(url, /Expires%3D7200.*&title=A%20%26%20B$/);
  assert.match(expires_at, /^20.*Z$/);
  await assert.rejects(client.firefly(MOSAIC), { hint: { kind: "set-firefly-server" } });
});

clientTest("an unknown option gives a warning, and has no effect", async (given) => {
  const { client, sandbox, warnings } = given;
  const folder = `${DEMO}roman/`;
  const rows = await all(client.scan(folder, { filter: ["A=1"], unset: undefined }));
  assert.deepEqual(rows, await all(client.scan(folder)));
  const options = { keywords: ["@filter"] };
  assert.deepEqual(
    await client.tally(folder, { ...options, sort: "NONE" }),
    await client.tally(folder, options),
  );
  await all(client.ls(folder, { recurse: true }));
  await client.stat(MOSAIC, { hdu: 1 });
  const onWarning = (message) => warnings.push({ message });
  await (await connect({ env: sandbox.env, endpoint: "x", onWarning })).close();
  assert.deepEqual(warnings.map(({ message }) => message.replace(/,.*/, "")), [
    "scan has no option filter",
    "tally has no option sort",
    "ls has no option recurse",
    "stat has no option hdu",
    "connect has no option endpoint",
  ]);
  assert.match(warnings[0].message, /so it is ignored\. It takes .*where/);
});
