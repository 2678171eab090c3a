/**
 * The circles around the targets as a test of rows.
 * @module
 */
import { Failure } from "../base/failure.ts";
import { inDegrees } from "../formats/shared/observation/pointing.ts";
import { positionColumnOf } from "../formats/shared/position_columns.ts";
import type { Bounds, StoredCell } from "../formats/column_type.ts";
import { shownValue, type StoredColumn } from "../formats/stored_table.ts";
import { TargetArea } from "../sky/area.ts";
import { overlapsPixels } from "../sky/tiles.ts";
import { degreesIn } from "../sky/position.ts";
import { separation, vectorOf } from "../sky/sphere.ts";
import type { RowsRequest } from "./request.ts";
import type { RowTest } from "./row_test.ts";
import type { TableFile } from "./table_file.ts";

/** HATS gives each row the nested pixel that it lies in, at the order in the column's name. */
const HEALPIX_COLUMN = /^_healpix_([12]?\d)$/;
/** Bounds are compared with a circle that is so much wider, in degrees, so that rounding cannot lose a row. */
const SLACK = 1e-9;

/** A column of angles. */
interface Axis {
  stored: StoredColumn;
  /** NaN for a cell that is missing, or is no angle. */
  degreesOf(cell: StoredCell): number;
}

/** A target near a row, and the degrees between them. */
export interface Neighbour {
  target: number;
  degrees: number;
}

/** Keeps the rows that lie within the radius of any target. */
export class Cone implements RowTest {
  readonly columns: StoredColumn[];
  readonly bounded: StoredColumn[];
  readonly #wider: TargetArea;

  private constructor(
    private readonly area: TargetArea,
    private readonly ra: Axis,
    private readonly dec: Axis,
    private readonly healpix?: StoredColumn,
  ) {
    this.columns = [ra.stored, dec.stored];
    // A HEALPix column narrows the pages far better, so their bounds of RA and Dec are not worth fetching.
    this.bounded = healpix ? [healpix] : this.columns;
    this.#wider = new TargetArea(area.targets, area.radius + SLACK);
  }

  /** Undefined for a table that has no columns of RA and Dec. */
  static async of(
    table: TableFile,
    area: TargetArea,
    named: RowsRequest["position"],
  ): Promise<Cone | undefined> {
    const annotations = await table.table.annotations();
    const described = table.table.columns.map((stored, at) => ({
      ...annotations[at],
      name: stored.name,
      stored,
    }));
    const [ra, dec] = (["ra", "dec"] as const).map((axis) => {
      const stated = table.file.inTable?.position?.[axis];
      const usual = (stated ? table.column(stated) : undefined)?.stored ??
        positionColumnOf(described, axis)?.stored;
      const name = named[axis];
      const stored = name === undefined ? usual : table.column(name)?.stored;
      const unit = described.find((one) => one.stored === stored)?.unit;
      return stored && { ...axisOf(stored, unit, axis === "ra"), isUsual: stored === usual };
    });
    if (!ra || !dec) return;
    // The pixels were worked out from the usual columns, and say nothing of others.
    const healpix = ra.isUsual && dec.isUsual
      ? table.table.columns.find(({ name, type }) =>
        HEALPIX_COLUMN.test(name) && type.kind === "exact"
      )
      : undefined;
    return new Cone(area, ra, dec, healpix);
  }

  mayPass(boundsOf: (column: StoredColumn) => Bounds): boolean {
    const { healpix } = this;
    const [ra, dec] = [boundsOf(this.ra.stored), boundsOf(this.dec.stored)];
    if (ra.hasOnlyNulls || dec.hasOnlyNulls) return false;
    if (this.#wider.inBounds(rangeOf(ra, this.ra, 360), rangeOf(dec, this.dec, 90)).length === 0) {
      return false;
    }
    const { range, hasNoNulls } = healpix ? boundsOf(healpix) : {};
    if (!healpix || !range || !hasNoNulls) return true;
    const [first = 0n, last = 0n] = range.map((pixel) => BigInt(pixel as bigint));
    return overlapsPixels(this.area, Number(HEALPIX_COLUMN.exec(healpix.name)?.[1]), first, last);
  }

  over(cells: StoredCell[][]): (at: number) => boolean {
    return (at) => this.neighboursAt(cells, at).length > 0;
  }

  /** The targets within the radius of a row, in the order of their list. */
  neighboursAt([ras = [], decs = []]: StoredCell[][], at: number): Neighbour[] {
    const { targets, radius } = this.area;
    const [ra, dec] = [this.ra.degreesOf(ras[at] ?? null), this.dec.degreesOf(decs[at] ?? null)];
    const isOnSky = Math.abs(ra) <= 360 && Math.abs(dec) <= 90;
    if (!isOnSky || !targets.anyWithin({ ra, dec, radius: radius + SLACK })) return [];
    const centre = vectorOf(ra, dec);
    return this.#wider.near({ centre, radius: 0 }).sort((a, b) => a - b).map((target) => {
      const position = targets.positionAt(target);
      return { target, degrees: separation(centre, vectorOf(position.ra, position.dec)) };
    }).filter(({ degrees }) => degrees <= radius);
  }
}

function axisOf(stored: StoredColumn, unit = "", isRa: boolean): Axis {
  const { type, name } = stored;
  const plain = /deg/i.test(unit) ? "deg" : unit.replace(/^[[(]|[\])]$|^-+$/g, "").trim();
  if (type.kind === "text") {
    const isInHours = isRa && plain !== "deg";
    return { stored, degreesOf: (cell) => degreesIn(String(cell ?? "").trim(), isInHours) ?? NaN };
  }
  const factor = inDegrees(1, plain);
  if (factor === undefined || (type.kind !== "float" && type.kind !== "exact")) {
    const why = factor === undefined
      ? `Its unit, ${unit}, is not known.`
      : "It does not hold one angle in each row.";
    throw new Failure("usage", `Cannot take ${name} as the ${isRa ? "RA" : "Dec"}`, why);
  }
  return type.kind === "float"
    ? { stored, degreesOf: (cell) => Number(cell ?? NaN) * factor }
    : { stored, degreesOf: (cell) => Number(shownValue(stored, cell) ?? NaN) * factor };
}

/** The degrees that some bounds allow. A value beyond `limit`, such as -999, stands for no position. */
function rangeOf({ range }: Bounds, { stored, degreesOf }: Axis, limit: number): [number, number] {
  const [low = NaN, high = NaN] = stored.type.kind === "text" ? [] : range?.map(degreesOf) ?? [];
  const within = (angle: number) => Math.max(-limit, Math.min(angle, limit));
  return low <= high ? [within(low), within(high)] : [-limit, limit];
}
