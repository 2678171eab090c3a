import type { Value } from "../../../base/value.ts";
import { CoverageUnknown } from "../../../sky/footprint.ts";
import type { Hdu } from "../header/hdu.ts";
import { textOf } from "../header/layout.ts";

const WCS_KEYWORD = new RegExp(
  "^(C(TYPE|UNIT|RVAL|RPIX|DELT|ROTA|[PQ]DIS)\\d+|(PC|CD|PV)\\d+(_\\d+)?|PROJP\\d|L(ON|ONG|AT)POLE|RADEC?SYS|EQUINOX|EPOCH" +
    "|[AB]_(ORDER|\\d+_\\d+)|WAT\\d_\\d+|D2IM(DIS\\d|EXT)|AMD[XY]\\d+|PLT(RA[HMS]|DEC(SN|[DMS]))|PPO[36]|[XY]PIXELSZ|CNPIX[12])$",
);

const isWcsKeyword = (name: string) => WCS_KEYWORD.test(name);

/** An HDU's WCS cards, under today's spellings. As in wcslib, the last of two with one name counts. */
export class WcsCards {
  readonly #values = new Map<string, Value>();

  /** `cards` stand in for the HDU's own, where those have other names. */
  constructor(
    private readonly hdu: Hdu,
    cards: Iterable<{ keyword: string; value: Value }> = hdu.stored.cardsWhere(isWcsKeyword),
  ) {
    for (const { keyword, value } of cards) {
      const [, kind, i, j] = /^(PC|CD)(\d{3})(\d{3})$/.exec(keyword) ??
        /^(PC|CD|PV)(\d+)_(\d+)$/.exec(keyword) ?? [];
      if (value !== null && value !== "") {
        this.#values.set(kind ? `${kind}${Number(i)}_${Number(j)}` : keyword, value);
      }
    }
  }

  /** Whether the header, or the primary one, says that the image was resampled onto a flat grid. */
  get isDrizzled(): boolean {
    const saysSo = ({ values }: Hdu) =>
      Number(values.get("NDRIZIM")) > 0 || values.has("D001DATA") ||
      ["DRIZCORR", "S_RESAMP"].some((step) => textOf(values, step).toUpperCase() === "COMPLETE");
    return [this.hdu, this.hdu.primary].some((hdu) => hdu && saysSo(hdu));
  }

  /** A card's text, just as it is. */
  raw(keyword: string): string {
    return String(this.#values.get(keyword) ?? "");
  }

  /** A card's text, trimmed and in upper case. */
  text(keyword: string): string {
    return this.raw(keyword).trim().toUpperCase();
  }

  /** A card's number, even if it is written as text. It throws for one that is not a number. */
  number(keyword: string): number | undefined {
    const value = this.#values.get(keyword);
    if (value === undefined || typeof value === "number") return value;
    const number = Number(this.text(keyword).replace(/^[BJ]/, "").replace("D", "E"));
    if (Number.isFinite(number)) return number;
    throw new CoverageUnknown(`its ${keyword} is not a number`);
  }

  /** The numbers in the name, and then the value, of each card that matches. */
  numbered(pattern: RegExp): number[][] {
    return [...this.#values.keys()].flatMap((keyword) => {
      const match = pattern.exec(keyword);
      return match ? [[...match.slice(1).map(Number), this.number(keyword) ?? 0]] : [];
    });
  }

  has(pattern: RegExp): boolean {
    return this.#values.keys().some((keyword) => pattern.test(keyword));
  }
}
