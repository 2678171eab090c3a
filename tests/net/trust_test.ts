import assert from "node:assert/strict";
import { connect } from "node:net";
import { fails, ok, serverTest } from "../support/expect.ts";
import { listen } from "../support/listen.ts";
import { S3Server } from "../support/s3_server.ts";
import { hasTool } from "../support/sandbox.ts";
import { makeCertificate } from "../support/tls.ts";
import { filler, fitsFile, image, primary } from "../support/fits_builder.ts";

const LS = ["ls", "s3://b/"];
const UNTRUSTED = /Cannot trust the certificate/;

/** A test whose sandbox reaches a server with TLS, and does not yet trust its authority. */
function tlsTest(name, body) {
  serverTest(name, async ({ server: plain, sandbox }) => {
    const certificate = await makeCertificate(sandbox);
    await using server = await S3Server.start(certificate);
    server.bucket("b", { isPublic: true }).put("a.json", "{}");
    sandbox.env.AWS_ENDPOINT_URL = server.url;
    await body({ server, plain, sandbox, authority: certificate.authority });
  }, { ignore: !hasTool("openssl") });
}

for (const variable of ["NODE_EXTRA_CA_CERTS", "REQUESTS_CA_BUNDLE", "AWS_CA_BUNDLE"]) {
  tlsTest(`${variable} holds for every command, and for links`, async ({ sandbox, authority }) => {
    const env = { [variable]: authority };
    for (const command of ["ls", "peek", "stat", "cat"]) {
      await ok(sandbox.run([command, "s3://b/a.json"], env));
    }
    const link = (await ok(sandbox.run(["share", "s3://b/a.json"], env))).trim();
    assert.equal(await ok(sandbox.run(["cat", link], env)), "{}");
    await fails(sandbox.run(["cat", link]), UNTRUSTED, /AWS_CA_BUNDLE/);
  });
}

tlsTest("bundles rank as in botocore, and extra authorities add to them", async (given) => {
  const { server, sandbox, authority } = given;
  const other = (await makeCertificate(sandbox, "other")).authority;
  await fails(sandbox.run(LS), UNTRUSTED, /AWS_CA_BUNDLE/);
  await fails(
    sandbox.run(["stat", "s3://b/a.json"], { NODE_EXTRA_CA_CERTS: other }),
    UNTRUSTED,
    /./,
  );
  await ok(sandbox.run(LS, { AWS_CA_BUNDLE: other, NODE_EXTRA_CA_CERTS: authority }));
  sandbox.write(".aws/config", `[profile lab]\nca_bundle = ${authority}\n`);
  const peekLink = ["peek", `${server.url}/b/a.json?token=1`];
  await ok(sandbox.run([...peekLink, "--profile", "lab"], { REQUESTS_CA_BUNDLE: other }));
  await ok(sandbox.run(peekLink, { AWS_PROFILE: "lab" }));
  await fails(sandbox.run(peekLink, { AWS_PROFILE: "lab", AWS_CA_BUNDLE: other }), UNTRUSTED, /./);
  const notPem = { REQUESTS_CA_BUNDLE: sandbox.write("not.pem", "words") };
  await fails(sandbox.run(LS, notPem), /Cannot read the CA bundle/, /no certificate in PEM/);
});

tlsTest("a mismatch of TLS is named, on either client", async (given) => {
  const { server, plain, sandbox, authority } = given;
  const [secure, bare] = [server, plain].map(({ url }) => new URL(url).host);
  for (const args of [LS, ["cat", "s3://b/a.json"]]) {
    const at = (AWS_ENDPOINT_URL) => sandbox.run(args, { AWS_ENDPOINT_URL, DENO_CERT: authority });
    await fails(at(`https://${bare}`), `Cannot reach ${bare}`, /does not speak TLS.*use http:/);
    await fails(at(`http://${secure}`), /Cannot reach/, /If it speaks TLS, use https:/);
    await fails(at(server.url.replace("127.0.0.1", "localhost")), UNTRUSTED, /the name that/);
  }
});

serverTest(
  "a server that hangs up or objects to plain HTTP is not called overloaded",
  async (given) => {
    const { server, sandbox } = given;
    server.intercept = () => "reset";
    await fails(sandbox.run(LS), /keep failing/, /not answered once.*should be https:/);
    server.intercept = () => ({
      status: 400,
      body: "Client sent an HTTP request to an HTTPS server.",
    });
    await fails(sandbox.run(LS), /refused the request/, /needs https:/);
  },
);

tlsTest("a proxy bears only on the requests that would use it", async (given) => {
  const { server, sandbox, authority } = given;
  await using proxy = await listen(() => {});
  const tunnels = [];
  proxy.server.on("connect", ({ url }, client) => {
    tunnels.push(url);
    const store = connect(
      new URL(server.url).port,
      "127.0.0.1",
      () => client.write("HTTP/1.1 200 OK\r\n\r\n"),
    );
    for (const [from, to] of [[client, store], [store, client]]) {
      from.on("error", () => {}).on("close", () => to.destroy()).pipe(to);
    }
  });
  const ls = (env) => sandbox.run(LS, { AWS_CA_BUNDLE: authority, ...env });
  const socks = "socks5://127.0.0.1:9";
  await ok(ls({ HTTPS_PROXY: proxy.url, NO_PROXY: "127.0.0.1" }));
  await ok(ls({ HTTP_PROXY: socks, ALL_PROXY: socks }));
  await ok(ls({ HTTPS_PROXY: socks, NO_PROXY: "example.org, 127.0.0.1" }));
  await fails(ls({ HTTPS_PROXY: socks }), "HTTPS_PROXY is not an HTTP proxy's URL", /http:/);
  assert.match(await ok(ls({ HTTPS_PROXY: proxy.url, HTTP_PROXY: socks })), / a\.json\n/);
  assert.deepEqual(tunnels, [new URL(server.url).host]);
});

tlsTest("a new connection's first read of FITS fits its first round trip", async (given) => {
  const { server, sandbox, authority } = given;
  const sent = async (cards) => {
    server.bucket("b").put("a.fits", fitsFile(primary(filler(cards)), image("A", [999, 999])));
    server.log = [];
    await ok(sandbox.run(["peek", "s3://b/a.fits", "--hdu", "0"], { DENO_CERT: authority }));
    return server.log.map(({ headers }) => headers.range);
  };
  assert.deepEqual(await sent(130), ["bytes=0-11519"]);
  assert.deepEqual(await sent(700), ["bytes=0-11519", "bytes=11520-77055"]);
});
