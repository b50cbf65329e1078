// What only SQL text spells. The builders have methods for these.
import { constantValue, literal } from "../../expr/bound.js";
import {
  arrayType,
  innerTypes,
  INT,
  itemType,
  nullable,
  STRING,
  structType,
  type TypeOf,
  VOID,
} from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import { foldCase } from "../../types/type-string.js";
import { ANY_VALUE, AS_TEXT, keeping, NUMBER } from "../accepts.js";
import { registerMacro, registerScalar } from "../catalog.js";

// `value.member`, in any case. On a map it is a key.
registerMacro({
  name: ".",
  parameters: [
    { name: "owner", accepts: ANY_VALUE },
    { name: "member", accepts: AS_TEXT, constant: true },
  ],
  expand({ args: [owner, written] }, call) {
    if (owner.type.kind === "map") return call("get_item", owner, written);
    const struct = owner.type.kind === "array" ? owner.type.element : owner.type;
    const names = struct.kind === "struct" ? struct.members.map(({ name }) => name) : [];
    const name = String(constantValue(written));
    const matches = names.includes(name)
      ? [name]
      : names.filter((other) => foldCase(other) === foldCase(name));
    if (matches.length > 1) {
      throw new SheafError(
        "AMBIGUOUS_REFERENCE_TO_FIELDS",
        `${quote(name)} could be the field ${matches.map(quote).join(" or ")}. Write it in its exact case.`,
      );
    }
    return call("get_field", owner, literal(matches[0] ?? name, STRING));
  },
});

// `value[key]`. On a struct it is a member.
registerMacro({
  name: "[]",
  parameters: [
    { name: "owner", accepts: ANY_VALUE },
    { name: "key", accepts: ANY_VALUE },
  ],
  expand: ({ args }, call) => call(args[0].type.kind === "struct" ? "." : "get_item", ...args),
});

registerScalar({
  name: "map_entries",
  parameters: [{ name: "map", accepts: keeping("a map", ({ kind }) => kind === "map") }],
  returns: ({ args }) => arrayType(itemType(args[0].type as TypeOf<"map">)),
  infallible: true,
});

registerScalar({
  name: "arrays_zip",
  parameters: [
    { name: "arrays", accepts: keeping("an array", ({ kind }) => kind === "array"), repeated: true },
  ],
  returns: ({ args }) =>
    arrayType(
      structType(
        args.map((arg, i) => ({
          name: arg.kind === "field" ? arg.name : String(i),
          type: nullable(innerTypes(arg.type)[0]),
        })),
      ),
    ),
});

registerScalar({
  name: "raise_error",
  parameters: [{ name: "message", accepts: AS_TEXT }],
  returns: () => VOID,
  seesNulls: true,
});

// The numbers from 0 that posexplode gives to a list's items.
registerScalar({
  name: "item_positions",
  parameters: [
    { name: "list", accepts: keeping("an array or a map", ({ kind }) => kind === "array" || kind === "map") },
  ],
  returns: () => arrayType(INT),
  infallible: true,
});

registerMacro({
  name: "zeroifnull",
  parameters: [{ name: "value", accepts: NUMBER }],
  expand: ({ args: [value] }, call) => call("coalesce", value, literal(0, INT)),
});

registerMacro({
  name: "nullifzero",
  parameters: [{ name: "value", accepts: NUMBER }],
  expand: ({ args: [value] }, call) => call("nullif", value, literal(0, INT)),
});
