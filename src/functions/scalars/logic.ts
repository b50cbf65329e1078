import { BOOLEAN, nullable } from "../../types/data-type.js";
import { CONDITION } from "../accepts.js";
import { registerScalar } from "../catalog.js";

for (const name of ["and", "or"]) {
  registerScalar({
    name,
    parameters: [{ name: "conditions", accepts: CONDITION, repeated: true }],
    returns: ({ args }) =>
      nullable(
        BOOLEAN,
        args.some((arg) => arg.type.nullable),
      ),
    seesNulls: true,
    infallible: true,
    lazy: true,
  });
}

registerScalar({
  name: "not",
  parameters: [{ name: "condition", accepts: CONDITION }],
  returns: () => BOOLEAN,
  infallible: true,
});
