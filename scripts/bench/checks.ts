import { startHashing } from "../../src/check/hashes.ts";
import { WordSum } from "../../src/formats/fits/check/sum.ts";
import { type Content, seededRandom } from "../../tests/support/content.ts";
import { fitsFile, image, jwstLike, primary } from "../../tests/support/fits_builder.ts";
import type { Work } from "./runner.ts";
import { AT, numbered, type Stage, tool } from "./stage.ts";

const SIDE = 22_368;
const PATTERN = 2 ** 20;
/** The peer's exit code is the number of fitsverify's errors and warnings, of which a wrong DATASUM is one. */
const VERIFY =
  'curl -sf "$AWS_ENDPOINT_URL/bench/$0" -o copy.fits && fitsverify -q copy.fits && rm copy.fits';

/** A check of many headers, and of 2 GB with each kind of checksum that S3 keeps. */
export async function checks({ bucket, s3peek }: Stage): Promise<Work[]> {
  for (let index = 0; index < 1000; index++) bucket.put(`checks/${numbered(index)}`, jwstLike());
  const large = largeImage();
  const hashing = await startHashing(["crc64nvme", "md5"]);
  for (const piece of piecesOf(large)) await hashing.add(piece);
  const { crc64nvme: crc, md5 } = Object.fromEntries(await hashing.finish());
  const headers = { "x-amz-checksum-crc64nvme": Uint8Array.fromHex(crc ?? "").toBase64() };
  bucket.put("parts.fits", large, { etag: "1-239", headers }).put("whole.fits", large, {
    etag: md5,
  });
  const filesIn = (output: string) => new Set(output.match(/obs_\d+/g)).size;
  const data = (title: string, key: string, check: string): Work => ({
    title,
    latencyMs: 0,
    contenders: [
      s3peek(
        `check ${AT}${key} --data -o jsonl`,
        (output) => ["datasum", check].every((name) => output.includes(name)),
      ),
      tool("curl, then fitsverify", "/bin/sh", "-c")(
        [`PATH=/usr/bin:/bin; ${VERIFY}`, key],
        (output) => output.includes("OK"),
      ),
    ],
  });
  return [
    {
      title: "1,000 files of 8 HDUs",
      latencyMs: 40,
      contenders: [
        s3peek(`check ${AT}checks/ -o jsonl`, filesIn),
        {
          ...s3peek(`scan ${AT}checks/ -k @names -o jsonl`, filesIn),
          name: "a scan of every header",
        },
      ],
    },
    data("2 GB with DATASUM and S3's CRC-64", "parts.fits", "stored-crc64nvme"),
    data("2 GB with DATASUM and an ETag that is an MD5", "whole.fits", "etag"),
  ];
}

/** Its pixels repeat, so that the server needs no time to make them. */
function largeImage(): Content {
  const random = seededRandom(1);
  const pattern = Uint8Array.from({ length: PATTERN }, () => 256 * random());
  const twice = new Uint8Array([...pattern, ...pattern]);
  const data: Content = {
    size: 4 * SIDE * SIDE,
    read: (start, end) => twice.subarray(start % PATTERN, start % PATTERN + end - start),
  };
  const sum = new WordSum();
  for (const piece of piecesOf(data)) sum.add(piece);
  return fitsFile(primary(), {
    ...image("SCI", [SIDE, SIDE], { DATASUM: String(sum.value) }, 32),
    data,
  });
}

function* piecesOf({ size, read }: Content): Generator<Uint8Array> {
  for (let start = 0; start < size; start += PATTERN) {
    yield read(start, Math.min(start + PATTERN, size));
  }
}
