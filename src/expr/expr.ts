import { checkArgumentCount } from "../types/argument-count.js";
import type { NotNull, TypeName } from "../types/schema.js";
import { parseType } from "../types/type-string.js";
import { NODE, toName, toOperand } from "./arguments.js";
import type { FieldRule, ItemRule } from "./nested-rules.js";
import { callNode, castNode, type ExprNode } from "./nodes.js";
import { warnOfNull } from "./null-comparison.js";
import type {
  ArithmeticRule,
  CastRule,
  ComparisonRule,
  DivisionRule,
  NegationRule,
  NullSafeRule,
  OrNullRule,
  RemainderRule,
} from "./operator-rules.js";
import { spell } from "./spelling.js";
import type { Call, Maps, NameOf, Operand, OperandTerm, Returns, Typed } from "./terms.js";

type Binary<R, T, N extends string, Sign extends string, B> = Expr<
  Call<R, [T, OperandTerm<B>]>,
  `(${N} ${Sign} ${NameOf<B>})`
>;
type Membership<T, N extends string, B> = Expr<
  Call<ComparisonRule<"isIn">, [T, OperandTerm<B>]>,
  `(${N} IN (${string}))`
>;
type TextTest<Name extends string, T, N extends string, B> = Expr<
  Call<Maps<Name, "string"[], "boolean">, [T, OperandTerm<B>]>,
  `${Lowercase<Name>}(${N}, ${NameOf<B>})`
>;
type LogicRule<Name extends string> = Maps<Name, "boolean"[], "boolean">;
type CastName<
  Word extends string,
  N extends string,
  To extends string,
> = `${Word}(${N} AS ${Uppercase<NotNull<To>>})`;

/**
 * An expression over a frame's columns. It is immutable, and belongs to no frame until a verb is given it.
 * `T` describes its type to the compiler, and `N` is the name of its result.
 *
 * @example
 * ```ts
 * const senior: Expr = col("years").gte(10).as("senior");
 * DataFrame.fromRows([{ years: 12 }]).select(senior).show();
 * ```
 */
export class Expr<out T = unknown, out N extends string = string> implements Typed<T, N> {
  /** @hidden */
  declare readonly "~term": T;
  /** @hidden */
  declare readonly "~name": N;
  /** @internal */
  readonly [NODE]: ExprNode;

  /** @internal */
  constructor(node: ExprNode) {
    this[NODE] = Object.freeze(node);
  }

  /**
   * Names the result.
   *
   * @example
   * ```ts
   * sum("salary").as("paid");
   * ```
   */
  as<M extends string>(name: M): Expr<T, M> {
    checkArgumentCount("as", 1, arguments);
    return new Expr({ kind: "alias", input: this[NODE], name: toName(name, "as") });
  }

  /**
   * `=`. NULL if either side is NULL; NaN equals NaN.
   *
   * @example
   * ```ts
   * col("department").eq("IT");
   * ```
   */
  eq<B extends Operand>(other: B): Binary<ComparisonRule<"eq">, T, N, "=", B> {
    checkArgumentCount("eq", 1, arguments);
    warnOfNull("eq", [other]);
    return this.apply("=", other);
  }

  /**
   * `<=>`: like `eq`, but NULL equals NULL and nothing else, so the result is never NULL.
   *
   * @example
   * ```ts
   * col("manager").eqNullSafe(col("mentor"));
   * ```
   */
  eqNullSafe<B extends Operand>(other: B): Binary<NullSafeRule, T, N, "<=>", B> {
    checkArgumentCount("eqNullSafe", 1, arguments);
    return this.apply("<=>", other);
  }

  /**
   * `<>`.
   *
   * @example
   * ```ts
   * col("department").neq("IT");
   * ```
   */
  neq<B extends Operand>(
    other: B,
  ): Expr<Call<ComparisonRule<"neq">, [T, OperandTerm<B>]>, `(NOT (${N} = ${NameOf<B>}))`> {
    checkArgumentCount("neq", 1, arguments);
    warnOfNull("neq", [other]);
    return new Expr(callNode("not", [this.apply("=", other)[NODE]]));
  }

  /**
   * `<`. Strings compare by their UTF-8 bytes, and NaN is above every number.
   *
   * @example
   * ```ts
   * col("salary").lt(9000);
   * ```
   */
  lt<B extends Operand>(other: B): Binary<ComparisonRule<"lt">, T, N, "<", B> {
    checkArgumentCount("lt", 1, arguments);
    warnOfNull("lt", [other]);
    return this.apply("<", other);
  }

  /**
   * `<=`.
   *
   * @example
   * ```ts
   * col("salary").lte(9000);
   * ```
   */
  lte<B extends Operand>(other: B): Binary<ComparisonRule<"lte">, T, N, "<=", B> {
    checkArgumentCount("lte", 1, arguments);
    warnOfNull("lte", [other]);
    return this.apply("<=", other);
  }

  /**
   * `>`.
   *
   * @example
   * ```ts
   * col("hired").gt("2024-01-01");
   * ```
   */
  gt<B extends Operand>(other: B): Binary<ComparisonRule<"gt">, T, N, ">", B> {
    checkArgumentCount("gt", 1, arguments);
    warnOfNull("gt", [other]);
    return this.apply(">", other);
  }

  /**
   * `>=`.
   *
   * @example
   * ```ts
   * col("salary").gte(col("target"));
   * ```
   */
  gte<B extends Operand>(other: B): Binary<ComparisonRule<"gte">, T, N, ">=", B> {
    checkArgumentCount("gte", 1, arguments);
    warnOfNull("gte", [other]);
    return this.apply(">=", other);
  }

  /**
   * `BETWEEN`: both ends are included.
   *
   * @example
   * ```ts
   * col("salary").between(5000, 9000);
   * ```
   */
  between<L extends Operand, H extends Operand>(
    low: L,
    high: H,
  ): Expr<
    Call<ComparisonRule<"between">, [T, OperandTerm<L>, OperandTerm<H>]>,
    `((${N} >= ${NameOf<L>}) AND (${N} <= ${NameOf<H>}))`
  > {
    checkArgumentCount("between", 2, arguments);
    warnOfNull("between", [low, high]);
    return new Expr(callNode("and", [this.apply(">=", low)[NODE], this.apply("<=", high)[NODE]]));
  }

  /**
   * `IN`, over the arguments or one array of them. With no match, a NULL in the list gives NULL.
   *
   * @example
   * ```ts
   * col("department").isIn("IT", "Sales");
   * ```
   */
  isIn<B extends Operand>(values: readonly B[]): Membership<T, N, B>;
  isIn<B extends Operand[]>(...values: B): Membership<T, N, B[number]>;
  isIn(...values: unknown[]): Expr {
    const list: unknown[] = values.length === 1 && Array.isArray(values[0]) ? values[0] : values;
    warnOfNull("isIn", list);
    return new Expr(callNode("in", [this[NODE], ...list.map(toOperand)]));
  }

  /**
   * `LIKE`: `%` is any text, `_` is one character, and a backslash escapes either.
   *
   * @example
   * ```ts
   * col("name").like("%Bo%");
   * ```
   */
  like<B extends string | Typed>(
    pattern: B,
  ): Expr<Call<Maps<"like", "string"[], "boolean">, [T, OperandTerm<B>]>, `${N} LIKE ${NameOf<B>}`> {
    checkArgumentCount("like", 1, arguments);
    return this.apply("like", pattern);
  }

  /**
   * `LIKE`, ignoring case.
   *
   * @example
   * ```ts
   * col("name").ilike("%bo%");
   * ```
   */
  ilike<B extends string | Typed>(pattern: B): TextTest<"ilike", T, N, B> {
    checkArgumentCount("ilike", 1, arguments);
    return this.apply("ilike", pattern);
  }

  /**
   * Whether a Java regular expression matches anywhere in the text.
   *
   * @example
   * ```ts
   * col("name").rlike("^[A-M]");
   * ```
   */
  rlike<B extends string | Typed>(pattern: B): TextTest<"rlike", T, N, B> {
    checkArgumentCount("rlike", 1, arguments);
    return this.apply("rlike", pattern);
  }

  /**
   * Whether the text holds other text.
   *
   * @example
   * ```ts
   * col("name").contains("an");
   * ```
   */
  contains<B extends string | Typed>(part: B): TextTest<"contains", T, N, B> {
    checkArgumentCount("contains", 1, arguments);
    return this.apply("contains", part);
  }

  /**
   * Whether the text begins with other text.
   *
   * @example
   * ```ts
   * col("name").startsWith("A");
   * ```
   */
  startsWith<B extends string | Typed>(prefix: B): TextTest<"startsWith", T, N, B> {
    checkArgumentCount("startsWith", 1, arguments);
    return this.apply("startswith", prefix);
  }

  /**
   * Whether the text ends with other text.
   *
   * @example
   * ```ts
   * col("name").endsWith("son");
   * ```
   */
  endsWith<B extends string | Typed>(suffix: B): TextTest<"endsWith", T, N, B> {
    checkArgumentCount("endsWith", 1, arguments);
    return this.apply("endswith", suffix);
  }

  /**
   * An array's element, counted from 0, or a map's value.
   * An index outside the array is an error, or NULL with `ansi: false`. A missing key gives NULL.
   *
   * @example
   * ```ts
   * col("tags").getItem(0);
   * ```
   */
  getItem<B extends Operand>(
    key: B,
  ): Expr<Call<ItemRule<"getItem">, [T, OperandTerm<B>]>, `${N}[${NameOf<B>}]`> {
    checkArgumentCount("getItem", 1, arguments);
    return this.apply("get_item", key);
  }

  /**
   * A struct's field. Of an array of structs, the array of that field.
   *
   * @example
   * ```ts
   * col("address").getField("city");
   * ```
   */
  getField<Name extends string>(name: Name): Expr<Call<FieldRule<Name>, [T]>, `${N}.${Name}`> {
    checkArgumentCount("getField", 1, arguments);
    return this.apply("get_field", name);
  }

  /**
   * `IS NULL`. NaN is not NULL.
   *
   * @example
   * ```ts
   * col("bonus").isNull();
   * ```
   */
  isNull(): Expr<Call<Returns<"isNull", [string], "boolean">, [T]>, `(${N} IS NULL)`> {
    checkArgumentCount("isNull", 0, arguments);
    return this.apply("isnull");
  }

  /**
   * `IS NOT NULL`.
   *
   * @example
   * ```ts
   * col("bonus").isNotNull();
   * ```
   */
  isNotNull(): Expr<Call<Returns<"isNotNull", [string], "boolean">, [T]>, `(${N} IS NOT NULL)`> {
    checkArgumentCount("isNotNull", 0, arguments);
    return this.apply("isnotnull");
  }

  /**
   * `AND`, in three-valued logic. The right side is computed only where the left is not false.
   *
   * @example
   * ```ts
   * col("hours").neq(0).and(col("pay").div(col("hours")).gt(20));
   * ```
   */
  and<B extends Operand>(other: B): Binary<LogicRule<"and">, T, N, "AND", B> {
    checkArgumentCount("and", 1, arguments, "Chain the calls, as in a.and(b).and(c).");
    return this.apply("and", other);
  }

  /**
   * `OR`, in three-valued logic. The right side is computed only where the left is not true.
   *
   * @example
   * ```ts
   * col("bonus").isNull().or(col("bonus").eq(0));
   * ```
   */
  or<B extends Operand>(other: B): Binary<LogicRule<"or">, T, N, "OR", B> {
    checkArgumentCount("or", 1, arguments, "Chain the calls, as in a.or(b).or(c).");
    return this.apply("or", other);
  }

  /**
   * `NOT`.
   *
   * @example
   * ```ts
   * col("name").like("A%").not();
   * ```
   */
  not(): Expr<Call<LogicRule<"not">, [T]>, `(NOT ${N})`> {
    checkArgumentCount("not", 0, arguments);
    return this.apply("not");
  }

  /**
   * `+`. An integer that overflows is an error, or wraps with `ansi: false`.
   *
   * @example
   * ```ts
   * col("salary").add(col("bonus"));
   * ```
   */
  add<B extends Operand>(other: B): Binary<ArithmeticRule<"add">, T, N, "+", B> {
    checkArgumentCount("add", 1, arguments);
    return this.apply("+", other);
  }

  /**
   * `-`.
   *
   * @example
   * ```ts
   * max("salary").sub(min("salary"));
   * ```
   */
  sub<B extends Operand>(other: B): Binary<ArithmeticRule<"sub">, T, N, "-", B> {
    checkArgumentCount("sub", 1, arguments);
    return this.apply("-", other);
  }

  /**
   * `*`.
   *
   * @example
   * ```ts
   * col("salary").mul(12);
   * ```
   */
  mul<B extends Operand>(other: B): Binary<ArithmeticRule<"mul">, T, N, "*", B> {
    checkArgumentCount("mul", 1, arguments);
    return this.apply("*", other);
  }

  /**
   * `/`. Integers give a double. A zero divisor is an error, or NULL with `ansi: false`.
   *
   * @example
   * ```ts
   * col("salary").div(12);
   * ```
   */
  div<B extends Operand>(other: B): Binary<DivisionRule, T, N, "/", B> {
    checkArgumentCount("div", 1, arguments);
    return this.apply("/", other);
  }

  /**
   * `%`, with the sign of the left side.
   *
   * @example
   * ```ts
   * col("id").mod(2).eq(0);
   * ```
   */
  mod<B extends Operand>(other: B): Binary<RemainderRule, T, N, "%", B> {
    checkArgumentCount("mod", 1, arguments);
    return this.apply("%", other);
  }

  /**
   * Unary `-`.
   *
   * @example
   * ```ts
   * col("balance").neg();
   * ```
   */
  neg(): Expr<Call<NegationRule, [T]>, `(- ${N})`> {
    checkArgumentCount("neg", 0, arguments);
    return this.apply("negative");
  }

  /**
   * `CAST`. A value that does not convert is an error; with `ansi: false` it is NULL, or wraps.
   *
   * @example
   * ```ts
   * col("year").cast("int");
   * ```
   */
  cast<To extends TypeName>(type: To): Expr<Call<CastRule<To>, [T]>, CastName<"CAST", N, To>> {
    checkArgumentCount("cast", 1, arguments);
    return new Expr(castNode(this[NODE], parseType(type)));
  }

  /**
   * `TRY_CAST`. A value that does not convert is NULL.
   *
   * @example
   * ```ts
   * col("year").tryCast("int");
   * ```
   */
  tryCast<To extends TypeName>(
    type: To,
  ): Expr<Call<OrNullRule, [Call<CastRule<To>, [T]>]>, CastName<"TRY_CAST", N, To>> {
    checkArgumentCount("tryCast", 1, arguments);
    return new Expr(castNode(this[NODE], parseType(type), true));
  }

  /**
   * The name that the result will have.
   *
   * @example
   * ```ts
   * String(sum("salary")); // sum(salary)
   * ```
   */
  toString(): string {
    checkArgumentCount("toString", 0, arguments);
    return spell(this[NODE]);
  }

  private apply<Term, Name extends string>(operator: string, ...operands: unknown[]): Expr<Term, Name> {
    return new Expr(callNode(operator, [this[NODE], ...operands.map(toOperand)]));
  }
}
