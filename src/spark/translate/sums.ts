// Spark fails a sum as soon as a running total overflows. Sheaf fails it only if the true total does.
import { type Bound, type BoundAggregate, castTo } from "../../expr/bound.js";
import { template } from "../../sql/write/expressions.js";
import { sqlType } from "../../sql/write/literals.js";
import {
  BIGINT,
  type DataType,
  decimalType,
  DOUBLE,
  isInterval,
  type Kind,
  MAX_PRECISION,
} from "../../types/data-type.js";
import { typeName } from "../../types/type-string.js";
import { raise } from "./raise.js";
import type { Site } from "./site.js";

/** The digits that Spark adds to a decimal for its sum. */
const SPARE_DIGITS = 10;

/** A decimal that holds every value of a type. */
const WIDER: Partial<Record<Kind, DataType>> = {
  bigint: decimalType(19, 0),
  "interval year to month": decimalType(10, 0),
  "interval day to second": decimalType(19, 6),
};

function overflow({ name, type }: BoundAggregate): string {
  return raise(
    "ARITHMETIC_OVERFLOW",
    `A total does not fit in ${typeName(type)}. Use try_${name} for NULL, or cast to a wider type.`,
  );
}

/** `sum` or `try_sum`. */
export function exactSum(call: BoundAggregate, { over, ansi }: Site): Bound {
  const {
    type,
    args: [value],
  } = call;
  const isLenient = call.name === "try_sum" || (!ansi && !isInterval(type));
  const sumOf = (name: string, item: Bound, result: DataType): Bound =>
    over({ ...call, name, args: [item], type: result });
  const narrowed = (total: Bound): Bound =>
    template(type, [total], (text) => {
      const cast = `TRY_CAST(${text} AS ${sqlType(type)})`;
      return isLenient ? cast : `coalesce(${cast}, IF(${text} IS NULL, NULL, ${overflow(call)}))`;
    });

  if (value.type.kind === "decimal" && type.kind === "decimal") {
    const { precision, scale } = value.type;
    const uncapped = decimalType(Math.min(precision + SPARE_DIGITS, MAX_PRECISION), scale);
    if (precision + SPARE_DIGITS <= type.precision) return over(call);
    if (precision + SPARE_DIGITS <= MAX_PRECISION) return narrowed(sumOf("sum", value, uncapped));
    // Spark has nothing wider. An estimate tells a total that overflows from one that may not.
    const [total, estimate] = [
      sumOf("try_sum", value, uncapped),
      sumOf("sum", castTo(value, DOUBLE), DOUBLE),
    ];
    const unknown = raise(
      "ARITHMETIC_OVERFLOW",
      "A running total passed Spark's 38 digits. Cast to a smaller scale.",
    );
    return narrowed(
      template(uncapped, [total, estimate], (exact, rough) => {
        const mayFit = `abs(${rough}) < 1.000001E${type.precision - scale}`;
        const otherwise = isLenient ? "" : ` WHEN ${rough} IS NOT NULL THEN ${overflow(call)}`;
        return `coalesce(${exact}, CASE WHEN ${mayFit} THEN ${unknown}${otherwise} END)`;
      }),
    );
  }
  const wider = WIDER[value.type.kind];
  const wraps = call.name === "sum" && isLenient;
  if (!wider || wraps) return over(call);
  const widened = template(wider, [value], (text) => `CAST(${text} AS ${sqlType(wider)})`);
  return narrowed(sumOf("sum", widened, decimalType(MAX_PRECISION, 0)));
}

/** `avg`, with Sheaf's condition for an interval that overflows. */
export function exactAverage(call: BoundAggregate, { over }: Site): Bound {
  if (!isInterval(call.type)) return over(call);
  const parts = [over({ ...call, name: "try_avg" }), over({ ...call, name: "count", type: BIGINT })];
  return template(
    call.type,
    parts,
    (mean, count) => `coalesce(${mean}, IF(${count} = 0, NULL, ${overflow(call)}))`,
  );
}
