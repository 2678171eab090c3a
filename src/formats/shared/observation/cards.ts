import { isScalar, type Value } from "../../../base/value.ts";

/** A FITS header, or other metadata that uses FITS's keywords. */
export interface Cards {
  get(keyword: string): Value | undefined;
  commentOf(keyword: string): string;
  /** The header that gives the settings, such as the unit of time, that this one lacks. */
  parent?: Cards;
  /** Set for other metadata, where FITS's default units do not hold. */
  isForeign?: boolean;
}

/** A mapping as cards, whatever the case of its keys. */
export function cardsOfMetadata(metadata: ReadonlyMap<string, Value>): Cards {
  const values = new Map([...metadata].map(([key, value]) => [key.toUpperCase(), value]));
  return { get: (keyword) => values.get(keyword), commentOf: () => "", isForeign: true };
}

/** A card's value as trimmed text. Empty where it has none. */
export function textOf(cards: Pick<Cards, "get">, keyword: string): string {
  const value = cards.get(keyword) ?? null;
  return value !== null && isScalar(value) ? String(value).trim() : "";
}

/** A card's number, even if it is written as text. */
export function numberIn(cards: Cards, keyword: string): number | undefined {
  const number = Number(textOf(cards, keyword) || NaN);
  return Number.isFinite(number) ? number : undefined;
}

/** The text of a setting, from a header or its parent. */
export function settingIn(cards: Cards, keyword: string): string {
  return textOf(cards, keyword) || (cards.parent ? textOf(cards.parent, keyword) : "");
}

/** The first answer that any item gives. */
export function firstOf<T, R>(items: T[], answer: (item: T) => R | undefined | ""): R | undefined {
  for (const item of items) {
    const found = answer(item);
    if (found !== undefined && found !== "") return found;
  }
}
