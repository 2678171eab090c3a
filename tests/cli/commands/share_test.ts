import assert from "node:assert/strict";
import { fails, ok, serverTest } from "../../support/expect.ts";
import { Pty } from "../../support/pty.ts";

const SHARE = ["share", "s3://b/a"];

serverTest(
  "expiry comes from the flag or the setting, within its bounds",
  async ({ server, bucket, sandbox }) => {
    bucket.put("a", "x");
    const seconds = async (flags, env) =>
      new URL(await ok(sandbox.run([...SHARE, ...flags], env))).searchParams.get("X-Amz-Expires");
    assert.equal(await seconds([]), "86400");
    assert.equal(await seconds([], { S3PEEK_DEFAULT_EXPIRY: "30m" }), "1800");
    assert.equal(await seconds(["--expires", "7d"], { S3PEEK_DEFAULT_EXPIRY: "30m" }), "604800");
    assert.deepEqual(server.log.map(({ method }) => method), ["HEAD", "HEAD", "HEAD"]);
    const cases = [
      ["8d", "Maximum expiry is 7 days (604800 seconds)"],
      ...["0h", "1w", "1.5h", ""].map((text) => [text, "Invalid expiry format. Use: 1d, 6h, 30m"]),
    ];
    for (const [expiry, sentence] of cases) {
      assert.equal(
        (await fails(sandbox.run([...SHARE, "--expires", expiry]), sentence, /--expires/)).stdout,
        "",
      );
    }
  },
);

serverTest("only an object that exists on S3 is shared", async ({ sandbox }) => {
  assert.equal(
    (await fails(sandbox.run(SHARE), "Object not found: s3://b/a", /no such key/)).stdout,
    "",
  );
  await fails(sandbox.run(["share", sandbox.write("a.fits", "")]), /Only objects on S3/, /s3:\/\//);
});

serverTest("the link goes to the first clipboard tool that works", async ({ bucket, sandbox }) => {
  bucket.put("a", "x");
  const none = await sandbox.run(SHARE);
  assert.deepEqual([none.code, /^The link was not copied: no clipboard tool/m.test(none.stderr)], [
    0,
    true,
  ]);
  const copied = () => Deno.readTextFileSync(`${sandbox.home}/copied`);
  const tools = {
    xsel: "--clipboard --input",
    xclip: "-selection clipboard",
    "wl-copy": "",
    pbcopy: "",
  };
  for (const [tool, args] of Object.entries(tools)) {
    sandbox.write("bin/pbcopy", "#!/bin/sh\nexit 1");
    sandbox.write(`bin/${tool}`, `#!/bin/sh\n{ echo "${tool} $*"; /bin/cat; } > ~/copied`);
    // As on most clusters, which breaks a permission to run that names its programs.
    const { stdout, stderr } = await sandbox.run(SHARE, { LD_LIBRARY_PATH: "/nowhere" });
    assert.equal(`${copied()}\n`, `${tool} ${args}\n${stdout}`);
    assert.match(stderr, /^The link ends \d{4}-.* UTC\.\nIt was copied/);
  }
  sandbox.write("copied", "untouched");
  await ok(sandbox.run([...SHARE, "--no-clipboard"]));
  await ok(sandbox.run(SHARE, { S3PEEK_CLIPBOARD: "false" }));
  assert.equal(copied(), "untouched");
});

serverTest(
  "$(s3peek share) returns while the clipboard tool's child lives on",
  async ({ bucket, sandbox }) => {
    bucket.put("a", "x");
    sandbox.write(
      "bin/xclip",
      "#!/bin/sh\n/bin/cat > /dev/null\n/bin/sleep 60 &\necho $! > ~/child",
    );
    // The kill fails if the substitution waited for the child to end.
    assert.match(
      await ok(
        sandbox.shell('url=$(s3peek share s3://b/a 2>&1) && kill "$(cat child)" && echo "$url"'),
      ),
      /was copied/,
    );
  },
);

serverTest("over SSH the link is sent by OSC 52", async ({ bucket, sandbox }) => {
  bucket.put("a", "x");
  await using pty = await Pty.start(sandbox, SHARE, { env: { SSH_CONNECTION: "1 2 3 4" } });
  await pty.exit();
  assert.ok(pty.raw.includes(`\x1b]52;c;${btoa(pty.raw.split("\r\n")[0])}\x07`));
  assert.match(pty.screen, /was sent/);
  assert.doesNotMatch(pty.screen, /copied/);
});

serverTest("the QR code and the warnings go to stderr", async ({ bucket, sandbox }) => {
  bucket.put("a/../b", "x", { storageClass: "GLACIER" });
  const { stdout, stderr, code } = await sandbox.run(["share", "s3://b/a/../b", "--qr"]);
  assert.deepEqual([code, /^http\S+\/b\/a\/\.\.\/b\?\S+\n$/.test(stdout)], [0, true]);
  assert.match(stderr, /^([█▀▄ ]{50,}\n){25}[^]*archived.*restored[^]*--path-as-is/);
});
