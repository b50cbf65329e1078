// Random expressions and aggregate calls over a table's columns.
import { aggregateCall } from "../reference/aggregates.js";
import { canCast } from "../reference/casts.js";
import { call, castTo, literal } from "../reference/expressions.js";
import { TYPE_NAMES, familyOf, isInteger } from "../reference/types.js";
import { columnsOf } from "../reference/verbs.js";
import { LETTERS, pickSpread } from "./values.js";

const FAMILIES = [...new Set(TYPE_NAMES.map(familyOf))];
const typesIn = (family) => TYPE_NAMES.filter((type) => familyOf(type) === family);
const each = (names, entry) => Object.fromEntries(names.split(" ").map((name) => [name, entry]));

/** The arguments of a call that starts with an expression in `family`, which the rest must suit. */
const receiving = (make, family, rest) => {
  const receiver = make.expression(family);
  return [receiver, ...rest(receiver)];
};
const binary = (make, family) => receiving(make, family, (left) => [make.operand(left)]);

/** For each function: the family that it `gives` (any, if absent), and how to make its arguments. */
const CALLS = {
  ...each("eq neq lt lte gt gte", { gives: "boolean", args: (make) => binary(make, make.family()) }),
  ...each("add sub mul div mod", { gives: "number", args: binary }),
  ...each("and or", { gives: "boolean", args: binary }),
  ...each("isNull isNotNull", { gives: "boolean", args: (make) => [make.expression()] }),
  neg: { gives: "number", args: (make) => [make.expression("number")] },
  not: { gives: "boolean", args: (make) => [make.expression("boolean")] },
  between: {
    gives: "boolean",
    args: (make) => receiving(make, make.family(), (value) => [make.operand(value), make.operand(value)]),
  },
  isIn: {
    gives: "boolean",
    args: (make) =>
      receiving(make, make.family(), (value) => make.choices.several(1, 5, () => make.bare(value))),
  },
  like: { gives: "boolean", args: (make) => [make.expression("string"), make.pattern()] },
  coalesce: { args: (make, family) => make.choices.several(2, 3, () => make.expression(family)) },
  when: {
    args: (make, family) => [
      ...make.choices.several(1, 3, () => [make.expression("boolean"), make.expression(family)]).flat(),
      ...make.choices.several(0, 1, () => make.expression(family)),
    ],
  },
};

const ofOne = (family) => (make) => ({ args: [make.expression(family)], distinct: make.choices.oneIn(4) });

const percentile = (family) => (make) => ({
  args: [],
  constants: [make.choices.pick([0.5, 0, 1, 0.25, 0.7, 0.1, 1 / 3, 0.999])],
  withinGroup: [
    make.sortKey(make.expression(family)),
    ...make.choices.several(0, 1, () => make.sortKey(make.column())),
  ],
});

/** For each aggregate, how to make a call of it. Any may also get a filter. */
const AGGREGATE_CALLS = {
  count(make) {
    const args = make.choices.several(0, 3, () => make.expression());
    return { args, distinct: args.length > 0 && make.choices.oneIn(2) };
  },
  countIf: ofOne("boolean"),
  ...each("sum avg median", ofOne("number")),
  ...each("min max", ofOne()),
  percentileCont: percentile("number"),
  percentileDisc: percentile(),
};

/** Makes expressions over one table, at most `depth` calls deep. */
export class ExpressionMaker {
  /** Now and then one of these is used again, so that queries have common subexpressions. */
  #made = [];

  constructor(choices, table, depth) {
    this.choices = choices;
    this.columns = Object.values(columnsOf(table));
    this.depth = depth;
  }

  column() {
    return this.choices.pick(this.columns);
  }

  /** A family, most often one that the table has. */
  family() {
    return this.choices.oneIn(5) ? this.choices.pick(FAMILIES) : familyOf(this.column().type);
  }

  expression(family = this.family()) {
    const { choices } = this;
    const inFamily = (expressions) => expressions.filter(({ type }) => familyOf(type) === family);
    const [columns, earlier] = [inFamily(this.columns), inFamily(this.#made)];
    if (earlier.length > 0 && choices.oneIn(6)) return choices.pick(earlier);
    if (this.depth > 0 && (columns.length === 0 || choices.below(3) > 0)) {
      this.depth--;
      this.#made.push(choices.oneIn(5) ? this.#cast(family) : this.#call(family));
      this.depth++;
      return this.#made.at(-1);
    }
    if (columns.length > 0 && !choices.oneIn(8)) return choices.pick(columns);
    return this.#literal(choices.pick(typesIn(family)));
  }

  /** The right side of an operator. */
  operand(receiver) {
    return this.choices.oneIn(2) ? this.expression(familyOf(receiver.type)) : this.bare(receiver);
  }

  /** A literal that is handed to an operator as a JavaScript value, with the type that it gets there. */
  bare({ type: beside }) {
    const family = familyOf(beside);
    const types = {
      number: isInteger(beside) ? ["int", "bigint", "double"] : ["double"],
      time: ["timestamp"],
    };
    const { value, type } = this.#literal(this.choices.pick(types[family] ?? [beside]));
    if (value === null) return { ...literal(null, beside), bare: true };
    const isWholeNumber = type === "double" && isInteger(beside) && Number.isInteger(value);
    return { ...literal(isWholeNumber ? 0.5 : value, type), bare: true };
  }

  pattern() {
    const escaped = LETTERS.map((letter) => letter.replace(/[%_\\]/, "\\$&"));
    const parts = this.choices.several(0, 4, () =>
      this.choices.pick(this.choices.oneIn(2) ? escaped : ["%", "a", "_"]),
    );
    return { ...literal(parts.join(""), "string"), bare: true };
  }

  sortKey(by) {
    const nulls = this.choices.pick([undefined, "first", "last"]);
    return { by, descending: this.choices.oneIn(2), ...(nulls && { nulls }) };
  }

  aggregate() {
    const aggregate = this.choices.pick(Object.keys(AGGREGATE_CALLS));
    const parts = AGGREGATE_CALLS[aggregate](this);
    return aggregateCall({
      aggregate,
      ...parts,
      ...(this.choices.oneIn(3) && { filter: this.expression("boolean") }),
    });
  }

  #literal(type) {
    if (this.choices.oneIn(8)) return literal(null, type);
    const value = pickSpread(this.choices, type)(this.choices.below(0x10000));
    // A Date holds milliseconds.
    return literal(type === "timestamp" ? value - (value % 1000n) : value, type);
  }

  #call(family) {
    const name = this.choices.pick(
      Object.keys(CALLS).filter((name) => (CALLS[name].gives ?? family) === family),
    );
    return call(name, ...CALLS[name].args(this, family));
  }

  #cast(family) {
    const operand = this.expression();
    const targets = typesIn(family).filter((type) => canCast(operand.type, type));
    return targets.length > 0 ? castTo(operand, this.choices.pick(targets)) : this.expression(family);
  }
}
