import assert from "node:assert/strict";
import { ok, serverTest } from "../../support/expect.ts";
import { KEY, Pty } from "../../support/pty.ts";
import { hasTool } from "../../support/sandbox.ts";

const ODD = `odd/it's "a" $(touch ran) b&c!.txt`;

const SHELLS = {
  bash: ["/bin/bash --norc -i", 'eval "$(s3peek completions bash)"'],
  zsh: ["zsh -f -i", 'autoload compinit; compinit -u -D; eval "$(s3peek completions zsh)"'],
  fish: ["fish --no-config -i", "s3peek completions fish | source"],
};

for (const [shell, [start, setUp]] of Object.entries(SHELLS)) {
  serverTest(`in ${shell}, Tab completes a bucket, a folder and a key`, async (given) => {
    const { server, sandbox } = given;
    server.bucket("archive").put("night/frame.txt", "first-text\n").put(ODD, "odd-text\n");
    await using pty = await Pty.shell(sandbox, { width: 200, height: 60 });
    pty.send(`exec ${start}`, KEY.enter);
    await pty.press([`${setUp}; echo is-'set'`, KEY.enter], "is-set");
    await pty.press(["s3peek cat s3://ar\t"], "cat s3://archive/");
    await pty.press(["n\t"], "s3://archive/night/");
    await pty.press(["\t"], "s3://archive/night/frame.txt");
    await pty.press([KEY.enter], "first-text");
    for (const [at, quote] of ["", "'", '"'].entries()) {
      await pty.press([`clear; echo round-'${at}'`, KEY.enter], `round-${at}`);
      await pty.press([`s3peek --region us-east-1 cat ${quote}s3://archive/odd/i\t`], ".txt");
      await pty.press([KEY.enter], "odd-text");
    }
    assert.throws(() => Deno.statSync(`${sandbox.home}/ran`));
  }, { ignore: !hasTool(shell) });
}

serverTest("Tab asks for one page, where the line's flags say", async (given) => {
  const { server, bucket, sandbox } = given;
  const choices = async (line) =>
    (await ok(sandbox.run(["complete-location", "zsh", "--", line], {
      AWS_ENDPOINT_URL: "http://127.0.0.1:9",
    }))).split("\n").slice(0, -1);
  const reach = `s3peek ls --endpoint-url ${server.url}`;
  bucket.put("d/", "").put("d/a", "").put("d/line\nbreak", "").put("d/sub/b", "");
  assert.deepEqual(await choices(`${reach} s3://b/d/`), ["s3://b/d/a", "s3://b/d/sub/"]);
  for (let at = 0; at <= 1000; at++) bucket.put(`many/${at < 1000 ? "same" : "z"}_${at}`, "");
  server.log = [];
  // What was typed is a choice too, so that the shell does not add "same_".
  assert.equal((await choices(`${reach} s3://b/many/`))[0], "s3://b/many/");
  assert.equal(server.log.length, 1);
  assert.deepEqual(await choices(`${reach} s3://missing/`), []);
});

serverTest("Tab gives up on a silent store, and still offers the named buckets", async (given) => {
  const { server, sandbox } = given;
  server.intercept = () => "silence";
  sandbox.configure("stall_timeout = 600\n[buckets.stpubdata]\nanonymous = true\n");
  const run = sandbox.run(["complete-location", "bash", "--", "s3peek s3://st"]);
  assert.equal(await ok(run), "pubdata/\n");
});
