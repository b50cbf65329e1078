import { beforeAll, describe, expect, test } from "vitest";
import { compile, COMPILERS } from "./compiler.js";
import { PAYS } from "./pays.js";

const PRELUDE = `${PAYS}
const small = pays.select("name", "salary");
const csv = await readCsv("pays.csv", { schema: { salary: "int?" } });
const held: Expr = col("salary").gt(1);
const heldAggregate: AggregateExpr = sum("salary");
const heldOrder: SortOrder = desc("salary");
const many: Expr[] = [sum("salary"), count()];
const names: string[] = ["name"];
const loose: DataFrame = pays;
const desks = DataFrame.fromRows([{ name: "Bo", floor: 2 }]);
declare const sparse: { id: number; note?: string; score: number | null }[];
declare function takesAny(frame: DataFrame): number;
declare function takesPay(frame: DataFrame<{ name: "string"; salary: "int" }>): number;
`;

const SMALL = "{ name: string; salary: number; }";
const UNKNOWN = "{ [x: string]: unknown; }";

/** A frame, and the hover of one of its rows. */
const FRAMES = [
  [
    `pays.groupBy("department").agg(
      count().as("people"),
      sum("salary").filter(col("name").like("%Bo%")).as("paid"),
      percentileCont(0.25).withinGroup(desc(col("salary"))).as("upper"),
    ).orderBy("department")`,
    "{ department: string; people: number; paid: number | null; upper: number | null; }",
  ],
  [`pays`, "{ name: string; department: string; active: boolean; salary: number; hired: Date; }"],
  [`DataFrame.fromRows(sparse)`, "{ id: number; note: string | null; score: number | null; }"],
  [`DataFrame.fromRows([{ a: 1 }], { schema: { a: "int?" } })`, "{ a: number | null; }"],
  [`DataFrame.fromRows([{ a: 1 }, { a: null }])`, "{ a: number | null; }"],
  [`DataFrame.fromColumns({ a: Int32Array.of(1), b: ["x", null] })`, "{ a: number; b: string | null; }"],
  [`DataFrame.fromRows([{ a: [1], b: { c: "x" } }])`, "{ a: number[]; b: { c: string; }; }"],
  [`DataFrame.fromRows([{ a: "1" }], { schema: { a: "decimal(9,2)?" } })`, "{ a: Decimal | null; }"],
  [`open.typed({ a: "array<int?>?" }).select("a")`, "{ a: (number | null)[] | null; }"],
  [`open.typed({ a: "map<string, array<date>>" }).select("a")`, "{ a: Map<string, Date[]>; }"],
  [
    `open.typed({ a: "struct<b:decimal(9,2),c:struct<d:int?,e:string>>" }).select("a")`,
    "{ a: { b: Decimal; c: { d: number | null; e: string; }; }; }",
  ],
  [`small`, SMALL],
  [`small.filter(col("salary").gt(1)).orderBy(desc("name")).limit(1).distinct().collect()`, SMALL],
  [`small.withOptions({ ansi: false })`, SMALL],
  [`small.select({ who: "name", half: col("salary").div(2) })`, "{ who: string; half: number | null; }"],
  [`small.select(small.cols.salary)`, "{ salary: number; }"],
  [`small.select(max("name"), lit(1).as("one"))`, `{ "max(name)": string | null; one: number; }`],
  [`small.withColumn("rich", col("salary").gt(1))`, "{ name: string; salary: number; rich: boolean; }"],
  [`small.withColumn("salary", "name")`, "{ name: string; salary: string; }"],
  [`small.withColumns({ name: lit(true), who: "name" })`, "{ salary: number; name: boolean; who: string; }"],
  [`small.drop("name")`, "{ salary: number; }"],
  [`small.rename({ salary: "pay" })`, "{ name: string; pay: number; }"],
  [`small.rename({ salary: "name", name: "salary" })`, "{ name: number; salary: string; }"],
  [`small.agg({ paid: sum("salary"), n: count() })`, "{ paid: number | null; n: number; }"],
  [`small.groupBy({ rich: col("salary").gt(1) }).agg(count())`, `{ rich: boolean; "count(1)": number; }`],
  [
    `small.groupBy("name", "salary").agg({ gap: max("salary").sub(col("salary")) })`,
    "{ name: string; salary: number; gap: number | null; }",
  ],
  [
    `small.groupBy({ k: col("salary").mod(2) }).agg({ next: col("salary").mod(2).add(1) })`,
    "{ k: number | null; next: number | null; }",
  ],
  [`small.agg(...[min("name").as("a"), count().as("b")])`, "{ a: string | null; b: number; }"],
  [`small.agg(count().as("n"), ...[min("name").as("a")])`, "{ n: number; a: string | null; }"],
  [`small.agg(...many)`, UNKNOWN],
  [`small.select(...names)`, UNKNOWN],
  [`small.groupBy(...names).agg(count().as("n"))`, "{ [x: string]: unknown; n: number; }"],
  [`small.groupBy("name").agg(...many)`, "{ [x: string]: unknown; name: string; }"],
  [`small.filter(held).orderBy(held, heldOrder)`, SMALL],
  [`small.select(held.as("a"), "name")`, "{ a: unknown; name: string; }"],
  [`small.select(held, "name")`, "{ [x: string]: unknown; name: string; }"],
  [`small.groupBy(held).agg({ a: heldAggregate.filter(held) })`, "{ [x: string]: unknown; a: unknown; }"],
  [`open`, "{ [x: string]: unknown; salary: number; }"],
  [`open.select("anything", "salary")`, "{ anything: unknown; salary: number; }"],
  [`open.withColumn("n", lit(1))`, "{ [x: string]: unknown; salary: number; n: number; }"],
  [`open.drop("other")`, "{ [x: string]: unknown; salary: number; }"],
  [`open.rename({ salary: "pay", a: "b" })`, "{ [x: string]: unknown; pay: number; b: unknown; }"],
  [
    `csv.groupBy("a").agg({ b: max("b"), c: sum("salary"), n: count("c") })`,
    "{ a: unknown; b: unknown; c: number | null; n: number; }",
  ],
  [`(await readCsv("pays.csv")).filter(col("a").gt(1))`, UNKNOWN],
  [`loose.select("a")`, "{ a: unknown; }"],
  [
    `small.select({ n: rank().over({ partitionBy: "name", orderBy: [desc("salary")] }), all: sum("salary").over() })`,
    "{ n: number; all: number | null; }",
  ],
  [
    `small.select({ a: lag("name").over({ orderBy: "salary" }), b: lead("salary", 1, 0).over({ orderBy: "name" }) })`,
    "{ a: string | null; b: number; }",
  ],
  [
    `pays.groupBy("name", window("hired", "1 day")).agg({ n: count() })`,
    "{ name: string; window_start: Date; window_end: Date; n: number; }",
  ],
  [`pays.rollup("name").agg({ level: grouping("name") })`, "{ name: string | null; level: number; }"],
  [
    `pays.groupingSets([["name", "active"], ["name"], []]).agg({ n: count() })`,
    "{ name: string | null; active: boolean | null; n: number; }",
  ],
  [
    `pays.groupBy("active").pivot("name", ["Al", "Bo"]).agg(count())`,
    "{ active: boolean; Al: number | null; Bo: number | null; }",
  ],
  [
    `pays.groupBy("active").pivot("name", ["Bo"]).agg({ n: count(), last: max("hired") })`,
    "{ active: boolean; Bo_n: number | null; Bo_last: Date | null; }",
  ],
  [
    `pays.groupBy("active").pivot("name").agg(count()).select("active", "Bo")`,
    "{ active: boolean; Bo: unknown; }",
  ],
  [`small.unpivot("name", ["salary"], "what", "amount")`, "{ name: string; what: string; amount: number; }"],
  [`DataFrame.fromRows([{ tags: ["a"] }]).explode("tags", { outer: true })`, "{ tags: string | null; }"],
  [`small.summary()`, "{ summary: string; name: string | null; salary: string | null; }"],
  [`small.join(desks, { on: "name" })`, "{ name: string; salary: number; floor: number; }"],
  [
    `small.join(desks, { on: ["name"], how: "left" })`,
    "{ name: string; salary: number; floor: number | null; }",
  ],
  [
    `small.join(desks, { on: "name", how: "right" })`,
    "{ name: string; salary: number | null; floor: number; }",
  ],
  [
    `small.join(desks, { on: "name", how: "full" })`,
    "{ name: string | null; salary: number | null; floor: number | null; }",
  ],
  [`small.join(desks, { on: "name", how: "anti", condition: col("floor").gt(1) })`, SMALL],
  [
    `small.join(desks, { on: { salary: "floor" }, suffix: "2" })`,
    "{ name: string; salary: number; name2: string; floor: number; }",
  ],
  [
    `small.join(open.drop("salary"), { on: "name" }).select("salary", "other")`,
    "{ salary: number; other: unknown; }",
  ],
  [
    `small.unionByName(DataFrame.fromRows([{ salary: 1.5, name: "Al" }], { schema: { name: "string?" } }))`,
    "{ name: string | null; salary: number; }",
  ],
];

/** An expression, and its hover. */
const HOVERS = [
  ...FRAMES.map(([frame, row]) => [`${frame}.toArray()`, `${row}[]`]),
  [
    `small.agg({ paid: sum("salary"), top: max("salary") }).toArray({ bigint: true })`,
    "{ paid: bigint | null; top: number | null; }[]",
  ],
  [`small.agg({ n: count() }).toColumns({ bigint: true })`, "{ n: bigint[]; }"],
  [`small.toTuples()`, "(string | number)[][]"],
  [`small`, `DataFrame<{ name: "string"; salary: "int"; }>`],
  [`takesAny(small) + takesAny(open) + takesAny(csv) + takesAny(small.agg(count()))`, "number"],
  [`takesPay(small)`, "number"],
];

/** The compiler lists members in an order of its own, so a hover is compared by its members, at each depth. */
function canonical(hover) {
  const sorted = hover.replace(
    /\{ ([^{}]*); \}/g,
    (_, members) => `«${members.split("; ").sort().join(", ")}»`,
  );
  return sorted === hover ? hover : canonical(sorted);
}

/** Without `strict` there is no `null` type. */
const withoutNull = (hover) => hover.replaceAll(" | null", "").replace(/\((\w+)\)\[/g, "$1[");

describe.each(COMPILERS)("$name", (compiler) => {
  let program;
  beforeAll(
    () =>
      void (program = compile(
        compiler,
        PRELUDE,
        HOVERS.map(([snippet]) => snippet),
      )),
    120_000,
  );

  HOVERS.forEach(([snippet, hover], i) =>
    test(snippet, () => {
      expect(program.cases[i].errors).toEqual([]);
      expect(canonical(program.cases[i].hover())).toBe(
        canonical(compiler.strict ? hover : withoutNull(hover)),
      );
    }),
  );

  test("finds no fault in the declarations", () => expect(program.declarationErrors()).toEqual([]));
});
