import assert from "node:assert/strict";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { fails, json, ok, webTest } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { KEY, Pty } from "../support/pty.ts";

const numbered = (N) => fitsFile(primary({ N }));
const HTML = { "content-type": "text/html" };

webTest(
  "a folder, a glob and a file are listed, and text shows plain names",
  async ({ web, sandbox }) => {
    Object.assign(web.files, below("d/", { "a b.fits": "12", "é/x.csv": "1", "n[1]/y.fits": "" }));
    const keys = async (...args) =>
      (await json(sandbox.run(["ls", ...args, "-o", "json"]))).map(({ key }) => key);
    assert.deepEqual(await keys(web.url), ["d/"]);
    assert.deepEqual(await keys(`${web.url}/d`), ["d/a b.fits", "d/n[1]/", "d/é/"]);
    assert.deepEqual(await keys(`${web.url}/d/?C=M;O=A`), await keys(`${web.url}/d/`));
    assert.deepEqual(await keys(`${web.url}/**/*.{csv,txt}`), ["d/é/x.csv"]);
    assert.deepEqual(await keys(`${web.url}/d/n%5B1%5D/*.fits`), ["d/n[1]/y.fits"]);
    assert.deepEqual(await keys(`${web.url}/d/a%20b.fits`), ["d/a b.fits"]);
    web.takeLog();
    const { stdout, stderr } = await sandbox.run(["ls", `${web.url}/d/`]);
    assert.match(stdout, /^2026-01-31 12:00 +2 B {2}fits +a b\.fits\n/);
    assert.deepEqual([stderr, web.takeLog()], ["", ["/d/"]]);
    const dated = await sandbox.run(["ls", `${web.url}/d/`, "--since", "2026-01-01"]);
    assert.match(dated.stderr, /names no zone/);
    await fails(
      sandbox.run(["peek", `${web.url}/d/a b.fit`]),
      /not found/,
      /Did you mean .*a%20b\.fits/,
    );
    await fails(sandbox.run(["cat", `${web.url}/d`]), /not found/, /It is a folder/);
    await fails(sandbox.run(["peek", `${web.url}/d/a?b.fits`]), /not found/, /\? is no wildcard/);
    await fails(sandbox.run(["ls", `${web.url}/none/`]), /not found/, /no index page/);
    web.quirks.folderStatus = 404;
    await fails(sandbox.run(["ls", web.url]), /cannot be listed/, /no index page/);
    web.quirks.folderStatus = 403;
    assert.deepEqual(await keys(`${web.url}/d/a b.fits`), ["d/a b.fits"]);
  },
);

webTest("a folder of many pages is fetched once", async ({ web, sandbox }) => {
  for (let n = 0; n < 2500; n++) web.files[`d/${n}`] = "";
  for (const flags of [[], ["-r"]]) {
    const uris = (await ok(sandbox.run(["ls", `${web.url}/d/`, "--uris", ...flags]))).trim();
    assert.equal(new Set(uris.split("\n")).size, 2500);
    assert.deepEqual(web.takeLog(), ["/d/"]);
  }
});

webTest("a rounded size is null, and du says what it could not count", async ({ web, sandbox }) => {
  Object.assign(web.files, { "d/big": new Uint8Array(5000), "d/sub/small": "abc" });
  web.quirks.roundsSizes = true;
  const [big] = await json(sandbox.run(["ls", `${web.url}/d/`, "-o", "json"]));
  assert.equal(big.size_bytes, null);
  const listed = await sandbox.run(["ls", `${web.url}/d/`, "--summarize"]);
  assert.match(listed.stdout, /~5\.0 KiB/);
  assert.match(listed.stderr, /1 object could not be counted/);
  const { stdout, stderr } = await sandbox.run(["du", `${web.url}/d/`, "-o", "json"]);
  const { objects, size_bytes, unsized_objects, storage_classes, children } = JSON.parse(stdout);
  assert.deepEqual([objects, size_bytes, unsized_objects, storage_classes], [2, 3, 1, {}]);
  assert.equal("unsized_objects" in children[0], false);
  assert.match(stderr, /1 object could not be counted.*about 5\.0 KiB/);
  assert.match(await ok(sandbox.run(["du", `${web.url}/d/`])), /3 B .*sub\/\n *~5\.0 KiB/);
});

webTest(
  "loops end, closed folders are named, and look-alikes are kept",
  async ({ web, sandbox }) => {
    Object.assign(web.files, {
      "d/0/0/0/chunk": "",
      "d/shut/a": "",
      "d/gone/a": "",
      "d/up/a": "",
      "d/z": "",
    });
    web.intercept = ({ url }, reply) => {
      if (url === "/d/shut/") return reply.writeHead(403).end();
      if (url === "/d/gone/") return reply.writeHead(404).end();
      if (url === "/d/up/") return reply.writeHead(302, { location: "/d/" }).end();
      if (url === "/huge/") return reply.writeHead(200, HTML).end(" ".repeat(33 * 2 ** 20));
      const links = url.startsWith("/loop/") ? ["f", "l/", "m/"] : [`${url.length}/`];
      if (!/^\/(loop|endless)\/(.*\/)?$/.test(url)) return;
      return reply.writeHead(200, HTML).end(links.map((href) => `<a href="${href}"></a>`).join(""));
    };
    const list = (path) => sandbox.run(["ls", "-r", web.url + path, "--uris"]);
    const walked = await list("/d/");
    assert.equal(walked.stdout, `${web.url}/d/0/0/0/chunk\n${web.url}/d/z\n`);
    for (const cause of [/shut\/.*403/, /gone\/.*does not have it/, /up\/.*folder above/]) {
      assert.match(walked.stderr, cause);
    }
    assert.match((await list("/d/*/a")).stderr, /Left out .*shut/);
    assert.equal(await ok(list("/loop/")), `${web.url}/loop/f\n`);
    const scan = await sandbox.run(["scan", `${web.url}/loop/`, "--format", "zarr", "-k", "a"]);
    assert.match(scan.stderr, /loop back to/);
    await fails(list("/endless/"), "The listing is incomplete", /limit of 64 levels/);
    await fails(list("/huge/"), /index page is too large/, /32\.0 MiB/);
  },
);

webTest("Zarr, HATS and Iceberg open with no listing", async ({ web, sandbox }) => {
  const names = {
    hats: "hats",
    iceberg: "iceberg",
    two: "arrays/v2.zarr",
    three: "arrays/v3.zarr",
  };
  for (const [name, path] of Object.entries(names)) {
    Object.assign(web.files, below(`${name}/`, fixtureFolder(path)));
  }
  const metadata = Object.keys(web.files).filter((path) => path.endsWith(".metadata.json")).sort();
  web.files["iceberg/metadata/v4.metadata.json"] = web.files[metadata.at(-1)];
  web.files["iceberg/metadata/version-hint.text"] = "4\n";
  for (const [path, body] of Object.entries(web.files)) sandbox.write(path, body);
  const peek = (location, ...flags) =>
    json(sandbox.run(["peek", location, "-o", "json", ...flags]));
  for (const name of Object.keys(names)) {
    const { headers } = await peek(`${name}/`);
    for (const status of [403, 404]) {
      web.quirks = { folderStatus: status, missingStatus: status };
      assert.deepEqual((await peek(`${web.url}/${name}/`)).headers, headers, name);
      assert.deepEqual(web.takeLog().filter((url) => url.endsWith("/")), [], name);
    }
  }
  for (const name of ["hats", "iceberg"]) {
    const { warnings } = await peek(`${web.url}/${name}`, "--all");
    assert.match(warnings.join(), /no index page/);
    assert.doesNotMatch(warnings.join(), /missing/);
  }
  web.files["iceberg/metadata/v5.metadata.json"] = "{}";
  assert.match((await peek(`${web.url}/iceberg/`)).warnings[0], /v5\.metadata\.json is newer/);
  delete web.files["two/.zmetadata"];
  await fails(sandbox.run(["peek", `${web.url}/two/`]), /cannot be listed/, /no index page/);
});

webTest(
  "a scan takes a name with no slash for a file, or else for a folder",
  async ({ web, sandbox }) => {
    Object.assign(web.files, below("hats/", fixtureFolder("hats")), { bare: numbered(4) });
    const scan = async (path, ...flags) =>
      JSON.parse(
        (await sandbox.run(["scan", `${web.url}/${path}`, "-o", "json", ...flags])).stdout,
      );
    const rows = await scan("hats/", "-k", "num_rows");
    assert.ok(rows.length > 1);
    assert.deepEqual(await scan("hats", "-k", "num_rows"), rows);
    web.takeLog();
    assert.equal((await scan("bare", "-k", "N"))[0].values.N, 4);
    assert.deepEqual(web.takeLog(), ["/bare", "/bare"]);
    assert.match((await scan("none", "-k", "N"))[0].error, /not found/);
  },
);

webTest("a URL that ends in a slash may still give a file", async ({ web, sandbox }) => {
  web.files["api/7/"] = numbered(7);
  web.intercept = ({ url }, reply) =>
    url === "/api/7/" && void reply.setHeader("content-type", "application/fits");
  assert.match(await ok(sandbox.run(["peek", `${web.url}/api/7/`, "-k", "N"])), /7/);
  const [row] = await json(sandbox.run(["scan", `${web.url}/api/7/`, "-k", "N", "-o", "json"]));
  assert.equal(row.values.N, 7);
});

webTest(
  "a server gets six requests at once, unless the user allows more",
  async ({ web, sandbox }) => {
    for (let N = 0; N < 60; N++) web.files[`d/${N}.fits`] = numbered(N);
    const mostAtOnce = async (expected, ...flags) => {
      let [open, most, seen] = [0, 0, 0];
      const full = Promise.withResolvers();
      web.intercept = async (_, reply) => {
        most = Math.max(most, ++open);
        // The first few files go alone, to teach the size of a header.
        if (open === expected) setTimeout(full.resolve, 50);
        if (++seen > 12) await full.promise;
        reply.setHeader("x-counted", open--);
      };
      const rows = await json(
        sandbox.run(["scan", `${web.url}/d/`, "-k", "N", "-o", "json", ...flags]),
      );
      assert.deepEqual([rows.length, most], [60, expected]);
    };
    await mostAtOnce(6);
    await mostAtOnce(20, "--concurrency", "20");
    sandbox.configure('[hosts."127.0.0.1"]\nmax_requests = 2');
    await mostAtOnce(2, "--concurrency", "20");
  },
);

webTest(
  "an index of a web folder is searched, and updated within the minute",
  async ({ web, sandbox }) => {
    const files = { "a b.fits": numbered(1), "a!.fits": numbered(2), "é=1/c.fits": numbered(3) };
    Object.assign(web.files, below("d/", files));
    const folder = `${web.url}/d/`;
    await ok(sandbox.shell(`s3peek index ${folder} > one.parquet`));
    const scan = (...args) => json(sandbox.run(["scan", ...args, "-k", "N", "-o", "json"]));
    for (
      const places of [[folder], [`${folder}a *`], [`${folder}é%3D1/`], [
        `${folder}a*`,
        `${folder}**/c.fits`,
      ]]
    ) {
      const live = await scan(...places);
      assert.ok(live.length > 0);
      assert.deepEqual(await scan(...places, "--index", "one.parquet"), live);
    }
    web.takeLog();
    await ok(sandbox.shell("s3peek index --update one.parquet > two.parquet"));
    const ranges = web.log.filter(({ url }) => url.endsWith(".fits")).map(({ headers }) =>
      headers.range
    );
    assert.deepEqual(ranges, Array(3).fill("bytes=0-0"));
    web.files["d/a!.fits"] = numbered(9);
    web.modified = new Date(+web.modified + 2000);
    await ok(sandbox.shell("s3peek index --update two.parquet > three.parquet"));
    assert.deepEqual((await scan("--index", "three.parquet")).map(({ values }) => values.N), [
      1,
      9,
      3,
    ]);
  },
);

webTest("the browser walks a web server, and stops at its top", async ({ web, sandbox }) => {
  web.files["dr 1/a.fits"] = fixture("sample.fits");
  const location = `${web.url.replace("//", "//ada:hunter2@")}/dr%201/`;
  await using pty = await Pty.start(sandbox, [location]);
  await pty.waitFor("a.fits");
  assert.doesNotMatch(await pty.press(["p"], "F277W"), /hunter2/);
  await pty.press([KEY.escape], "Modified");
  await pty.press([KEY.left], /dr 1\//);
  await pty.press([KEY.left, KEY.right], "a.fits");
});

webTest("a scan finds the same stores and live files as on a disk", async ({ web, sandbox }) => {
  Object.assign(web.files, {
    ...below("d/no-suffix/", fixtureFolder("arrays/v2.zarr")),
    "d/no-suffix/tas/0.0.0": "a chunk",
    ...below("d/table/", fixtureFolder("delta")),
    "d/table/Xq/removed.parquet": fixture("sample.parquet"),
  });
  for (const [path, body] of Object.entries(web.files)) sandbox.write(path, body);
  const names = async (root) => {
    const args = ["scan", `${root}/d/`, "--format", "all", "-k", "num_rows", "-o", "json"];
    return JSON.parse((await sandbox.run(args)).stdout).map(({ s3_uri }) =>
      (root === web.url ? decodeURI(s3_uri) : s3_uri).slice(root.length)
    );
  };
  const found = await names(web.url);
  assert.deepEqual(found, await names(sandbox.home));
  assert.ok(found.includes("/d/no-suffix/") && !found.join().includes("removed"));
});
