import { constantValue } from "../../expr/bound.js";
import { newVector } from "../../kernels/vectors/vector.js";
import { onVectors, type ScalarImplementation } from "./evaluator.js";

/** The start or the end of the time window that holds each time. */
export const windowEdge: ScalarImplementation = onVectors(({ query, type, args }) => {
  const [step, origin, shift] = args.slice(1).map((arg) => constantValue<bigint>(arg)!);
  return ([times], { length, validity }) => {
    const result = newVector(query.workspace, type, length, validity);
    query.kernels.floorTimes({ times: times.values, step, origin, shift, count: length, out: result.values });
    return result;
  };
});
