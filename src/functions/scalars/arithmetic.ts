import { type Bound, castTo } from "../../expr/bound.js";
import { DOUBLE, isNumeric, nullable } from "../../types/data-type.js";
import { keeping, NUMBER } from "../accepts.js";
import { registerScalar } from "../catalog.js";
import { toCommonType } from "../common-type.js";
import type { CallSite, Parameter } from "../definition.js";

// Text and a bare NULL follow the other side, so they are not cast until both are known.
const OPERAND = keeping(
  "a number",
  (type) => isNumeric(type) || type.kind === "string" || type.kind === "void",
);

const OPERANDS: Parameter[] = [
  { name: "left", accepts: OPERAND },
  { name: "right", accepts: OPERAND },
];

function toCommonNumber({ name, args }: CallSite): readonly Bound[] {
  return toCommonType(`The operator '${name}'`, args).map((arg) =>
    isNumeric(arg.type) ? arg : castTo(arg, DOUBLE),
  );
}

for (const name of ["+", "-", "*"]) {
  registerScalar({
    name,
    parameters: OPERANDS,
    prepare: toCommonNumber,
    returns: ({ args }) => args[0].type,
  });
}

registerScalar({
  name: "/",
  parameters: OPERANDS,
  prepare: ({ args }) => args.map((arg) => castTo(arg, DOUBLE)),
  returns: () => nullable(DOUBLE),
});

registerScalar({
  name: "%",
  aliases: ["mod"],
  parameters: OPERANDS,
  prepare: toCommonNumber,
  returns: ({ args }) => nullable(args[0].type),
});

registerScalar({
  name: "negative",
  parameters: [{ name: "value", accepts: NUMBER }],
  returns: ({ args }) => args[0].type,
});
