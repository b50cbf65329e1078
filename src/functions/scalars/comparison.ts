import { BOOLEAN, nullable } from "../../types/data-type.js";
import { ANYTHING, AS_TEXT, ORDERABLE } from "../accepts.js";
import { registerScalar } from "../catalog.js";
import { toComparable } from "../common-type.js";

for (const name of ["=", "<=>", "<", "<=", ">", ">="]) {
  registerScalar({
    name,
    parameters: [
      { name: "left", accepts: ORDERABLE },
      { name: "right", accepts: ORDERABLE },
    ],
    prepare: ({ args }) => toComparable(`The comparison '${name}'`, args),
    returns: () => BOOLEAN,
    seesNulls: name === "<=>",
    infallible: true,
  });
}

registerScalar({
  name: "in",
  parameters: [
    { name: "value", accepts: ORDERABLE },
    { name: "candidates", accepts: ORDERABLE, optional: true, repeated: true },
  ],
  prepare: ({ args }) => toComparable("IN", args),
  returns: ({ args }) =>
    nullable(
      BOOLEAN,
      args.some((arg) => arg.type.nullable),
    ),
  seesNulls: true,
  infallible: true,
});

for (const name of ["isnull", "isnotnull"]) {
  registerScalar({
    name,
    parameters: [{ name: "value", accepts: ANYTHING }],
    returns: () => BOOLEAN,
    seesNulls: true,
    infallible: true,
  });
}

registerScalar({
  name: "like",
  parameters: [
    { name: "text", accepts: AS_TEXT },
    { name: "pattern", accepts: AS_TEXT },
  ],
  returns: () => BOOLEAN,
  // Only a backslash before anything but a wildcard or another backslash is an error.
  infallible: ({ args: [, pattern] }) =>
    pattern.kind === "literal" &&
    !String(pattern.value)
      .replace(/\\[%_\\]/g, "")
      .includes("\\"),
});
