import assert from "node:assert/strict";
import { fails, json, ok, webTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { Pty } from "../support/pty.ts";
import { hasTool } from "../support/sandbox.ts";
import { makeCertificate } from "../support/tls.ts";
import { WebServer } from "../support/web_server.ts";

const GRANULE = fitsFile(
  primary({ N: 1 }),
  image("A", [900, 900]),
  image("B", [700, 800]),
  image("C", [9, 9]),
);
const BASIC = `Basic ${btoa("ada:pw1")}`;
const SECRETS = /pw1|YWRhOnB3MQ|grant7|visit9|tok5|sig3/;

const byName = (server) => server.url.replace("127.0.0.1", "localhost");
const headersSent = ({ log }, name) => [...new Set(log.map(({ headers }) => headers[name]))];

/** Earthdata's flow: to the login host, back for a cookie, and on to a signed URL on a third server. */
async function earthdata(data) {
  const [login, storage] = [await WebServer.start(), await WebServer.start(data.files)];
  login.intercept = ({ url, headers }, reply) => {
    if (headers.authorization !== BASIC) return reply.writeHead(401).end();
    const state = new URL(url, login.url).searchParams.get("state");
    const location = `${data.url}/login?code=grant7&state=${state}`;
    return reply.writeHead(302, { location, "set-cookie": "urs=own; Path=/" }).end();
  };
  data.intercept = ({ url, headers }, reply) => {
    if (url.endsWith("/")) return;
    if (url.startsWith("/login?code=grant7")) {
      const cookies = ["a=1; Expires=Wed, 01 Jan 2200 00:00:00 GMT; Path=/", "id=visit9; Path=/"];
      return reply.writeHead(302, { location: url.split("state=")[1], "set-cookie": cookies })
        .end();
    }
    const isKnown = headers.cookie === "a=1; id=visit9" || headers.authorization === "Bearer tok5";
    const location = isKnown
      ? `${byName(storage)}${url}?Signature=sig3`
      : `${byName(login)}/oauth/authorize?state=${url}`;
    return reply.writeHead(302, { location }).end();
  };
  const stack = new AsyncDisposableStack();
  return Object.assign(stack, { login: stack.use(login), storage: stack.use(storage) });
}

webTest(
  "Earthdata's flow works from .netrc, and each secret stays with its host",
  async ({ web, sandbox }) => {
    web.files["g/0.fits"] = GRANULE;
    await using flow = await earthdata(web);
    const peek = (env) => sandbox.run(["peek", `${web.url}/g/0.fits`, "--verbose"], env);
    sandbox.write(".netrc", "default login ada password pw1");
    const refused = sandbox.run(["peek", `${web.url}/g/0.fits`]);
    const { stderr } = await fails(
      refused,
      /refused/,
      /A login is needed.*machine localhost.*token_env/,
    );
    assert.doesNotMatch(stderr, /quotes/);
    assert.deepEqual(headersSent(flow.login, "authorization"), [undefined]);

    const NETRC = sandbox.write("logins", "machine localhost login ada password pw1");
    web.takeLog();
    const run = await peek({ NETRC });
    assert.equal(run.code, 0, run.stderr);
    assert.doesNotMatch(run.stdout + run.stderr, SECRETS);
    assert.equal(web.log.length, 3);
    assert.ok(flow.storage.log.length >= 3);
    for (const server of [web, flow.storage]) {
      assert.deepEqual(headersSent(server, "authorization"), [undefined]);
    }
    assert.doesNotMatch(headersSent(web, "cookie").join(), /urs/);
    assert.doesNotMatch(
      [flow.login, flow.storage].map((one) => headersSent(one, "cookie")).join(),
      /visit9/,
    );
    assert.match(
      (await peek({ NETRC: "none" })).stderr,
      /NETRC names it, but there is no such file/,
    );
  },
);

webTest("a scan logs in once, and tries a wrong password once", async ({ web, sandbox }) => {
  for (let n = 0; n < 40; n++) web.files[`g/${n}.fits`] = GRANULE;
  await using flow = await earthdata(web);
  for (const [password, value] of [["pw1", 1], ["wrong", undefined]]) {
    sandbox.write(".netrc", `machine localhost login ada password ${password}`);
    const { stdout } = await sandbox.run(["scan", `${web.url}/g/`, "-k", "N", "-o", "json"]);
    const rows = JSON.parse(stdout);
    assert.deepEqual(rows.map(({ values }) => values.N ?? undefined), Array(40).fill(value));
    assert.equal(flow.login.takeLog().length, 1);
    if (!value) assert.match(rows[39].error, /did not accept the password in ~\/\.netrc/);
  }
});

webTest(
  "a token goes to the host whose table names it, and no further",
  async ({ web, sandbox }) => {
    web.files["0.fits"] = GRANULE;
    await using flow = await earthdata(web);
    await using otherPort = await WebServer.start(web.files);
    const cat = (url, ED_TOKEN) =>
      sandbox.run(["cat", url, "--head", "6", "--verbose"], { ED_TOKEN });
    for (const name of ["127.0.0.1", new URL(web.url).host, "127.0.*"]) {
      sandbox.configure(`[hosts."${name}"]\ntoken_env = "ED_TOKEN"`);
      const { stdout, stderr } = await cat(`${web.url}/0.fits`, "tok5\n");
      assert.equal(stdout, "SIMPLE");
      assert.doesNotMatch(stderr, SECRETS);
    }
    assert.deepEqual(headersSent(flow.storage, "authorization"), [undefined]);
    assert.match((await cat(`${web.url}/0.fits`)).stderr, /ED_TOKEN is not set/);
    assert.doesNotMatch((await cat(`${web.url}/0.fits`, "tok5\nmore")).stderr, SECRETS);

    sandbox.configure('[hosts."127.0.0.1"]\ntoken_env = "ED_TOKEN"');
    web.intercept = ({ url, headers }, reply) =>
      url === "/echo"
        ? reply.writeHead(403, headers.authorization).end(
          `<Message>${headers.authorization}</Message>`,
        )
        : reply.writeHead(302, { location: otherPort.url + url }).end();
    await ok(cat(`${web.url}/0.fits`, "tok5"));
    assert.deepEqual(headersSent(otherPort, "authorization"), [undefined]);
    assert.doesNotMatch((await cat(`${web.url}/echo`, "tok5")).stderr, SECRETS);

    sandbox.configure('[hosts."127.0.0.1"]\ntoken_env = "ey.tok5"');
    const { stderr } = await fails(cat(web.url), /Invalid value for token_env/, /variable's name/);
    assert.doesNotMatch(stderr, SECRETS);
  },
);

webTest("no secret follows a redirect from https to http", async ({ web, sandbox }) => {
  const certificate = await makeCertificate(sandbox);
  await using secure = await WebServer.start({}, certificate);
  secure.intercept = ({ url }, reply) =>
    reply.writeHead(302, { location: web.url + url, "set-cookie": "id=visit9" }).end();
  web.files["0.fits"] = GRANULE;
  web.intercept = ({ url }, reply) => url === "/shut" && reply.writeHead(401).end();
  sandbox.write(".netrc", "machine 127.0.0.1 login ada password pw1");
  const env = { NODE_EXTRA_CA_CERTS: certificate.authority, ED_TOKEN: "tok5" };
  for (const table of ["", '[hosts."127.0.0.1*"]\ntoken_env = "ED_TOKEN"']) {
    sandbox.configure(table);
    await ok(sandbox.run(["peek", `${secure.url}/0.fits`], env));
    await fails(sandbox.run(["cat", `${secure.url}/shut`], env), /refused/, /from https to http/);
  }
  assert.deepEqual(headersSent(secure, "authorization"), [BASIC, "Bearer tok5"]);
  for (const name of ["authorization", "cookie"]) {
    assert.deepEqual(headersSent(web, name), [undefined]);
  }
});

webTest("a URL's password opens a whole folder, and is in no output", async ({ web, sandbox }) => {
  web.files["g/sub/0.fits"] = GRANULE;
  web.intercept = ({ headers }, reply) =>
    headers.authorization !== BASIC && reply.writeHead(401).end();
  const folder = `${web.url.replace("//", "//ada:pw1@")}/g/`;
  const lines = ["ls -r", "du", "scan -k N", "peek"].map((words) =>
    `${words} -o json '${folder}**'`
  );
  for (
    const line of [
      ...lines,
      `index ${folder} | cat > i; s3peek scan --index i -k N; s3peek peek --all i`,
    ]
  ) {
    const { code, stdout, stderr } = await sandbox.shell(`s3peek --verbose ${line}`);
    assert.equal(code, 0, stderr);
    assert.match(stdout, /g\/sub\//);
    assert.doesNotMatch(stdout + stderr, SECRETS);
  }
});

webTest(
  "a redirect is followed once, and again when its target has run out",
  async ({ web, sandbox }) => {
    web.files["real.fits"] = GRANULE;
    let [issued, uses] = [0, Infinity];
    web.intercept = ({ url }, reply) => {
      if (url === "/a.fits") {
        return reply.writeHead(302, { location: `/real.fits?n=${++issued}` })
          .end();
      }
      return url.endsWith("n=2") && uses-- <= 0 && reply.writeHead(403).end();
    };
    const peek = () => json(sandbox.run(["peek", `${web.url}/a.fits`, "-o", "json"]));
    const { headers } = await peek();
    assert.deepEqual([headers.length, issued, web.takeLog().length > 3], [4, 1, true]);
    uses = 1;
    assert.deepEqual((await peek()).headers, headers);
    assert.ok(issued > 2);
  },
);

const FORM = '<!DOCTYPE html><html><form><input type="password"></form></html>';

webTest(
  "a login page is an error that names the redirect, and is tried once",
  async ({ web, sandbox }) => {
    for (let n = 0; n < 20; n++) web.files[`g/${n}.fits`] = GRANULE;
    await using login = await WebServer.start({ "page": FORM });
    login.intercept = (_, reply) => void reply.setHeader("content-type", "text/html");
    web.intercept = ({ url }, reply) =>
      url !== "/g/" &&
      reply.writeHead(302, { location: `${byName(login)}/page?state=grant7` }).end();
    const cause =
      /A login is needed: it redirects to http:\/\/localhost:\d+\/page, which is a login page/;
    for (
      const [command, path] of [["cat", "g/0.fits"], ["peek", "a.parquet"], ["stat", "bare"], [
        "ls",
        "shut/",
      ]]
    ) {
      const { code, stdout, stderr } = await fails(
        sandbox.run([command, `${web.url}/${path}`]),
        /refused/,
        cause,
      );
      assert.deepEqual([code, stdout, SECRETS.test(stderr)], [1, "", false]);
    }
    sandbox.write(".netrc", "machine localhost login ada password pw1");
    login.quirks.ignoresRange = true;
    login.takeLog();
    const { stdout } = await sandbox.run(["scan", `${web.url}/g/`, "-k", "N", "-o", "json"]);
    assert.match(JSON.parse(stdout)[19].error, /login page. It did not accept the password/);
    assert.equal(login.takeLog().length, 1);
  },
);

webTest(
  "a file that is called HTML is still read, and so is a page that was asked for",
  async ({ web, sandbox }) => {
    Object.assign(web.files, {
      "get.php": GRANULE,
      "a.html": FORM,
      "b.fits": FORM,
      "home": "<html></html>",
    });
    web.intercept = ({ url }, reply) => {
      const location = { "/a.fits": "/get.php", "/gone.fits": "/home" }[url];
      reply.setHeader("content-type", "text/html");
      return location && reply.writeHead(302, { location }).end();
    };
    assert.match(await ok(sandbox.run(["peek", `${web.url}/a.fits`])), /SIMPLE/);
    assert.equal(await ok(sandbox.run(["cat", `${web.url}/a.html`])), FORM);
    await fails(sandbox.run(["cat", `${web.url}/b.fits`]), /refused/, /answers with a login page/);
    await fails(
      sandbox.run(["cat", `${web.url}/gone.fits`]),
      /refused/,
      /\/home, which is a web page/,
    );
  },
);

webTest("a refusal shows the server's reason and its link", async ({ web, sandbox }) => {
  for (let n = 0; n < 10; n++) web.files[`g/${n}.fits`] = GRANULE;
  await using flow = await earthdata(web);
  const link = "https://login.example/approve_app?client_id=x";
  const terms = JSON.stringify({
    error_description: "EULA Acceptance Failure",
    resolution_url: link,
  });
  const errors = async (env) =>
    JSON.parse((await sandbox.run(["scan", `${web.url}/g/`, "-k", "N", "-o", "json"], env)).stdout)
      .map(({ error }) => error);
  sandbox.write(".netrc", "machine localhost login ada password pw1");
  for (
    const [status, body] of [[401, terms], [403, terms], [401, `<a href="${link}">Approve</a>`]]
  ) {
    flow.login.intercept = (_, reply) => reply.writeHead(status).end(body);
    const last = (await errors()).at(-1);
    assert.ok(last.includes(`open ${link}`) && last.includes("EULA") === (body === terms), last);
    assert.equal(flow.login.takeLog().length, 1);
  }
  sandbox.configure('[hosts."127.0.0.1"]\ntoken_env = "ED_TOKEN"');
  for (const status of [401, 403]) {
    web.intercept = ({ url, headers }, reply) =>
      url !== "/g/" && reply.writeHead(status).end(headers.authorization && terms);
    assert.match(
      (await errors({ ED_TOKEN: "tok5" })).at(-1),
      /EULA Acceptance Failure.*approve_app/,
    );
  }
});

webTest(
  "a host's own login is tried once if it fails, and on if it has worked",
  async ({ web, sandbox }) => {
    for (let n = 10; n < 40; n++) web.files[`g/${n}.fits`] = GRANULE;
    web.intercept = ({ url, headers }, reply) =>
      !["/g/", "/g/39.fits"].includes(url) &&
      (headers.authorization !== BASIC || url === "/g/20.fits") &&
      reply.writeHead(401).end();
    const scan = async (password) => {
      sandbox.write(".netrc", `machine 127.0.0.1 login ada password ${password}`);
      web.takeLog();
      const { stdout } = await sandbox.run(["scan", `${web.url}/g/`, "-k", "N", "-o", "json"]);
      return JSON.parse(stdout).filter(({ error }) => !error).length;
    };
    assert.equal(await scan("pw1"), 29);
    assert.equal(await scan("wrong"), 1);
    assert.equal(
      web.log.filter(({ url, headers }) => url !== "/g/" && headers.authorization).length,
      1,
    );
  },
);

webTest("Save logs in as s3peek does", async ({ web, sandbox }) => {
  Object.assign(web.files, { "g/a.txt": "open", "g/b.txt": "by token", "g/c.txt": "by redirect" });
  await using storage = await WebServer.start(web.files);
  web.intercept = ({ url, headers }, reply) =>
    url !== "/g/" &&
    (headers.authorization !== "Bearer tok5"
      ? reply.writeHead(401).end()
      : url !== "/g/b.txt" && reply.writeHead(302, { location: byName(storage) + url }).end());
  sandbox.write(".netrc", "default login ada password pw1");
  sandbox.write(".curlrc", "netrc-optional");
  sandbox.write("bin/curl", '#!/bin/sh\nexec /usr/bin/curl "$@"\n');
  sandbox.configure('[hosts."127.0.0.1"]\ntoken_env = "ED_TOKEN"');
  await using pty = await Pty.start(sandbox, [`${web.url}/g/`], { env: { ED_TOKEN: "tok5" } });
  await pty.waitFor("a.txt");
  await pty.press(["a", "x", "1"], "Save: finished");
  for (const [path, text] of Object.entries(web.files)) {
    assert.equal(Deno.readTextFileSync(`${sandbox.home}/${path.slice(2)}`), text);
  }
  assert.deepEqual(headersSent(storage, "authorization"), [undefined]);
}, { ignore: !hasTool("curl") });
