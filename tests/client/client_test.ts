import assert from "node:assert/strict";
import * as api from "../../src/mod.ts";
import { fixture } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import { ok, serverTest } from "../support/expect.ts";
import { clientTest, DEMO, MOSAIC } from "../support/library.ts";
import { runScript } from "../support/script.ts";

const { connect, S3PeekError } = api;
const all = (items) => Array.fromAsync(items);

Deno.test("the library exports connect and its error class", () => {
  assert.deepEqual(Object.keys(api).sort(), ["S3PeekError", "connect"]);
});

clientTest("each call returns what its command prints as JSON", async ({ client, sandbox }) => {
  const exactly = (_, value, { source }) => /^-?\d{17,}$/.test(source) ? BigInt(source) : value;
  const printed = async (...args) =>
    JSON.parse(await ok(sandbox.run([...args, "-o", "json"])), exactly);
  const keys = [
    "roman/r0000101_wfi01_f158_cal.asdf",
    "jwst/jw02731/jw02731_image3_asn.json",
    "climate/tas.nc",
    "climate/tas.zarr",
    "catalogs/hats/",
    "catalogs/stars.csv",
  ];
  for (const uri of [...keys.map((key) => DEMO + key), `${MOSAIC}[SCI,2]`]) {
    assert.deepEqual(await client.peek(uri), await printed("peek", uri));
  }
  assert.deepEqual(
    await client.peek(MOSAIC, { hdu: 1, keywords: ["CR*"] }),
    await printed("peek", MOSAIC, "-e", "1", "-k", "CR*"),
  );
  assert.deepEqual(await all(client.list()), await printed("ls"));
  assert.deepEqual(
    await all(client.list(`${DEMO}**/*.asdf`)),
    await printed("ls", `${DEMO}**/*.asdf`),
  );
  assert.deepEqual(await client.du(DEMO, { depth: 2 }), await printed("du", DEMO, "--depth", "2"));
  assert.deepEqual(await client.stat(MOSAIC), await printed("stat", MOSAIC));
  const rows = await all(
    client.scan(`${DEMO}jwst/`, {
      keywords: ["FILTER"],
      where: ["EXPTIME>500"],
      covers: "53.16 -27.78",
    }),
  );
  assert.equal(rows.length, 2);
  assert.deepEqual(
    rows,
    await printed(
      "scan",
      `${DEMO}jwst/`,
      "-k",
      "FILTER",
      "--where",
      "EXPTIME>500",
      "--covers",
      "53.16 -27.78",
    ),
  );
});

clientTest("a link works, and says when it ends", async ({ client }) => {
  const { url, expires_at } = await client.share(`${DEMO}README.txt`, { expires: "6h" });
  assert.match(await (await fetch(url)).text(), /^The s3peek demo archive/);
  const signed = new URL(url).searchParams.get("X-Amz-Date").replace(
    /(....)(..)(..T..)(..)/,
    "$1-$2-$3:$4:",
  );
  assert.equal(Date.parse(expires_at) - Date.parse(signed), 6 * 3_600_000);
});

clientTest("big integers stay exact, and NaN is as JSON prints it", async ({ client, bucket }) => {
  bucket.put("a.json", '{"id": 9007199254740993, "x": NaN, "__proto__": 1}');
  const { headers: [{ values }] } = await client.peek("s3://b/a.json", { keywords: ["*"] });
  assert.deepEqual(Object.entries(values), [["id", 9007199254740993n], ["x", "NaN"], [
    "__proto__",
    1,
  ]]);
});

clientTest("notes go to onWarning as text and data, and name no flag", async (given) => {
  const { client, bucket, warnings } = given;
  assert.deepEqual((await client.peek(MOSAIC)).omitted, ["Only the first 10 HDUs are shown."]);
  await all(client.scan(`${DEMO}climate/`, { formats: ["fits"] }));
  bucket.put("cut.fits", fixture("sample.fits").subarray(0, 3000));
  const own = [];
  const { headers, error } = await client.peek("s3://b/cut.fits", {
    onWarning: (text) => own.push(text),
  });
  assert.deepEqual([headers.length, own], [1, [error]]);
  assert.deepEqual(warnings.map(({ hint }) => hint), [undefined, {
    kind: "include-formats",
    formats: ["netcdf", "zarr"],
  }]);
  await client.peek(`${DEMO}catalogs/stars.csv`, { hdu: 1 });
  assert.equal(warnings.at(-1).message, "hdu is ignored, as only FITS has HDUs.");
  assert.doesNotMatch(JSON.stringify(warnings), /--/);
});

clientTest("every error is an S3PeekError with a kind", async ({ client, bucket, sandbox }) => {
  bucket.put("bad.fits", "not FITS");
  await using anonymous = await connect({ env: sandbox.env, anonymous: true });
  const cases = [
    [() => client.peek(`${DEMO}none.fits`), "not-found"],
    [() => client.peek(`${DEMO}README.txt`), "unsupported"],
    [() => client.peek("s3://b/bad.fits"), "corrupt"],
    [() => anonymous.peek(MOSAIC), "denied"],
    [() => all(client.list("s3://none/")), "refused"],
    [() => client.peek(`${DEMO}jwst/`), "usage"],
    [() => client.peek(undefined), "usage"],
    [() => client.peek(MOSAIC, { hdu: -1 }), "usage"],
    [() => client.peek(MOSAIC, { format: "tiff5" }), "usage"],
    [() => client.share(MOSAIC, { expires: "8d" }), "usage"],
    [() => all(client.scan(DEMO, { where: "A=1" })), "usage"],
    [() => all(client.scan(DEMO, { where: ["A"] })), "usage"],
    [() => all(client.scan(DEMO, { radius: "1m" })), "usage"],
    [() => connect({ env: sandbox.env, endpointUrl: "nowhere" }), "usage"],
  ];
  for (const [call, kind] of cases) {
    const error = await call().then(() => undefined, (error) => error);
    assert.deepEqual([error instanceof S3PeekError, error?.kind], [true, kind], String(call));
    assert.doesNotMatch(error.oneLine, /--[a-z]/);
  }
});

clientTest("a signal stops each call, and so does closing", async ({ client, server }) => {
  const calls = [
    (options) => client.peek(MOSAIC, options),
    (options) => client.stat(MOSAIC, options),
    (options) => client.share(MOSAIC, options),
    (options) => client.du(DEMO, options),
    (options) => all(client.list(DEMO, options)),
    (options) => all(client.scan(MOSAIC, options)),
    (options) => all(client.cat(`${MOSAIC}[1]`, options)),
    (options) => client.peek([`${DEMO}*/*.fits`], options),
    (options) => client.firefly(MOSAIC, { ...options, server: "https://viewer.example/" }),
  ];
  const reason = new Error("enough");
  for (const call of calls) {
    await assert.rejects(call({ signal: AbortSignal.abort(reason) }), (error) => error === reason);
    const controller = new AbortController();
    server.intercept = () => {
      controller.abort(reason);
      return "silence";
    };
    await assert.rejects(call({ signal: controller.signal }), (error) => error === reason);
  }
  server.intercept = () => client.close().then(() => "silence");
  for (const call of calls) {
    await assert.rejects(call(), { kind: "usage", message: "The client is closed" });
  }
});

serverTest(
  "a script elsewhere prints nothing of ours, and ends by itself",
  async ({ server, sandbox }) => {
    addDemoArchive(server);
    // Any timer that was left behind would outlast the sandbox's patience.
    sandbox.env.S3PEEK_STALL_TIMEOUT = "3600";
    const work = `console.log((await client.peek("${DEMO}climate/tas.nc")).format);
    await client.peek("${DEMO}none.fits").catch(({ kind }) => console.log(kind));
    await client.stat("${MOSAIC}");
    for await (const _ of client.scan("${DEMO}", { keywords: ["NONE"] })) break;`;
    for (const declaration of ["await using", "const"]) {
      const run = runScript(
        sandbox,
        `import { connect } from "@s3peek/cli/api";\n${declaration} client = await connect();\n${work}`,
      );
      assert.equal(await ok(run), "hdf5\nnot-found\n");
      assert.equal((await run).stderr, "");
    }
  },
);
