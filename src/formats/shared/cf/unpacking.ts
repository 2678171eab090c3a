/**
 * Turns a variable's stored numbers into its values, as the netCDF4 library does.
 * @module
 */
import { msOfInstant, timeRangeOf } from "../../../base/instant.ts";
import { isUnsigned, missingValuesOf, numberSize } from "../arrays/numbers.ts";
import { attributeNumbers, type Variable } from "./variables.ts";

/** The values of some stored numbers. NaN is a missing value. */
export function unpack(stored: Float64Array, variable: Variable): Float64Array {
  if (variable.textLength) return timesInText(stored, variable.textLength);
  const { datatype, isDimension } = variable;
  const wrap = isUnsigned(variable) ? 2 ** (8 * (numberSize(datatype) ?? 0)) : 0;
  const asStored = (number: number) =>
    datatype === "float32" ? Math.fround(number) : number < 0 ? number + wrap : number;
  // Zarr's usual fill value is 0, which on an axis is a value like any other.
  const missing = missingValuesOf(variable).filter((fill) => fill || !isDimension).map(asStored);
  const [scale = 1] = attributeNumbers(variable, "scale_factor");
  const [offset = 0] = attributeNumbers(variable, "add_offset");
  const [low = -Infinity, high = Infinity] = validRangeOf(variable, scale)
    .map((end) => end === undefined ? end : asStored(end));
  return stored.map((given) => {
    const number = asStored(given);
    const isValid = Number.isFinite(number) && number >= low && number <= high;
    return isValid && !missing.includes(number) ? number * scale + offset : NaN;
  });
}

/** The limits of the stored numbers. Two mistakes are common enough that their limits are passed over. */
function validRangeOf(variable: Variable, scale: number): (number | undefined)[] {
  const both = attributeNumbers(variable, "valid_range");
  const range = both.length === 2
    ? both
    : ["valid_min", "valid_max"].map((name) => attributeNumbers(variable, name)[0]);
  const [low, high] = range;
  if (!/^deg/i.test(variable.units)) return range;
  const sizes = range.flatMap((end) => end === undefined ? [] : Math.abs(end));
  const isInDegrees = Math.abs(scale) <= 0.01 && sizes.some(Boolean) && Math.max(...sizes) <= 360;
  // An axis from 0 to 360 may keep the limits from -180 to 180 of the file that it was made from.
  const isOneTurn = variable.isDimension && Number(high) - Number(low) === 360;
  return isInDegrees || isOneTurn ? [] : range;
}

/** Dates of so many bytes each, in milliseconds since 1970. */
function timesInText(bytes: Float64Array, length: number): Float64Array {
  return Float64Array.from({ length: bytes.length / length }, (_, row) => {
    const text = String.fromCharCode(...bytes.subarray(row * length, (row + 1) * length));
    const range = timeRangeOf(text.replace(/\0.*/s, "").trim());
    return range ? msOfInstant(range.first) : NaN;
  });
}
