import assert from "node:assert/strict";
import { fixtureFolder, fixturePath } from "../support/content.ts";
import { json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { ROOT } from "../support/sandbox.ts";
import { addPrograms, LACKS_PROGRAMS } from "./programs.ts";

const READ = `python3 ${ROOT}/tests/programs/read_drawn.py`;

serverTest("regions reads each polygon, and finds astropy's corners in it", async ({ sandbox }) => {
  addPrograms(sandbox);
  const places = [[0, 0], [359.999, 45], [180, -30], [53.16, -27.78], [10, 89.999]];
  const images = [["RA--", "DEC-"], ["GLON", "GLAT"]].flatMap(([lon, lat]) =>
    places.map(([CRVAL1, CRVAL2], at) =>
      image("SCI", [300, 200], {
        ...{ CTYPE1: `${lon}-TAN`, CTYPE2: `${lat}-TAN`, CRPIX1: 140, CRPIX2: 90, CRVAL1, CRVAL2 },
        ...{ CDELT1: at % 2 ? 0.001 : -0.001, CDELT2: 0.001, CROTA2: 25 * at },
      })
    )
  );
  const file = fitsFile(primary(), ...images);
  sandbox.write("images/a b.fits", file.read(0, file.size));
  await ok(sandbox.shell("s3peek scan images/ -o ds9 > a.reg"));
  assert.deepEqual(await json(sandbox.shell(`${READ} a.reg images`)), { checked: 10, wrong: [] });
}, { ignore: LACKS_PROGRAMS });

serverTest("shapely takes every feature as valid, and as PROJ has it", async (given) => {
  const { bucket, sandbox } = given;
  addPrograms(sandbox);
  for (const [key, bytes] of Object.entries(fixtureFolder("earth"))) bucket.put(key, bytes);
  await ok(sandbox.shell("s3peek scan s3://b/ -o geojson > a.geojson"));
  const { checked, wrong } = await json(
    sandbox.shell(`${READ} a.geojson ${fixturePath("earth/answers.json")}`),
  );
  assert.deepEqual(wrong, []);
  assert.ok(checked > 1000);
}, { ignore: LACKS_PROGRAMS });
