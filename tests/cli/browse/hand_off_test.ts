import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { fileNameOf, launchOf } from "../../../src/cli/hand_off/launch.ts";
import { sparse } from "../../support/content.ts";
import { serverTest } from "../../support/expect.ts";
import { KEY, NO_PREVIEW, Pty } from "../../support/pty.ts";
import { hasTool } from "../../support/sandbox.ts";

/** Adds a program that writes each argument on a line, and then its stdin. Gives a reader of that. */
function addRecorder(sandbox, name) {
  const log = `${sandbox.home}/${name}.log`;
  sandbox.write(`bin/${name}`, `#!/bin/sh\n{ printf '%s\\n' "$@"; /bin/cat; } >> '${log}'\n`);
  return () => readFileSync(log, "utf8").trim().split("\n");
}

const textAt = async (url) => (await fetch(url)).text();

Deno.test("no key becomes an option, a hidden file or a path elsewhere", () => {
  const names = {
    "a/b.fits": "b.fits",
    "a/-rf": "_-rf",
    "../../.bashrc": "_.bashrc",
    "a/..": "_..",
    "@list": "_@list",
    "|sh|": "_|sh_",
    "a\nb\x1b": "a_b_",
    "星.fits": "星.fits",
  };
  for (const [key, name] of Object.entries(names)) assert.equal(fileNameOf(key), name);
  const object = { url: "u", uri: "s3://b/{url}", name: "{uri}" };
  assert.deepEqual(launchOf(["p", "{uri}", "-t={name}"], object).command, [
    "p",
    "s3://b/{url}",
    "-t={uri}",
  ]);
});

serverTest("x runs a program of [open], with no shell", async ({ bucket, sandbox }) => {
  const key = "dir/--x $(touch made); y.fits";
  bucket.put(key, "data");
  const recorded = addRecorder(sandbox, "viewer");
  sandbox.configure(`[open]\nViewer = ["viewer", "{url}", "{uri}", "{name}"]`);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/dir/"]);
  await pty.waitFor("❯ --x");
  await pty.press(["x"], /❯ 1 +Viewer +viewer \{url\}/);
  await pty.press([KEY.enter], "Viewer: finished");
  const [url, ...rest] = recorded();
  assert.deepEqual(rest, [`s3://b/${key}`, "_--x $(touch made); y.fits"]);
  assert.equal(new URL(url).searchParams.get("X-Amz-Expires"), "600");
  assert.equal(await textAt(url), "data");
  assert.ok(!existsSync(`${sandbox.home}/made`));
});

serverTest("a command with no {url} gets the marked objects' links on stdin", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a", "1").put("b", "2").put("c", "3");
  const recorded = addRecorder(sandbox, "fetcher");
  sandbox.configure(`[open]\nFetch = ["fetcher", "-i"]`);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ a");
  await pty.press([" j ", "x", "1"], "Fetch: finished with 2 objects");
  const [flag, ...links] = recorded();
  assert.deepEqual([flag, ...await Promise.all(links.map(textAt))], ["-i", "1", "3"]);
});

serverTest("built-in programs are offered only where they are on PATH", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a.fits", "1").put("b.csv", "2");
  await using bare = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await bare.waitFor("❯ a.fits");
  await bare.press(["x"], "There is no program to open it with");

  const recorded = addRecorder(sandbox, "topcat");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ a.fits");
  assert.doesNotMatch(await pty.press(["a", "x"], /1 +TOPCAT/), /ds9|Save/);
  await pty.press([KEY.enter], "TOPCAT: finished");
  assert.deepEqual(
    recorded().map((word) => word.replace(/^http.*\/([\w.]+)\?.*/, "$1")),
    ["-f", "auto", "a.fits", "-f", "CSV", "b.csv"],
  );
});

serverTest("ds9 gets the bytes and no link, and only as many as it reads", async (given) => {
  const { server, bucket, sandbox } = given;
  bucket.put("-a b", "small\n").put("cold", "1", { storageClass: "GLACIER" })
    .put("cut", sparse(1e6)).put("huge", sparse(7e9));
  const recorded = addRecorder(sandbox, "ds9");
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], NO_PREVIEW);
  await pty.waitFor("❯ -a b");
  await pty.press(["x", "1"], "ds9: finished with -a b");
  await pty.press(["j", "x", "1"], /ds9 failed on cold: The object is archived/);
  assert.deepEqual(recorded(), ["-title", "_-a_b", "-", "small"]);

  sandbox.write("bin/ds9", "#!/bin/sh\necho 'no display' >&2; exit 1\n");
  await pty.press(["k", "x", "1"], /ds9 ended with exit code 1.*no display/);

  sandbox.write("bin/ds9", "#!/bin/sh\n/bin/cat > /dev/null; echo > shown\n");
  server.log = [];
  server.intercept = () => server.log.length === 1 ? "short body" : void bucket.put("cut", "new");
  await pty.press(["j", "j", "x", "1"], /ds9 failed on cut: The object changed/);
  assert.ok(!existsSync(`${sandbox.home}/shown`));

  server.intercept = undefined;
  sandbox.write("bin/ds9", "#!/bin/sh\necho $$ > pid\nexec /bin/sleep 600\n");
  await pty.press(["j", "x", "1"], "ds9 is loading");
  await pty.waitFor("ds9: started on huge");
  pty.send("q");
  assert.equal(await pty.exit(), 0);
  // This fails if it has not outlived the browser.
  Deno.kill(Number(readFileSync(`${sandbox.home}/pid`, "utf8")));
  assert.ok(server.log.at(-1).bytes < 100e6);
});

serverTest("Save keeps to the current folder, and overwrites nothing", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("d/-o", "dash").put('d/a "b" #1[x].fits', "odd").put("d/old", "new");
  sandbox.write("old", "mine");
  const args = sandbox.write("args", "");
  sandbox.write("bin/curl", `#!/bin/sh\necho "$@" >> '${args}'\nexec /usr/bin/curl "$@"\n`);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/d/"], { width: 99 });
  await pty.waitFor("❯ -o");
  await pty.press(["a", "x", "1"], /Save failed for 1 of 3 objects.*old exists already/);
  assert.deepEqual(
    ["_-o", 'a "b" #1[x].fits', "old", "args"].map((name) =>
      readFileSync(`${sandbox.home}/${name}`, "utf8")
    ),
    ["dash", "odd", "mine", "--config -\n--config -\n"],
  );
}, { ignore: !hasTool("curl") });

serverTest("Save shows how much of the object is on the disk", async ({ bucket, sandbox }) => {
  bucket.put("a", sparse(4096));
  const script =
    "/bin/cat > /dev/null; /usr/bin/head -c 1024 /dev/zero > a; until [ -f go ]; do /bin/sleep 0.1; done";
  sandbox.write("bin/curl", `#!/bin/sh\n${script}\n`);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { width: 99 });
  await pty.waitFor("❯ a");
  await pty.press(["x", "1"], /█{5}░{15} {2}Saved 1\.0 KiB of 4\.0 KiB, .*\/s, \d+ s left/);
  sandbox.write("go", "");
  await pty.waitFor("Save: finished with a");
});

serverTest("t lends the terminal, and a program's failure is shown", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a", "1");
  sandbox.write("bin/ask", `#!/bin/sh\necho "Name for $1?"; read name; echo "$name" > answer\n`);
  sandbox.write("bin/bad", "#!/bin/sh\necho 'no display' >&2; exit 7\n");
  sandbox.configure(`[open]\nAsk = ["ask", "{uri}"]\nBad = ["bad"]\nGone = ["gone"]\nOdd = "a b"`);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ a");
  await pty.press(["x", "t"], "Name for s3://b/a?");
  assert.equal(pty.terminal.buffer.active.type, "normal");
  await pty.press(["quartz", KEY.enter], "Ask: finished");
  assert.equal(readFileSync(`${sandbox.home}/answer`, "utf8"), "quartz\n");
  await pty.press(["x", "2"], /bad ended with exit code 7. To see its messages/);
  await pty.press(["x", "3"], /Cannot start gone.*It is not on PATH/);
  assert.match((await sandbox.run(["ls", "s3://b/"])).stderr, /"Odd" in \[open\].* is ignored/);
});

serverTest("a program can still print warnings after the browser has ended", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a", "1");
  const script = "until [ -e go ]; do /bin/sleep 0.05; done; echo warning >&2; echo > alive";
  sandbox.write("bin/viewer", `#!/bin/sh\n${script}\n`);
  sandbox.configure(`[open]\nViewer = ["viewer"]`);
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"]);
  await pty.waitFor("❯ a");
  await pty.press(["x", "1"], "Viewer: started on a");
  pty.send("q");
  await pty.exit();
  sandbox.write("go", "");
  await pty.waitFor(() => existsSync(`${sandbox.home}/alive`));
});

serverTest("--pick prints the chosen URIs, and nothing else, on stdout", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("d/a", "1").put("d/b c", "2").put("d/e", "3");
  await using pty = await Pty.shell(sandbox);
  const pick = async (keys, ending) => {
    await pty.press(["clear; s3peek browse --pick s3://b/ > picked; echo code $?\r"], "❯ d/");
    await pty.press([KEY.enter], /❯ a[^]*Enter pick/);
    await pty.press(keys, ending);
    return readFileSync(`${sandbox.home}/picked`, "utf8");
  };
  assert.equal(await pick(["j", KEY.enter], "code 0"), "s3://b/d/b c\n");
  assert.equal(await pick([" j ", KEY.enter], "code 0"), "s3://b/d/a\ns3://b/d/e\n");
  assert.equal(await pick(["q"], "code 130"), "");
});
