import type { Value } from "../../../base/value.ts";
import type { Moc } from "../../../sky/moc.ts";
import type { Wcs } from "../../../sky/wcs.ts";
import type { AsdfHeader } from "../../asdf/read.ts";
import type { Format } from "../../format.ts";
import { hduLabel } from "../../part.ts";
import type { Cards } from "../../shared/observation/cards.ts";
import type { Observation } from "../../shared/observation/mod.ts";
import { type Card, valuesOf } from "./card.ts";
import { imageCards, valuesBeforeFpack } from "./compressed.ts";
import { axesOf, hasGroups, numberOf, textOf, type Values } from "./layout.ts";
import type { LazyValues } from "./values.ts";

const EXTENSION_TYPES = new Map([
  ["IMAGE", "ImageHDU"],
  ["IUEIMAGE", "ImageHDU"],
  ["TABLE", "TableHDU"],
  ["BINTABLE", "BinTableHDU"],
  ["A3DTABLE", "BinTableHDU"],
]);

/** One header and data unit. A tile-compressed image reads as the image, unless `asTable`. */
export class Hdu {
  /** The name of astropy's class for it. */
  readonly type: string;
  readonly isCompressed: boolean;
  readonly name: string;
  readonly version: number;
  /** The tree in an ASDF extension, once that has been read. */
  asdf?: { header: AsdfHeader; format: Format<AsdfHeader> };
  /** That tree's bytes, where it is saved for later and not parsed. */
  asdfBytes?: Uint8Array;
  /** For a MOC, its pixels or why they are not known, once they have been read. */
  moc?: Moc | string;
  /** Its data, where they are saved for later. */
  mocBytes?: Uint8Array;
  /** In a scan, the file's size as it was known once this header was read. */
  fileSize: number | null = null;
  /** Which keywords to show, where only some are wanted. */
  shows?: (keyword: string) => boolean;
  /** The file's first HDU, unless this is it. */
  primary?: Hdu;
  /** Whether another HDU follows. Unset where only reading on would tell. */
  hasNext?: boolean;
  /** Set where its last cards were not read, and its length is that of the same header in a like file. */
  isPartial?: boolean;
  /** Its WCS or the reason for having none, once that has been worked out. */
  wcs?: { outcome?: { wcs: Wcs; caveats: string[] } | string };
  /** Its observation, once that has been worked out, and the header that filled the gaps. */
  observed?: { observation: Observation; second?: Hdu };
  #axes?: number[];
  #original?: Values;
  #image?: { cards: Card[]; all: Map<string, Value> };

  /** `dataStart` is negative where the header has no end. */
  constructor(
    readonly index: number,
    readonly stored: LazyValues,
    readonly dataStart: number,
    asTable = false,
  ) {
    const storedType = typeOf(stored);
    this.isCompressed = storedType === "BinTableHDU" && stored.get("ZIMAGE") === true;
    this.type = this.isCompressed && !asTable ? "CompImageHDU" : storedType;
    if (this.type === "CompImageHDU") {
      const cards = imageCards(stored.cards);
      this.#image = { cards, all: valuesOf(cards) };
    }
    const unnamed = index === 0 ? "PRIMARY" : this.#image ? "COMPRESSED_IMAGE" : "";
    this.name = textOf(this.values, "EXTNAME") || unnamed;
    this.version = numberOf(this.values, "EXTVER") ?? 1;
  }

  /** Its values, of which few need to be parsed. */
  get values(): Values {
    return this.#image?.all ?? this.stored;
  }

  /** Every card and every value. */
  get parsed(): { cards: Card[]; all: Map<string, Value> } {
    return this.#image ?? this.stored;
  }

  /** Its values as they were before fpack compressed it. */
  get original(): Values {
    return this.#original ??= valuesBeforeFpack(this.stored, this.#image?.all) ?? this.values;
  }

  get isTable(): boolean {
    return this.type.endsWith("TableHDU");
  }

  /** NAXIS1 … NAXISn. */
  get axes(): number[] {
    return this.#axes ??= axesOf(this.values);
  }

  /** Whether it is an image that has pixels. */
  get isImage(): boolean {
    return !this.isTable && this.type !== "GroupsHDU" && !this.isEmpty;
  }

  /** Whether it has no data. */
  get isEmpty(): boolean {
    const { axes } = this;
    return this.type !== "GroupsHDU" && (axes.length === 0 || axes.includes(0));
  }

  /** Its cards, as the code for common fields takes them. */
  get cards(): Cards {
    return {
      get: (keyword) => this.values.get(keyword),
      commentOf: (keyword) => this.stored.commentOf(keyword),
      parent: this.primary?.cards,
    };
  }

  /** Its name, with its version where that is not 1. */
  get label(): string {
    return hduLabel(this);
  }
}

function typeOf(values: Values): string {
  if (values.has("XTENSION")) {
    return EXTENSION_TYPES.get(textOf(values, "XTENSION").toUpperCase()) ?? "NonstandardExtHDU";
  }
  return hasGroups(values) ? "GroupsHDU" : "PrimaryHDU";
}
