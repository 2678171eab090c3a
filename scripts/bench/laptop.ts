import { seededRandom } from "../../tests/support/content.ts";
import {
  filler,
  fitsFile,
  image,
  jwstLike,
  mosaic,
  primary,
} from "../../tests/support/fits_builder.ts";
import type { Contender, Work } from "./runner.ts";
import { AT, type Group, lastWords, numbered } from "./stage.ts";

const BLOCK = 2880;

function work(title: string, contenders: Contender[], floor?: Work["floor"]): Work {
  return { title, latencyMs: 20, contenders, floor };
}

/** Work whose time goes to handshakes and bytes. It runs behind the link of link.ts. */
export const laptop: Group = ({ bucket, s3peek, python }) => {
  const pixels = image("SCI", [2048, 2048]);
  for (let index = 0; index < 1000; index++) {
    const short = primary({ ...filler(20), EXPTIME: index, FILTER: "F277W" });
    const long = primary({ ...filler(158), EXPTIME: index, ...filler(158, "LATE") });
    bucket.put(`short/${numbered(index)}`, fitsFile(short, pixels));
    bucket.put(`long/${numbered(index)}`, fitsFile(long, pixels));
    if (index < 300) bucket.put(`jwst/${numbered(index)}`, jwstLike({ FILTER: "F200W" }));
  }
  const random = seededRandom(1);
  bucket.put("mosaic.fits", mosaic({}, () => filler(300 + Math.floor(random() * 80))));
  const values = (output: string) => lastWords(output).slice(1);
  const oneKeyword = (title: string, folder: string, bytes: number) =>
    work(title, [
      s3peek(`scan ${AT}${folder}/ -k EXPTIME`, values),
      python("astropy, botocore, 32 threads", `botocore_scan ${AT}${folder}/ ${bytes}`),
    ], { headerBytes: bytes });
  const covers = ["scan", `${AT}jwst/`, "--covers", "53 -27", "--uris"];
  const one = `${AT}short/${numbered(0)}`;
  return [
    oneKeyword("one keyword, 1,000 headers of 2,880 B", "short", BLOCK),
    oneKeyword("the same, of 25,920 B, with the card halfway", "long", 9 * BLOCK),
    work("`--covers`, 300 JWST-like files of 8 HDUs", [s3peek(covers, String)], "same requests"),
    work(
      "the same, with a `--where` that each fails",
      [s3peek([...covers, "--where", "FILTER=F444W"], String)],
      "same requests",
    ),
    work(
      "a mosaic of 433 headers of varying length",
      [s3peek(`peek ${AT}mosaic.fits --all -o json`, String)],
      "same requests",
    ),
    work("one header", [
      s3peek(`peek ${one} --hdu 0 -o json`, (output) => JSON.parse(output).headers[0].cards.FILTER),
      python("astropy, botocore", `botocore_header ${one} ${BLOCK}`),
    ], { headerBytes: BLOCK }),
  ];
};
