/**
 * The transforms of angles and directions, by asdf-transform-schemas and asdf-wcs-schemas. Angles are in degrees.
 * @module
 */
import { ICRS, type Matrix, rotated, turning } from "../../../sky/frames.ts";
import type { Projection } from "../../../sky/projections/projection.ts";
import { DEGREE, lonLatOf, type Vector, vectorOf } from "../../../sky/sphere.ts";
import { PROJECTORS } from "../../../sky/wcs.ts";
import type { WcsNode } from "./node.ts";
import { affine } from "./plane.ts";
import { chain, ofTwo, type Transform } from "./transform.ts";

/** The projections' codes in FITS, and their parameters from the first on. */
const PROJECTIONS = new Map([
  ["gnomonic", ["TAN"]],
  ["stereographic", ["STG"]],
  ["slant_orthographic", ["SIN", "xi", "eta"]],
  ["zenithal_equidistant", ["ARC"]],
  ["zenithal_equal_area", ["ZEA"]],
  ["plate_carree", ["CAR"]],
  ["mercator", ["MER"]],
  ["cylindrical_equal_area", ["CEA", "lambda"]],
  ["sanson_flamsteed", ["SFL"]],
  ["hammer_aitoff", ["AIT"]],
]);

/** Each, by the name in its tag. */
export const SPHERE_TRANSFORMS: Record<string, (node: WcsNode) => Transform> = {
  ...Object.fromEntries([...PROJECTIONS.keys()].map((name) => [name, projecting])),
  spherical_cartesian(node) {
    const type = node.text("transform_type");
    if (type === "spherical_to_cartesian") {
      return { inputs: 2, outputs: 3, apply: ([lon = NaN, lat = NaN]) => vectorOf(lon, lat) };
    }
    if (type !== "cartesian_to_spherical") throw node.fault("goes in no known direction");
    const wrapsAt = node.number("wrap_lon_at", 360);
    return { inputs: 3, outputs: 2, apply: (values) => anglesOf(values as Vector, wrapsAt) };
  },
  rotate_sequence_3d(node) {
    const matrix = sequenceOf(node, node.text("axes_order"), node.numbers("angles"));
    if (node.text("rotation_type") === "spherical") return turningAngles(matrix, 180);
    const { fromIcrs: turn } = rotated(ICRS, matrix);
    return { inputs: 3, outputs: 3, apply: (values) => turn(values as Vector) };
  },
  rotate3d(node) {
    const [phi = 0, theta = 0, psi = 0] = ["phi", "theta", "psi"].map((key) => node.number(key));
    const direction = node.text("direction") || "native2celestial";
    if (direction === "native2celestial") return toCelestial(phi, theta, psi);
    if (direction === "celestial2native") {
      return turningAngles(turning([2, phi], [1, 90 - theta], [2, 180 - psi]), 360);
    }
    return turningAngles(sequenceOf(node, direction, [phi, theta, psi]), 180);
  },
  fitswcs_imaging(node) {
    const [x = 0, y = 0] = node.numbers("crpix", 2);
    const [across = 1, up = 1] = node.numbers("cdelt", 2);
    const [lon = 0, lat = 0] = node.numbers("crval", 2);
    const projection = node.at("projection");
    if (projectionOf(projection).theta0 !== Math.PI / 2) {
      throw node.fault(`has a projection that is not zenithal, ${projection.type}`);
    }
    return chain(
      affine([], [-x, -y]),
      affine(node.numbers("pc", 4), []),
      affine([across, 0, 0, up], []),
      projecting(projection),
      toCelestial(lon, lat, lat === 90 ? 0 : 180),
    );
  },
};

function projectionOf(node: WcsNode): Projection {
  const [code = "", ...keys] = PROJECTIONS.get(node.type) ?? [];
  const projection = PROJECTORS.get(code)?.((index, fallback = NaN) =>
    node.number(keys[index - 1] ?? "", fallback)
  );
  if (projection) return projection;
  throw node.fault("is not known");
}

function projecting(node: WcsNode): Transform {
  const { toPlane, toSphere } = projectionOf(node);
  const inDegrees = (radians: number) => radians / DEGREE;
  return node.text("direction") === "sky2pix"
    ? ofTwo((phi, theta) =>
      toPlane(((phi + 540) % 360 - 180) * DEGREE, theta * DEGREE).map(inDegrees)
    )
    : ofTwo((x, y) => toSphere(x * DEGREE, y * DEGREE).map(inDegrees));
}

/** From native angles, given the position of the native pole and the native longitude of the celestial one. */
function toCelestial(lon: number, lat: number, lonPole: number): Transform {
  return turningAngles(turning([2, lonPole - 180], [1, lat - 90], [2, -lon]), 360);
}

function sequenceOf(node: WcsNode, axes: string, angles: number[]): Matrix {
  if (!/^[xyz]+$/.test(axes) || axes.length !== angles.length) {
    throw node.fault("does not have an axis for each angle");
  }
  return turning(
    ...angles.map((angle, at): [0 | 1 | 2, number] => [
      "xyz".indexOf(axes.charAt(at)) as 0 | 1 | 2,
      angle,
    ]),
  );
}

function turningAngles(matrix: Matrix, wrapsAt: number): Transform {
  const { fromIcrs: turn } = rotated(ICRS, matrix);
  return ofTwo((lon, lat) => anglesOf(turn(vectorOf(lon, lat)), wrapsAt));
}

/** Near 0, a longitude that goes by way of 360 would lose digits. */
function anglesOf(vector: Vector, wrapsAt: number): number[] {
  const [lon, lat] = lonLatOf(vector);
  return [wrapsAt === 180 ? Math.atan2(vector[1], vector[0]) / DEGREE : lon, lat];
}
