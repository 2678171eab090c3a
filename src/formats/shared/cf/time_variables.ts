/**
 * Finds the variables that say when a file's data were taken.
 * @module
 */
import { shorten } from "../../../base/section.ts";
import type { Hierarchy } from "../arrays/model.ts";
import { splitPath } from "../arrays/model.ts";
import { itemsIn } from "../arrays/reader.ts";
import { isTimeUnits, msInDuration } from "./time_units.ts";
import { attributeText, type Variable } from "./variables.ts";

const OFFSET_NAME = /(^|_)(d_?time|delta_?t(ime)?|time_?(offsets?|delta|diff(erence)?))($|_)/i;
const OFFSET_TITLE =
  /(offset|difference) (from|to|with respect to|relative to) .*(reference|base)/i;
const STEP_NAME =
  /^(steps?|leads?(_?times?|_?hours?)?|(forecast|fcst)_?(period|time|hours?|step)\d*|prediction_timedelta|tau)$/i;
const REFERENCE_NAME = /^(ref(erence)?|init(ial(i[sz]ation)?)?|analysis|run)_?time/i;
/** These tell of the making of the file, and not of its data. */
const BOOKKEEPING = /creat|process|produc|writ|calib|modif|updat|chang|receiv|ingest|ephem|epoch/i;

/** The coordinates of time, in groups of equal standing, the best first. A later one stands in for empty ones. */
export function timeCoordinatesOf(variables: Variable[]): Variable[][] {
  const ranked = Map.groupBy(variables.filter(({ units }) => isTimeUnits(units)), rankOf);
  return [...ranked].filter(([rank]) => rank > 0).sort(([a], [b]) => b - a)
    .map(([, group], at) => at === 0 ? group : group.filter(({ name }) => !BOOKKEEPING.test(name)))
    .filter(({ length }) => length > 0);
}

/** Where a coordinate is only a reference: the forecast's steps, or each observation's offset from it. */
export function offsetsOf(time: Variable, variables: Variable[]): Variable | undefined {
  const beside = variables.filter((one) => one !== time && one.group === time.group);
  const isOffset = (one: Variable) =>
    (OFFSET_NAME.test(one.name) || OFFSET_TITLE.test(attributeText(one, "long_name"))) &&
    itemsIn(one.shape) > itemsIn(time.shape) &&
    (itemsIn(time.shape) === 1 || startsWithCellsOf(one, time)) &&
    (msInDuration(one.units) || (isTimeUnits(one.units) && rankOf(one) < rankOf(time)));
  const isStep = (one: Variable) =>
    (one.standardName === "forecast_period" || STEP_NAME.test(one.name)) &&
    msInDuration(one.units) && isStartOfForecast(time, one, beside);
  return beside.find(isStep) ?? beside.find(isOffset);
}

/** Where a file has only one time, its other variables that date each observation. */
export function finerTimesOf(time: Variable, variables: Variable[]): Variable[] {
  if (itemsIn(time.shape) > 1) return [];
  return variables.filter((one) =>
    isTimeUnits(one.units) && itemsIn(one.shape) > 1 && !one.textLength && rankOf(one) > 2 &&
    rankOf(one) < rankOf(time) && !BOOKKEEPING.test(one.name)
  );
}

/** Whether a variable's first dimensions are all those of another. */
export function startsWithCellsOf(variable: Variable, other: Variable): boolean {
  return other.shape.every((length, axis) =>
    variable.shape[axis] === length && variable.dimensions?.[axis] === other.dimensions?.[axis]
  );
}

/** Why a file has no time though it has what looks like a coordinate of time, as a clause. */
export function whyNoTime({ arrays }: Hierarchy): string | undefined {
  const found = [...arrays].find(([path, array]) =>
    attributeText(array, "standard_name") === "time" || attributeText(array, "axis") === "T" ||
    /^(x?times?|valid_?time|date_?time)$/i.test(splitPath(path)[1])
  );
  if (!found) return;
  const [path, array] = found;
  const name = shorten(splitPath(path)[1], 30);
  if (itemsIn(array.shape) === 0) return `its ${name} is empty`;
  return /int|float/.test(array.datatype)
    ? `the units of its ${name} name no date to count from`
    : `its ${name} is of a type that is not read, ${shorten(array.datatype, 30)}`;
}

/** 0 for a variable that is data, such as the date of the first frost. */
function rankOf(variable: Variable): number {
  const { name, standardName, axis, isDimension, uses, textLength } = variable;
  const isNamed = /^(time|t)$/i.test(name);
  const isSaidToBe = standardName === "time" || axis === "T";
  if (!(isSaidToBe || isDimension || uses > 0 || /time/i.test(name))) return 0;
  // When a forecast began counts only where nothing says what it is for.
  if (isReference(variable)) return 1;
  if (textLength) return 2;
  if (isDimension) return isSaidToBe || isNamed ? 7 : 5;
  return isSaidToBe ? 6 : isNamed || uses > 0 ? 4 : 3;
}

function isReference({ name, standardName }: Variable): boolean {
  return standardName === "forecast_reference_time" || REFERENCE_NAME.test(name);
}

/** A valid time has the steps in it already. Some writers call the start of a forecast plainly `time`. */
function isStartOfForecast(time: Variable, step: Variable, beside: Variable[]): boolean {
  if (isReference(time)) return true;
  if (/valid/i.test(time.name) || beside.some(isReference)) return false;
  return step.isDimension ? !time.dimensions?.includes(step.name) : time.standardName !== "time";
}
