import { type Bound, castTo, literal } from "../../expr/bound.js";
import type { ArrayOfType, ElementOf, ItemRule } from "../../expr/nested-rules.js";
import type { CommonOf, Converted } from "../../expr/operator-rules.js";
import { spell } from "../../expr/spelling.js";
import type { Arg, ColumnInput, Maps, Operand, RawArg, Rule } from "../../expr/terms.js";
import { checkArgumentCount, checkFunctionArguments } from "../../types/argument-count.js";
import { commonType } from "../../types/coercion.js";
import {
  arrayType,
  BOOLEAN,
  innerTypes,
  INT,
  isIntegral,
  isOrderable,
  mapType,
  nullable,
  structType,
  type TypeOf,
  VOID,
  withInnerTypes,
} from "../../types/data-type.js";
import { quote, SheafError } from "../../types/errors.js";
import type { NullLike, Orderable } from "../../types/schema.js";
import { suggest } from "../../types/suggestions.js";
import { typeName } from "../../types/type-string.js";
import { ANY_VALUE, AS_TEXT, castingTo, keeping, ORDERABLE } from "../accepts.js";
import { buildMixed, buildScalar, type ColumnCall, type MixedOf, type ScalarOf } from "../builders.js";
import { coerceArgument } from "../call-analysis.js";
import { registerScalar } from "../catalog.js";
import { adaptLiterals, commonTypeOf, toCommonType } from "../common-type.js";
import { checkConstant, flag } from "../constants.js";
import type { Accepts, CallSite, Parameter } from "../definition.js";
import { adaptDates } from "../js-dates.js";

const COLLECTION: Parameter = {
  name: "collection",
  accepts: keeping("an array or a map", ({ kind }) => kind === "array" || kind === "map"),
};
const SORTABLE: Parameter = {
  name: "array",
  accepts: keeping(
    "an array of values that can be ordered",
    (type) => type.kind === "array" && isOrderable(type),
  ),
};
const VALUES: Parameter = { name: "values", accepts: ANY_VALUE, optional: true, repeated: true };
const INDEX: Accepts = castingTo("a whole number", INT, isIntegral);

/** The arguments at even places, and those at odd places. */
function unzip({ name, args }: CallSite): [Bound[], Bound[]] {
  if (args.length % 2 === 1)
    throw new SheafError(
      "WRONG_NUM_ARGS",
      `${name} takes its arguments in pairs, but was given ${args.length}.`,
    );
  return [args.filter((_, i) => i % 2 === 0), args.filter((_, i) => i % 2 === 1)];
}

/** Casts an array's elements or a map's keys, and a value that is sought among them, to one type. */
function toSearchable({ name, args: [collection, sought] }: CallSite): Bound[] {
  const [item, ...others] = innerTypes(collection.type);
  const [, needle] = adaptLiterals(adaptDates([literal(null, item), sought]));
  const mixesText = item.kind !== "void" && (item.kind === "string") !== (needle.type.kind === "string");
  const common = mixesText || needle.type.kind === "void" ? undefined : commonType(item, needle.type);
  if (!common)
    throw new SheafError(
      "DATATYPE_MISMATCH",
      `${name} cannot look for ${quote(spell(sought))}, which is ${typeName(needle.type)}, in ${typeName(collection.type)}. Cast it to ${typeName(item)}.`,
    );
  return [
    castTo(collection, withInnerTypes(collection.type, [nullable(common, item.nullable), ...others])),
    castTo(needle, common),
  ];
}

registerScalar({
  name: "array",
  parameters: [VALUES],
  prepare: ({ name, args }) => toCommonType(name, args),
  returns: ({ name, args }) => arrayType(commonTypeOf(name, args)),
  seesNulls: true,
  infallible: true,
});

registerScalar({
  name: "map",
  parameters: [VALUES],
  prepare: (call) => {
    const [keys, values] = unzip(call).map((half) => toCommonType(call.name, half));
    return keys.flatMap((key, i) => [coerceArgument(call.name, "key", ORDERABLE, key), values[i]]);
  },
  returns: (call) => {
    const [key, value] = unzip(call).map((half) => commonTypeOf(call.name, half));
    return mapType(nullable(key, false), value);
  },
  seesNulls: true,
});

// Binding gives `struct` its names, while its arguments still have them.
registerScalar({
  name: "named_struct",
  aliases: ["struct"],
  parameters: [VALUES],
  returns: (call) => {
    const [names, values] = unzip(call);
    return structType(
      names.map((name, i) => ({
        name: checkConstant<string>(
          call.name,
          "name",
          name,
          "constant text",
          () => name.type.kind === "string",
        ),
        type: values[i].type,
      })),
    );
  },
  seesNulls: true,
  infallible: true,
});

for (const name of ["get_item", "element_at"]) {
  registerScalar({
    name,
    parameters: [COLLECTION, { name: "key", accepts: ORDERABLE }],
    prepare: (call) => {
      const [collection, key] = call.args;
      if (collection.type.kind === "map")
        return key.type.kind === "void" ? [collection, castTo(key, collection.type.key)] : toSearchable(call);
      return [collection, coerceArgument(name, "index", INDEX, adaptLiterals([literal(0, INT), key])[1])];
    },
    returns: ({ args }) => nullable(innerTypes(args[0].type).at(-1)!),
  });
}

registerScalar({
  name: "get_field",
  parameters: [
    {
      name: "struct",
      accepts: keeping(
        "a struct or an array of structs",
        (type) => (type.kind === "array" ? type.element : type).kind === "struct",
      ),
    },
    { name: "name", accepts: AS_TEXT, constant: true },
  ],
  returns: ({ args: [owner, written] }) => {
    const name = checkConstant<string>("get_field", "name", written, "text", () => true);
    const struct = (owner.type.kind === "array" ? owner.type.element : owner.type) as TypeOf<"struct">;
    const [member, twin] = struct.members.filter((member) => member.name === name);
    if (!member)
      throw new SheafError(
        "FIELD_NOT_FOUND",
        `${quote(spell(owner))} has no field ${quote(name)}. ${suggest(
          name,
          struct.members.map((member) => member.name),
        )}`,
      );
    if (twin)
      throw new SheafError(
        "AMBIGUOUS_REFERENCE_TO_FIELDS",
        `${quote(spell(owner))} has two fields named ${quote(name)}. Rename one.`,
      );
    return owner.type.kind === "array"
      ? arrayType(nullable(member.type, member.type.nullable || struct.nullable))
      : member.type;
  },
  infallible: true,
});

registerScalar({
  name: "size",
  parameters: [
    {
      ...COLLECTION,
      accepts: {
        ...COLLECTION.accepts,
        coerce: (type) => (type.kind === "void" ? arrayType(VOID) : COLLECTION.accepts.coerce(type)),
      },
    },
  ],
  returns: ({ args }) => nullable(INT, args[0].type.nullable),
  seesNulls: true,
  infallible: true,
});

registerScalar({
  name: "array_contains",
  parameters: [SORTABLE, { name: "value", accepts: ORDERABLE }],
  prepare: toSearchable,
  returns: ({ args }) => nullable(BOOLEAN, innerTypes(args[0].type)[0].nullable),
  infallible: true,
});

registerScalar({
  name: "sort_array",
  parameters: [SORTABLE, flag("ascending")],
  returns: ({ name, args: [array, ascending] }) => {
    if (ascending) checkConstant(name, "ascending", ascending, "true or false", () => true);
    return array.type;
  },
  infallible: true,
});

interface ArrayRule extends Rule<"array"> {
  result: CommonOf<this["operands"]> extends infer Element
    ? string extends Element | Arg<this, number>
      ? string
      : ArrayOfType<NullLike<Element, Converted<RawArg<this, number>>>>
    : never;
}

interface ContainsRule extends Rule<"arrayContains", ["array", Orderable]> {
  result: NullLike<"boolean", Arg<this, number> | ElementOf<Arg<this, 0>>>;
}

interface SortRule extends Rule<"sortArray", ["array"]> {
  result: Arg<this, 0>;
}

/**
 * An array of its arguments, in their common type. A bare string names a column.
 *
 * @example
 * ```ts
 * array("home", "work");
 * ```
 */
export function array<A extends Operand[]>(...values: A): MixedOf<"array", ArrayRule, A> {
  return buildMixed("array", values);
}

/**
 * The number of elements in an array or a map. NULL gives NULL, or -1 with `ansi: false`.
 *
 * @example
 * ```ts
 * size("tags");
 * ```
 */
export function size<A extends ColumnInput>(
  collection: A,
): ScalarOf<"size", Maps<"size", ["array" | "map"], "int">, [A]> {
  checkFunctionArguments("size", 1, arguments);
  return buildScalar("size", [collection]);
}

/**
 * An array's element, counted from 1 or back from -1, or a map's value.
 * An index outside the array is an error, or NULL with `ansi: false`. A missing key gives NULL.
 *
 * @example
 * ```ts
 * elementAt("tags", -1);
 * ```
 */
export function elementAt<A extends ColumnInput, B extends Operand>(
  collection: A,
  key: B,
): ColumnCall<"element_at", ItemRule<"elementAt">, A, [B]> {
  checkArgumentCount("elementAt", 2, arguments);
  return buildScalar("element_at", [collection], [key]);
}

/**
 * Whether an array holds a value. With no match, a NULL in the array gives NULL.
 *
 * @example
 * ```ts
 * arrayContains("tags", "new");
 * ```
 */
export function arrayContains<A extends ColumnInput, B extends Operand>(
  array: A,
  value: B,
): ColumnCall<"array_contains", ContainsRule, A, [B]> {
  checkArgumentCount("arrayContains", 2, arguments);
  return buildScalar("array_contains", [array], [value]);
}

/**
 * An array in order: ascending with NULLs first, or descending with NULLs last.
 *
 * @example
 * ```ts
 * sortArray("tags", false);
 * ```
 */
export function sortArray<A extends ColumnInput, Rest extends [ascending?: boolean]>(
  array: A,
  ...rest: Rest
): ScalarOf<"sort_array", SortRule, [A], Rest> {
  return buildScalar("sort_array", [array], rest);
}
