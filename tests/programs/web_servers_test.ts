import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { below, bytesOf, fixture, fixtureFolder } from "../support/content.ts";
import { fails, json, ok } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { freeAddress, untilItAnswers } from "../support/listen.ts";
import { Sandbox } from "../support/sandbox.ts";
import { LACKS_PROGRAMS } from "./programs.ts";

const NAMES = [
  " lead.fits",
  "100%.fits",
  "<b>&amp;\"'.fits",
  "a b.fits",
  "a#b?c.fits",
  "a%20b.fits",
  "a+b;c=d.fits",
  "a[1]*{x,y}.fits",
  "back\\slash.fits",
  "line\nbreak.fits",
  `long${"_name".repeat(20)} 2020-01-01 00:00 7 .fits`,
  "mailto:x.fits",
  "sub dir/é 星 🌌.fits",
];

const nginx = (lines) => (home, address) => {
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((name) => `${name}_temp_path ${home}/${name};`).join(" ");
  return {
    program: "/usr/sbin/nginx",
    flags: ["-e", "stderr", "-c"],
    config: `daemon off; master_process off; pid ${home}/pid; events {}
      http { access_log off; ${temporary} default_type application/octet-stream;
        server { listen ${address}; root ${home}/www; autoindex on; ${lines}
          location /closed/ { autoindex off; }
          location /private/ { auth_basic archive; auth_basic_user_file ${home}/users; } } }`,
  };
};

const apache = (options) => (home, address) => ({
  program: "/usr/sbin/apache2",
  flags: ["-X", "-f"],
  config: [
    ..."mpm_event authz_core authz_user authn_core authn_file auth_basic autoindex dir".split(" ")
      .map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
    `ServerRoot ${home}\nServerName localhost\nListen ${address}\nPidFile ${home}/pid`,
    `ErrorLog ${home}/errors\nUser nobody\nGroup nogroup\nDocumentRoot ${home}/www`,
    `Options Indexes FollowSymLinks\nIndexOptions Charset=UTF-8 ${options}\nDefaultIcon /i.gif`,
    "<Location /closed/>\nOptions None\n</Location>",
    `<Location /private/>\nAuthType Basic\nAuthName archive\nAuthUserFile ${home}/users`,
    "Require valid-user\n</Location>\n",
  ].join("\n"),
});

/** Each server, with what its page says of a file of 14,400 bytes and of one of 5. */
const SERVERS = [
  ["nginx", nginx(""), [14_400, 5]],
  ["nginx with rounded sizes", nginx("autoindex_exact_size off;"), [null, 5]],
  ["nginx with JSON", nginx("autoindex_format json;"), [14_400, 5]],
  ["Apache's table", apache("FancyIndexing HTMLTable IconsAreLinks"), [null, 5]],
  ["Apache's columns", apache("FancyIndexing"), [null, 5]],
  ["Apache's plain list", apache(""), [null, null]],
];

function writeSite(sandbox) {
  const files = {
    ...Object.fromEntries(
      NAMES.map((name, N) => [`names/${name}`, bytesOf(fitsFile(primary({ N })))]),
    ),
    "sizes/big.bin": new Uint8Array(14_400),
    "sizes/small.txt": "small",
    "loop/a/one.txt": "1",
    "private/a.fits": fixture("sample.fits"),
    "latin/keep": "",
    ...below("open/hats/", fixtureFolder("hats")),
    ...below("open/delta/", fixtureFolder("delta")),
    ...below("closed/hats/", fixtureFolder("hats")),
    ...below("closed/iceberg/", fixtureFolder("iceberg")),
    ...below("closed/v2.zarr/", fixtureFolder("arrays/v2.zarr")),
  };
  for (const [path, body] of Object.entries(files)) sandbox.write(`www/${path}`, body);
  const www = `${sandbox.home}/www`;
  for (const name of ["a/up", "a/again"]) Deno.symlinkSync(`${www}/loop`, `${www}/loop/${name}`);
  Deno.mkdirSync(`${www}/empty`);
  const hash = createHash("sha1").update("open sesame").digest("base64");
  sandbox.write("users", `ada:{SHA}${hash}\n`);
  Deno.chmodSync(sandbox.home, 0o755);
  return ok(sandbox.shell(`mv www/latin/keep www/latin/$'caf\\xe9.txt'`));
}

for (const [name, server, sizes] of SERVERS) {
  Deno.test(`the folders of ${name} are listed and read`, { ignore: LACKS_PROGRAMS }, async () => {
    using sandbox = new Sandbox();
    await writeSite(sandbox);
    const address = await freeAddress();
    const { program, flags, config } = server(sandbox.home, address);
    const options = sandbox.options([...flags, sandbox.write("server.conf", config)]);
    await using _server = new Deno.Command(program, { ...options, stderr: "null" }).spawn();
    const url = `http://${address}`;
    await untilItAnswers(url);
    const data = (...args) => json(sandbox.run([...args, "-o", "json"]));

    // Without its slash, a folder's JSON cannot be told from a file.
    const slash = name.includes("JSON") ? "/" : "";
    const listed = await data("ls", "-r", `${url}/names/`);
    assert.deepEqual(listed.map(({ key }) => key), NAMES.map((name) => `names/${name}`));
    const uris = listed.map(({ s3_uri }) => s3_uri);
    const expected = uris.map((uri, N) => [uri, N]);
    const pairs = (rows) => rows.map(({ s3_uri, values }) => [s3_uri, values.N]);
    assert.deepEqual(pairs(await data("scan", `${url}/names${slash}`, "-k", "N")), expected);
    assert.deepEqual(pairs(await data("scan", ...uris, "-k", "N")), expected);
    const matches = await data("ls", `${url}/names/a[ %]*.fits`);
    assert.deepEqual(matches.map(({ key }) => key), ["names/a b.fits", "names/a%20b.fits"]);

    const sized = await data("ls", `${url}/sizes/`);
    assert.deepEqual(sized.map(({ size_bytes }) => size_bytes), sizes);
    const du = await sandbox.run(["du", `${url}/sizes/`]);
    assert.equal(/could not be counted/.test(du.stderr), sizes.includes(null), du.stderr);
    assert.deepEqual(await data("ls", `${url}/empty/`), []);
    if (!name.includes("JSON")) {
      const uri = (await ok(sandbox.run(["ls", `${url}/latin/`, "--uris"]))).trim();
      assert.equal(uri, `${url}/latin/caf%E9.txt`);
      assert.equal((await data("stat", uri)).size_bytes, 0);
    }

    const loop = await sandbox.run(["ls", "-r", `${url}/loop/`, "--uris"]);
    assert.equal(loop.stdout, `${url}/loop/a/one.txt\n`);
    assert.match(loop.stderr, /loop\/a\/up\/\. It is a loop back to /);

    const header = async (location) => {
      const { size_bytes: _, ...rest } = (await data("peek", location)).headers[0];
      return rest;
    };
    for (
      const path of [
        `open/hats${slash}`,
        "open/delta/",
        "closed/hats/",
        "closed/iceberg/",
        "closed/v2.zarr",
      ]
    ) {
      assert.deepEqual(await header(`${url}/${path}`), await header(`www/${path}`), path);
    }
    await fails(sandbox.run(["ls", `${url}/closed/`]), /cannot be listed/, /answered 403/);

    await fails(sandbox.run(["ls", `${url}/private/`]), /refused/, /A login is needed/);
    sandbox.write(".netrc", 'machine 127.0.0.1 login ada password "open sesame"');
    assert.match(await ok(sandbox.run(["scan", `${url}/private/`, "-k", "FILTER"])), /F277W/);
  });
}
