import { grouped } from "../../src/base/units.ts";
import { netcdfFile } from "../../tests/support/netcdf_builder.ts";
import { AT, type Group } from "./stage.ts";

/** Tallies of ever more files, beside a plain scan that finds the same odd file. Each file has an id of its own. */
export const tally: Group = ({ bucket, s3peek }) =>
  [12_000, 120_000].map((count) => {
    for (let index = 0; index < count; index++) {
      const tas = { units: "K", scale_factor: index === 777 ? 0.1 : 0.01 };
      const file = netcdfFile({ title: "A model run", tracking_id: `id-${index}` }, { tas });
      bucket.put(`tally/${count}/${String(index).padStart(6, "0")}.nc`, file);
    }
    const scan = `scan ${AT}tally/${count}/`;
    const tallied = s3peek(`${scan} --tally -o json`, (output) =>
      JSON.parse(output)[0].values[1].example);
    const searched = s3peek(`${scan} --where tas.scale_factor=0.1 --uris`, (output) =>
      output.trim());
    return {
      title: `${grouped(count)} NetCDF files`,
      latencyMs: 0,
      contenders: [{ ...tallied, name: "s3peek --tally" }, { ...searched, name: "s3peek --where" }],
    };
  });
