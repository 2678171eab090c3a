/** A map from some numbers to others. NaN stands for a place that does not exist. */
export interface Transform {
  inputs: number;
  outputs: number;
  apply(values: number[]): number[];
}

/** A transform of one number. */
export function ofOne(map: (x: number) => number): Transform {
  return { inputs: 1, outputs: 1, apply: ([x = NaN]) => [map(x)] };
}

/** A transform of two numbers into two. */
export function ofTwo(map: (x: number, y: number) => number[]): Transform {
  return { inputs: 2, outputs: 2, apply: ([x = NaN, y = NaN]) => map(x, y) };
}

/** Each transform on what the one before it gives. The caller has seen to it that they fit. */
export function chain(first: Transform, ...rest: Transform[]): Transform {
  const all = [first, ...rest];
  return {
    inputs: first.inputs,
    outputs: (rest.at(-1) ?? first).outputs,
    apply: (values) => all.reduce((held, next) => next.apply(held), values),
  };
}
