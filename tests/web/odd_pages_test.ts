/** Index pages that are not in nginx's form or Apache's. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { pageOfHtml } from "../../src/web/index_page.ts";
import { bytesOf } from "../support/content.ts";
import { fails, json, ok, webTest } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { freeAddress, untilItAnswers } from "../support/listen.ts";
import { Sandbox } from "../support/sandbox.ts";

const HTML = { "content-type": "text/html" };
const numbered = (N) => fitsFile(primary({ N }));
const links = (...hrefs) => hrefs.map((href) => `<a href="${href}">x</a><br>`).join("");

/** Serves these pages by their paths, and 404 for any other folder. */
function servePages(web, pages) {
  web.quirks.folderStatus = 404;
  web.intercept = ({ url }, reply) => url in pages && reply.writeHead(200, HTML).end(pages[url]);
}

async function listed({ web, sandbox }, path, ...flags) {
  const { stdout, stderr } = await sandbox.run(["ls", web.url + path, "--uris", ...flags]);
  return [stdout.replaceAll(web.url, "").split("\n").filter(Boolean), stderr];
}

for (const options of [{}, { icons: true, view: "details" }]) {
  Deno.test(`serve-index is listed whole, with ${JSON.stringify(options)}`, async () => {
    using sandbox = new Sandbox();
    const names = ["d/README", "d/a.fits", "d/sub dir/b.fits", "d/sub dir/v1.2/c.fits"];
    names.forEach((name, N) => sandbox.write(`www/${name}`, bytesOf(numbered(N))));
    Deno.mkdirSync(`${sandbox.home}/www/d/empty`);
    const address = await freeAddress();
    const script = fileURLToPath(import.meta.resolve("../support/serve_index.ts"));
    const args = [
      "run",
      "-qA",
      "--unsafe-proto",
      script,
      `${sandbox.home}/www`,
      address,
      JSON.stringify(options),
    ];
    await using _server = new Deno.Command(Deno.execPath(), { args }).spawn();
    const web = { url: `http://${address}` };
    const given = { web, sandbox };
    await untilItAnswers(web.url);
    const all = names.map((name) => encodeURI(`/${name}`));
    assert.deepEqual(await listed(given, "/d/", "-r"), [all, ""]);
    assert.deepEqual(await listed(given, "/d/*/*.fits"), [[all[2]], ""]);
    assert.deepEqual(await listed(given, "/**/c.fits"), [[all[3]], ""]);
    const entries = await json(sandbox.run(["ls", `${web.url}/d`, "-o", "json"]));
    assert.deepEqual(entries.map(({ size_bytes }) => size_bytes), [2880, 2880, null, null]);
    const rows = await json(sandbox.run(["scan", `${web.url}/d`, "-k", "N", "-o", "json"]));
    assert.deepEqual(rows.map(({ values }) => values.N).slice(-3), [1, 2, 3]);
  });
}

webTest("a link with no slash is tried as a folder, by redirect or by page", async (given) => {
  const { web } = given;
  const many = Array.from({ length: 50 }, (_, n) => `${n}.dat`);
  for (const name of ["LICENSE", "moved/a.fits", "v1.old/b.fits", ...many]) {
    web.files[`d/${name}`] = "";
  }
  const pages = {
    "/d/": links("LICENSE", "moved", "v1.old", ...many),
    "/d/v1.old": links("/d/v1.old/b.fits"),
  };
  web.intercept = ({ url }, reply) =>
    url === "/d/v1.old/"
      ? reply.writeHead(404).end()
      : url in pages && reply.writeHead(200, HTML).end(pages[url]);
  const [uris, stderr] = await listed(given, "/d/", "-r");
  assert.deepEqual([uris.slice(50), stderr], [
    ["/d/LICENSE", "/d/moved/a.fits", "/d/v1.old/b.fits"],
    "",
  ]);
  assert.deepEqual(
    web.takeLog().sort().join(" "),
    "/d/ /d/0.dat /d/1.dat /d/10.dat /d/LICENSE /d/moved /d/moved/ /d/v1.old",
  );
});

webTest("one page may list a whole tree", async (given) => {
  const paths = ["/a.fits", "/x/b.fits", "/x/y/c.fits", "/z/d.fits"];
  servePages(given.web, { "/": links(...paths, "/x/") });
  assert.deepEqual(await listed(given, "/", "-r"), [paths, ""]);
  assert.deepEqual(await listed(given, "/*/y/*.fits"), [[paths[2]], ""]);
  assert.deepEqual(await listed(given, "/"), [["/a.fits", "/x/", "/z/"], ""]);
});

webTest(
  "a link with %2F is followed where that is the whole path's, and else reported",
  async (given) => {
    servePages(given.web, {
      "/d/": links("%2F", "%2Fd%2Fa.fits", "/%2Fd%2Fsub%2F"),
      "/d/sub/": links("b.fits", "x%2Fc.fits"),
    });
    const [uris, stderr] = await listed(given, "/d/", "-r");
    assert.deepEqual(uris, ["/d/a.fits", "/d/sub/b.fits"]);
    assert.match(stderr, /sub\/ may be incomplete. Its page has 1 link with %2F/);
  },
);

webTest(
  "a page that a script fills in, or that has more pages, is no whole listing",
  async (given) => {
    const script =
      '<title>Index of /</title><div id="listing"></div><script src="list.js"></script>';
    servePages(given.web, {
      "/d/": links("a.fits", "js/", "part/", "paged/"),
      "/d/js/": script,
      "/d/part/": script + links("README.txt"),
      "/d/paged/": `${links("b.fits")}<a href="?page=2">Next »</a>`,
    });
    await fails(
      given.sandbox.run(["ls", `${given.web.url}/d/js/`]),
      /cannot be listed/,
      /A script fills/,
    );
    const [uris, stderr] = await listed(given, "/d/", "-r");
    assert.equal(uris.length, 3);
    for (
      const cause of [
        /Left out .*js\/. A script/,
        /part\/ may be incomplete. A script/,
        /further pages/,
      ]
    ) {
      assert.match(stderr, cause);
    }
  },
);

Deno.test("IIS's pages give each size and time before its link", () => {
  const start = '<H1>h - /d/</H1><hr>\n\n<pre><A HREF="/">[To Parent Directory]</A><br><br>';
  const rowsOf = (rows) =>
    pageOfHtml(start + rows, new URL("http://h/d/")).entries
      .map(({ key, size, modified }) => [key, size, modified]);
  const dates = {
    " 2/3/2026  1:05 PM": Date.UTC(2026, 1, 3, 13, 5),
    "  Tuesday, February 03, 2026 12:05 AM": Date.UTC(2026, 1, 3, 0, 5),
    "03.02.2026    13:05": Date.UTC(2026, 1, 3, 13, 5),
    "03/02/2026    13:05": null,
  };
  for (const [date, ms] of Object.entries(dates)) {
    const rows =
      `${date}    14400 <A HREF="/d/a%20b">a b</A><br>${date}  &lt;dir&gt; <A HREF="/d/s/">s</A><br>`;
    assert.deepEqual(rowsOf(rows), [["a b", 14_400, ms], ["s/", null, ms]], date);
  }
  assert.deepEqual(rowsOf(""), []);
});

Deno.test("rows with unclosed tags are all read", () => {
  const rows = Array.from({ length: 40_000 }, (_, n) => `<font><b><a href="${n}.fits">${n}</i>`);
  assert.equal(pageOfHtml(rows.join(""), new URL("http://h/")).entries.length, 40_000);
});

webTest("a THREDDS catalog is named as one", async ({ web, sandbox }) => {
  const page = `<html>${links("catalog.html?dataset=m/a.nc", "sub/catalog.html")}</html>`;
  web.intercept = ({ url }, reply) =>
    url.endsWith(".html")
      ? reply.writeHead(200, HTML).end(page)
      : url.endsWith("m/") && reply.writeHead(302, { location: `${url}catalog.html` }).end();
  for (const path of ["/thredds/catalog/m/", "/tds/m/", "/thredds/catalog/m/catalog.html"]) {
    for (const command of ["ls", "scan"]) {
      const { code, stdout, stderr } = await sandbox.run([command, web.url + path]);
      assert.match(stdout + stderr, /THREDDS catalog/, `${command} ${path}`);
      assert.notEqual(code, 0);
    }
  }
});

webTest("folders that link to each other are each listed once", async (given) => {
  const { web } = given;
  for (const prefix of ["", "to_"]) {
    const names = [..."abcde"];
    web.intercept = ({ url }, reply) => {
      const own = /(\w)\/$/.exec(url)?.[1];
      const others = names.filter((name) => name !== own).map((name) =>
        `${own ? prefix : ""}${name}/`
      );
      return reply.writeHead(200, HTML).end(links(...others, ...own ? [`${own}.fits`] : []));
    };
    const [uris, stderr] = await listed(given, "/", "-r");
    assert.deepEqual(uris, names.map((name) => `/${name}/${name}.fits`));
    assert.match(stderr, /a\/(to_)?b\/. It is a loop back to .*\d\/b\//);
    assert.ok(web.takeLog().length < 50);
  }
  // Months and days share their names too, and are no loop.
  web.intercept = undefined;
  for (const month of "123") for (const day of "123") web.files[`y/${month}/${day}/f.nc`] = "";
  assert.equal(
    (await ok(given.sandbox.run(["ls", "-r", `${web.url}/y/`, "--uris"]))).split("\n").length,
    10,
  );
});
