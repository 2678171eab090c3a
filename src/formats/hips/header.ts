import type { Moc } from "../../sky/moc.ts";

/** A HiPS, under its JSON names. */
export interface HipsHeader {
  properties: Map<string, string>;
  /** That of its deepest tiles. */
  order: number | null;
  tile_formats: string[];
  /** As its properties state it, or else as its MOC has it. */
  sky_fraction: number | null;
}

/** A HiPS, with what it covers of the sky where that was read. */
export interface Hips extends HipsHeader {
  moc?: Moc;
}
