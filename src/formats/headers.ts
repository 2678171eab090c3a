import type { AsdfHeader } from "./asdf/read.ts";
import type { CsvTable } from "./csv/table.ts";
import type { Dataset } from "./dataset/dataset.ts";
import type { FitsHeader } from "./fits/describe.ts";
import type { HipsHeader } from "./hips/header.ts";
import type { JsonHeader } from "./json/read.ts";
import type { ParquetHeader } from "./parquet/read.ts";
import type { Archive } from "./shared/archive.ts";
import type { Hierarchy } from "./shared/arrays/model.ts";
import type { ExtentFields } from "./shared/earth_extent.ts";
import type { Table } from "./shared/table.ts";
import type { TiffResult } from "./tiff/mod.ts";

type ArraysHeader = Omit<Hierarchy, "extent"> & ExtentFields;

/** The type of an entry of `headers` for each format, from which the library's types are derived. */
export interface HeaderTypes {
  fits: FitsHeader;
  asdf: Omit<AsdfHeader, "coefficients">;
  parquet: Omit<ParquetHeader, "extent"> & ExtentFields;
  json: Omit<JsonHeader, "sample" | "tree"> & ExtentFields;
  votable: Table;
  ecsv: Table;
  ipac: Table;
  mrt: Table;
  sextractor: Table;
  csv: CsvTable;
  hdf5: ArraysHeader;
  netcdf: ArraysHeader;
  zarr: ArraysHeader;
  tiff: Omit<TiffResult, "extent">;
  zip: Archive;
  tar: Archive<null>;
  hips: HipsHeader;
  dataset: Dataset;
}
