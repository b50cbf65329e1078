// The expected values are Spark's.
import { expect, test } from "vitest";
import { buildScalar } from "../../src/functions/builders.js";
import {
  array,
  arrayContains,
  col,
  concat,
  concatWs,
  DataFrame,
  elementAt,
  length,
  lit,
  lower,
  lpad,
  regexpCount,
  regexpExtract,
  regexpReplace,
  replace,
  rpad,
  size,
  sortArray,
  split,
  struct,
  substring,
  trim,
  upper,
} from "../../src/index.js";
import { expectFailure } from "../failure.js";

const sql = (name, ...args) => buildScalar(name, [], args);
const valueOf = (expression) =>
  DataFrame.fromRows([{ n: 1 }])
    .select(expression.as("v"))
    .toArray()[0].v;
const named = (cases) => cases.map(([expression, expected]) => [String(expression), expression, expected]);

test.each(
  named([
    [upper(lit("aßé")), "ASSÉ"],
    [lower(lit("ΑΣ")), "ας"],
    [trim(lit(" \ta ")), "\ta"],
    [sql("trim", "xy", "xyaxy"), "a"],
    [sql("ltrim", "x", "xax"), "ax"],
    [length(lit("a😀")), 2],
    [substring(lit("a😀cde"), 2, 2), "😀c"],
    [substring(lit("abc"), -5, 3), "a"],
    [substring(lit("abc"), 0, 2), "ab"],
    [substring(lit("abc"), -1), "c"],
    [lpad(lit("a😀"), 5, "xy"), "xyxa😀"],
    [rpad(lit("abc"), 2), "ab"],
    [lpad(lit("a"), 3, ""), "a"],
    [lpad(lit("a"), -1), ""],
    [sql("hex", lpad(lit(Uint8Array.of(1)), 3)), "000001"],
    [replace(lit("aba"), "a", "$&"), "$&b$&"],
    [replace(lit("ab"), "", "x"), "ab"],
    [concatWs("-", lit("a"), lit(null), array(lit("b"), null)), "a-b"],
    [concat(1n, lit("a")), "1a"],
    [sql("hex", -1), "FFFFFFFFFFFFFFFF"],
    [sql("hex", "é"), "C3A9"],
    [sql("hex", sql("unhex", "123")), "0123"],
    [sql("unhex", "g"), null],
    [split(lit("a,b,,"), ","), ["a", "b", "", ""]],
    [split(lit("a,b,c"), ",", 2), ["a", "b,c"]],
    [split(lit("a😀c"), ""), ["a", "😀", "c"]],
    [split(lit("abc"), "", 2), ["a", "bc"]],
    [split(lit("abc"), "x*"), ["a", "b", "c", ""]],
    [regexpExtract(lit("a1"), "(b)?(\\d)", 1), ""],
    [regexpReplace(lit("ab"), "(a)", "$1$10\\$"), "aa0$b"],
    [regexpReplace(lit("aaa"), "^a", "b", 2), "aba"],
    [regexpReplace(lit("a\nb\n"), "(?m)^", "-"), "-a\n-b\n"],
    [regexpCount(lit("ab"), ""), 3],
    [lit("a\n").rlike("a$"), true],
    [lit("É").rlike("(?i)é"), false],
    [lit("é").rlike("\\bé"), true],
    [lit("a").rlike("(?i)\\p{Upper}"), true],
    [lit("A").ilike("a"), true],
    [lit("abc").contains("b"), true],
    [lit("abc").startsWith("b"), false],
    [lit("abc").endsWith("c"), true],
    [array(1, 2).getItem(0), 1],
    [elementAt(array(1, 2), -1), 2],
    [elementAt(sql("map", "a", 1), "b"), null],
    [sql("map", "a", 1, "b", 2).getItem("b"), 2],
    [size(lit(null)), null],
    [array(), []],
    [arrayContains(array(1, null), 2), null],
    [arrayContains(array(1n), 1), true],
    [arrayContains(array(-0), 0), true],
    [sortArray(array(2, null, 1), false), [2, 1, null]],
    [concat(array(1n), array(2.5)), [1, 2.5]],
    [sql("struct", 1, lit(2).as("b")), { col1: 1, b: 2 }],
    [struct("n").getField("n"), 1],
    [array(struct({ a: "n" })).getField("a"), [1]],
  ]),
)("%j", (_, expression, expected) => expect(valueOf(expression)).toEqual(expected));

test.each(
  named([
    [array(1).getItem(1), "INVALID_ARRAY_INDEX"],
    [elementAt(array(1), 2), "INVALID_ARRAY_INDEX_IN_ELEMENT_AT"],
    [elementAt(array(1), 0), "INVALID_INDEX_OF_ZERO"],
    [sql("map", 1, 1, 1, 2), "DUPLICATED_MAP_KEY"],
    [sql("map", null, 1), "NULL_MAP_KEY"],
    [arrayContains(array(1), "1"), "DATATYPE_MISMATCH"],
    [struct("n").getField("m"), "FIELD_NOT_FOUND"],
    [regexpExtract(lit("a"), "a", 1), "INVALID_PARAMETER_VALUE"],
    [lit("a").rlike("("), "INVALID_PARAMETER_VALUE"],
    [regexpReplace(lit("a"), "a", "$2"), "INVALID_REGEXP_REPLACE"],
    [regexpReplace(lit("a"), "a", "b", 0), "DATATYPE_MISMATCH"],
  ]),
)("%j fails", (_, expression, code) => expectFailure(() => valueOf(expression), code));

test.each(["(a)*+", "(?>a)", "[a-z&&b]", "(?x)a", "(a)?\\1", "(a*)*", "(?:(a)|b)+"])(
  "%s is refused rather than misread",
  (pattern) =>
    expectFailure(
      () => valueOf(regexpExtract(lit("ab"), pattern)),
      "INVALID_PARAMETER_VALUE",
      /not supported/,
    ),
);

test("each row reads its own array", () => {
  const frame = DataFrame.fromRows([
    { a: ["z"] },
    { a: ["c", null, "b"] },
    { a: null },
    { a: ["d", "a"] },
  ]).filter(size("a").neq(1).or(col("a").isNull()));
  expect(
    frame
      .select(sortArray("a"), elementAt("a", -1), arrayContains("a", "a"), size("a"))
      .toArray()
      .map(Object.values),
  ).toEqual([
    [[null, "b", "c"], "b", null, 3],
    [null, null, null, null],
    [["a", "d"], "a", true, 2],
  ]);
});
