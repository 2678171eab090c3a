import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { bytesOf, fixture } from "../support/content.ts";
import { read } from "../support/read.ts";
import { tarFile, tarHeader } from "../support/tar_builder.ts";

const MIB = 2 ** 20;
const LONG = `${"long".repeat(20)}/${"größe".repeat(10)}.csv`;
const [NETCDF, FITS] = ["awkward/same4.nc", "sample.fits"].map(fixture);
const namesOf = ({ header }) => header.members.map(({ name }) => name);
const packed = (form) => fixture(`awkward/${form}.tar.gz`);
const plain = (form) => new Uint8Array(gunzipSync(packed(form)));

Deno.test("each form of tar lists its members, and is not taken for the first of them", async () => {
  const last = ["sample.fits", "again.fits"];
  const forms = {
    v7: ["same4.nc", ...last],
    ustar: ["same4.nc", LONG, ...last],
    gnu: ["holes.bin", "same4.nc", LONG, ...last],
    pax: ["holes.bin", "same4.nc", LONG, ...last],
  };
  for (const [form, names] of Object.entries(forms)) {
    for (
      const [name, body] of [["a.tar", plain(form)], ["a.tgz", packed(form)], ["a", plain(form)]]
    ) {
      const result = await read(name, body);
      const { data, header: { num_members, members } } = result;
      assert.deepEqual([data.format, namesOf(result), num_members], ["tar", names, names.length]);
      assert.equal(members.at(-1).size_bytes, FITS.length);
      assert.deepEqual(data.warnings, ["Left out 1 symbolic link, such as latest.fits."]);
      if (names[0] === "holes.bin") assert.equal(members[0].size_bytes, 7 * MIB + 1);
    }
  }
});

Deno.test("a member reads as the file itself does, also through compression", async () => {
  const files = { "same4.nc": NETCDF, "sample.fits": FITS, [LONG]: fixture("stars.csv") };
  for (const body of [plain("pax"), packed("gnu")]) {
    for (const [member, own] of Object.entries(files)) {
      const { data } = await read("a.tar", body, { member });
      assert.deepEqual(data.headers, (await read(member, own)).data.headers);
    }
  }
  assert.equal((await read("a.tar", plain("gnu"), { member: "again.fits" })).data.format, "fits");
  const nested = gzipSync(bytesOf(tarFile({ a: 9, "./in/b.fits.gz": gzipSync(FITS) })));
  const { data } = await read("a.tar.gz", nested, { member: "b.fits.gz" });
  assert.equal(data.format, "fits");
  assert.match(data.warnings[0], /in\/b.fits.gz is the first member that matches/);
});

Deno.test("a member that cannot be read, or is not the only match, gives the cause", async () => {
  const failure = async (body, member) => (await read("a.tar", body, { member })).data.error;
  assert.match(await failure(plain("pax"), "holes.bin"), /sparse file/);
  assert.match(await failure(packed("pax"), "again.fits"), /hard link.*sample.fits/);
  await assert.rejects(failure(plain("pax"), "*.fits"), /2 members named/);
  await assert.rejects(failure(packed("pax"), "none"), /no member named none/);
});

Deno.test("a tar of one member reads as that member, as a zip does", async () => {
  const one = bytesOf(tarFile({ "._a.nc": "macOS", "a.nc": NETCDF }));
  for (const body of [one, gzipSync(one)]) {
    assert.equal((await read("a.tar", body)).header.variant, "NetCDF-4");
    assert.deepEqual(namesOf(await read("a.tar", body, { format: "tar" })), ["a.nc"]);
  }
});

Deno.test("a tar's data is hopped over, and its small members are read together", async () => {
  const large = await read("a.tar", tarFile({ a: 2 ** 34, b: 100 * MIB, c: 100 * MIB }));
  assert.deepEqual(large.header.members.map(({ size_bytes }) => size_bytes), [
    2 ** 34,
    100 * MIB,
    100 * MIB,
  ]);
  assert.ok(large.requests <= 4 && large.fetched < 80_000, `${large.requests}, ${large.fetched}`);
  const many = tarFile(
    Object.fromEntries(Array.from({ length: 900 }, (_, at) => [`m${at}`, 3000])),
  );
  const whole = await read("a.tar", many);
  assert.deepEqual([whole.header.num_members, whole.requests <= 5], [900, true]);
  const { header, data } = await read("a.tar", many, { maxMembers: 200 });
  assert.deepEqual([header.num_members, header.members.length, data.truncated], [null, 200, true]);
  assert.deepEqual(namesOf(await read("a.tar", many, { keywords: ["m89?"] })).length, 10);
});

Deno.test("a compressed tar is read only so far, unless all is asked for", async () => {
  const body = gzipSync(bytesOf(tarFile({ a: 10, b: 65 * MIB, c: 10 })), { level: 1 });
  const first = await read("a.tgz", body);
  assert.deepEqual([namesOf(first), first.header.num_members], [["a", "b"], null]);
  assert.match(first.data.omitted[0], /within 64.*--all/);
  assert.equal((await read("a.tgz", body, { all: true })).header.num_members, 3);
});

Deno.test("a cut or damaged tar gives the members before the fault, and the cause", async () => {
  const whole = bytesOf(tarFile({ a: 512, b: 5000, c: 10 }));
  const cases = [
    [whole.subarray(0, 3000), ["a", "b"], /ends at byte 3,000/],
    [whole.with(1030, 1), ["a"], /header at byte 1,024 is damaged/],
    [bytesOf(whole.subarray(0, 1024), tarHeader("x", 2 * MIB, "L")), ["a"], /over the limit of 1/],
  ];
  for (const [body, names, cause] of cases) {
    const result = await read("a.tar", body);
    assert.deepEqual([result.exit, namesOf(result), result.header.num_members], [3, names, null]);
    assert.match(result.data.error, cause);
  }
});
