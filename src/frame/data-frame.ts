// `DataFrame`, and the few public types that both come from a frame and lead to one.
import type { Table as ArrowTable, RecordBatch } from "apache-arrow";
import { tableFromArrow } from "../arrow/apache/from-arrow.js";
import { tableFromColumns, tableFromRows } from "../arrow/javascript/from-js.js";
import { tableToArrow } from "../arrow/apache/to-arrow.js";
import { tableToColumns, tableToRows, tableToTuples } from "../arrow/javascript/to-js.js";
import { analysisFor } from "../compute/constants.js";
import { htmlTable } from "../display/html-table.js";
import type { MimeBundle } from "../display/notebook.js";
import { schemaLiteral } from "../display/schema-literal.js";
import { textTable } from "../display/text-table.js";
import { toColumn, toName, toSortKey } from "../expr/arguments.js";
import type { Expr } from "../expr/expr.js";
import { col } from "../expr/leaves.js";
import type { SortOrder } from "../expr/sort-order.js";
import type { Literal, NameOf, Ref, Typed } from "../expr/terms.js";
import type { TimeWindow } from "../functions/windows/time-windows.js";
import { CSV_ENCODER, type CsvWriteOptions } from "../io/csv/write.js";
import { ARROW_ENCODER } from "../io/ipc/format.js";
import type { ArrowWriteOptions } from "../io/ipc/options.js";
import { JSON_ENCODER, type JsonWriteOptions } from "../io/json/write.js";
import { PARQUET_ENCODER } from "../io/parquet/format.js";
import type { ParquetWriteOptions } from "../io/parquet/options.js";
import type { Target } from "../io/target.js";
import { filterPlan, hasAggregate, limitPlan, projectPlan, sortPlan } from "../plan/build.js";
import { aggregatePlan, distinctPlan } from "../plan/grouping.js";
import { summaryPlan } from "../plan/reshape/summary.js";
import { cubeSets, rollupSets } from "../plan/subtotals.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { describeValue, invalidArgument } from "../types/errors.js";
import type { ColumnsSchema, RowsSchema } from "../types/inferred-schema.js";
import type { DayTimeInterval } from "../types/intervals.js";
import { applyOptions, DEFAULT_SETTINGS, type FrameOptions } from "../types/options.js";
import type { Override, Row, Schema, ValueOf } from "../types/schema.js";
import { formatType } from "../types/type-string.js";
import { type BigintAs, valueOptions, type ValueOptions } from "../types/value-options.js";
import { dropColumns, renameColumns, withColumns } from "./column-edits.js";
import { combineRows, joinFrames, unionByName } from "./combine.js";
import { checkDeclared, declaredTypes, type SchemaOption } from "./declared-schema.js";
import { type ExplainOptions, explainRelation, explainRelationAsync } from "./explain.js";
import { streamRelation } from "./from-stream.js";
import type { Cells, IsSingle, Nullable } from "./group-types.js";
import { aggregateRows, type KeyedRows, keyRows, listedSets, pivotRows, subtotalRows } from "./groups.js";
import type { CheckJoin, Joined, JoinOptions, United } from "./join-types.js";
import {
  inspectBundle,
  inspectText,
  previewOf,
  showOptions,
  type ShowOptions,
  showRelation,
} from "./preview.js";
import { Relation, uniquelyNamed } from "./relation.js";
import {
  explodeColumn,
  type Exploded,
  type ExplodeOptions,
  type ListName,
  type Summarised,
  unpivotColumns,
  type Unpivoted,
} from "./reshape.js";
import { runOptions, type RunOptions } from "./run-options.js";
import type {
  Check,
  CheckCondition,
  CheckEach,
  Checked,
  CheckOrder,
  CheckRenames,
  CheckSets,
  ColumnName,
  NamedInputs,
  Open,
  Renamed,
  Results,
  Selected,
  SelectKeys,
  TermIn,
  Without,
} from "./selection-types.js";
import { relationToSql, type ToSqlOptions } from "./to-sql.js";
import { writeRelation } from "./write.js";

type NoColumns = Record<never, never>;

/**
 * A table with typed columns. It is lazy and immutable: a verb checks its arguments and returns a new frame,
 * and an action runs the plan. `S` is its schema.
 *
 * @example
 * ```ts
 * const pays = DataFrame.fromRows([{ team: "IT", salary: 8113 }], { schema: { salary: "int" } });
 * pays.groupBy("team").agg(sum("salary").as("paid")).show();
 * ```
 */
export class DataFrame<S = Schema> {
  readonly #relation: Relation;

  /** @internal */
  constructor(relation: Relation) {
    this.#relation = relation;
  }

  /** @internal */
  static relationOf(frame: unknown): Relation {
    if (frame instanceof DataFrame) return frame.#relation;
    throw invalidArgument(
      `Expected a DataFrame, not ${describeValue(frame)}. Make one with DataFrame.fromRows or a reader.`,
    );
  }

  /**
   * A frame of objects, one for each row. A plain number is a double unless `schema` says otherwise.
   *
   * @example
   * ```ts
   * DataFrame.fromRows([{ id: 1, name: "Bo" }], { schema: { id: "int" } });
   * ```
   */
  static fromRows<R extends object, const D extends Schema = NoColumns>(
    rows: Iterable<R>,
    options?: SchemaOption<D>,
  ): DataFrame<Override<RowsSchema<R>, D>> {
    checkArgumentCount("fromRows", 2, arguments);
    return new DataFrame(
      Relation.of(tableFromRows(rows, declaredTypes("fromRows", options)), DEFAULT_SETTINGS),
    );
  }

  /**
   * A frame of arrays, typed arrays or Arrow vectors of one length.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ id: Int32Array.of(1, 2), name: ["Bo", null] });
   * ```
   */
  static fromColumns<C extends object, const D extends Schema = NoColumns>(
    columns: C,
    options?: SchemaOption<D>,
  ): DataFrame<Override<ColumnsSchema<C>, D>> {
    checkArgumentCount("fromColumns", 2, arguments);
    return new DataFrame(
      Relation.of(tableFromColumns(columns, declaredTypes("fromColumns", options)), DEFAULT_SETTINGS),
    );
  }

  /**
   * A frame over an Arrow table's own buffers, which must not change afterwards. Decimals of up to 18 digits are
   * copied, to half their size.
   *
   * @example
   * ```ts
   * const table = DataFrame.fromColumns({ a: [2, 1] }).toArrow();
   * DataFrame.fromArrow(table, { schema: { a: "double" } });
   * ```
   */
  static fromArrow<const D extends Schema = NoColumns>(
    table: Pick<ArrowTable | RecordBatch, "numRows" | "numCols">,
    options?: SchemaOption<D>,
  ): DataFrame<Open<D>> {
    checkArgumentCount("fromArrow", 2, arguments);
    return new DataFrame(
      Relation.of(tableFromArrow(table, declaredTypes("fromArrow", options)), DEFAULT_SETTINGS),
    );
  }

  /**
   * A frame over rows that keep coming: one at a time, in arrays, or as Arrow batches. It can be run once. With a
   * `watermark`, `stream()` yields each time window as it closes.
   *
   * @example
   * ```ts
   * async function* bids() {
   *   for (const minute of [5, 7, 11]) yield { at: new Date(minute * 60_000), price: minute };
   * }
   * const live = DataFrame.fromStream(bids(), {
   *   schema: { at: "timestamp", price: "int" },
   *   watermark: { column: "at", delay: "1 second" },
   * });
   * for await (const closed of live.groupBy(window("at", "10 minutes")).agg(sum("price")).stream()) closed.show();
   * ```
   */
  static fromStream<const D extends Schema>(
    items: AsyncIterable<object> | Iterable<object>,
    options: StreamOptions<D>,
  ): DataFrame<Override<NoColumns, D>> {
    checkArgumentCount("fromStream", 2, arguments);
    return new DataFrame(streamRelation<DataFrame<D>>(items, options, frameOf));
  }

  /**
   * The columns' names, in order.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).columns; // ["a"]
   * ```
   */
  get columns(): (keyof S & string)[] {
    return this.#relation.fields.map(({ name }) => name as keyof S & string);
  }

  /**
   * Each column's name and type, in order.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).dtypes; // [["a", "double"]]
   * ```
   */
  get dtypes(): [name: string, type: string][] {
    return this.#relation.fields.map(({ name, type }) => [name, formatType(type)]);
  }

  /**
   * `col(name)` for each column, with completion.
   *
   * @example
   * ```ts
   * const frame = DataFrame.fromColumns({ a: [2, 1] });
   * frame.filter(frame.cols.a.gt(1));
   * ```
   */
  get cols(): { readonly [K in keyof S & string]: Expr<Ref<K>, K> } {
    return Object.fromEntries(this.columns.map((name) => [name, col(name)])) as DataFrame<S>["cols"];
  }

  /**
   * Prints the schema as a literal, to paste as a `schema` option or into `typed`.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).printSchema();
   * ```
   */
  printSchema(): void {
    checkArgumentCount("printSchema", 0, arguments);
    console.log(schemaLiteral(this.#relation.fields));
  }

  /**
   * The same frame, after checking that these columns have these types, so that the compiler knows them too.
   *
   * @example
   * ```ts
   * const unknown = DataFrame.fromArrow(DataFrame.fromColumns({ a: [2, 1] }).toArrow());
   * unknown.typed({ a: "double?" }).toArray()[0].a; // number | null
   * ```
   */
  typed<const D extends Schema>(schema: D): DataFrame<Override<S, D>> {
    checkArgumentCount("typed", 1, arguments);
    checkDeclared(this.#relation.fields, declaredTypes("typed", { schema }));
    return new DataFrame(this.#relation);
  }

  /**
   * The same frame with other options.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).withOptions({ ansi: false, timeZone: "Asia/Tokyo" });
   * ```
   */
  withOptions(options: FrameOptions): DataFrame<S> {
    checkArgumentCount("withOptions", 1, arguments);
    const { plan, settings } = this.#relation;
    return new DataFrame(new Relation(plan, applyOptions(settings, options, "withOptions")));
  }

  /**
   * Only these columns and expressions. With aggregates among them, the result is one row.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).select("b", { twice: col("a").mul(2) });
   * ```
   */
  select<const A extends readonly Selected<S>[]>(
    ...columns: CheckEach<S, A, SelectKeys<A[number]>, "">
  ): DataFrame<Results<S, A[number]>> {
    const relation = this.#relation;
    const outputs = uniquelyNamed(relation.outputsOf("select", columns));
    const aggregates = outputs.some(({ value }) => hasAggregate(value));
    return new DataFrame(
      relation.with(
        aggregates ? aggregatePlan(relation.plan, [], outputs) : projectPlan(relation.plan, outputs),
      ),
    );
  }

  /**
   * Adds a column, or replaces the one with that name.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).withColumn("half", col("a").div(2));
   * ```
   */
  withColumn<Name extends string, E extends ColumnName<S> | Typed>(
    name: Name,
    value: Checked<E, Check<S, E, unknown, "withColumn()">>,
  ): DataFrame<Override<S, Results<S, Record<Name, E>>>> {
    checkArgumentCount("withColumn", 2, arguments);
    return new DataFrame(withColumns(this.#relation, "withColumn", { [toName(name, "withColumn")]: value }));
  }

  /**
   * Adds or replaces several columns. Each sees the frame as it was.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).withColumns({ half: col("a").div(2), big: col("a").gt(1) });
   * ```
   */
  withColumns<const C extends NamedInputs<S>>(
    columns: Checked<C, Check<S, C, unknown, "withColumns()">>,
  ): DataFrame<Override<S, Results<S, C>>> {
    checkArgumentCount("withColumns", 1, arguments);
    return new DataFrame(withColumns(this.#relation, "withColumns", columns));
  }

  /**
   * All but these columns.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).drop("a");
   * ```
   */
  drop<const A extends readonly ColumnName<S>[]>(
    ...names: CheckEach<S, A, unknown, "">
  ): DataFrame<Without<S, A[number]>> {
    return new DataFrame(dropColumns(this.#relation, names));
  }

  /**
   * Gives columns new names.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).rename({ a: "amount" });
   * ```
   */
  rename<const R extends { readonly [K in ColumnName<S>]?: string }>(
    names: CheckRenames<S, R>,
  ): DataFrame<Renamed<S, R>> {
    checkArgumentCount("rename", 1, arguments);
    return new DataFrame(renameColumns(this.#relation, names));
  }

  /**
   * The rows where the condition is true, not false or NULL.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).filter(col("a").gt(1));
   * ```
   */
  filter<P extends ColumnName<S> | Typed>(condition: CheckCondition<S, P>): DataFrame<S> {
    checkArgumentCount("filter", 1, arguments, "Join conditions with .and().");
    const relation = this.#relation;
    return new DataFrame(
      relation.with(filterPlan(relation.plan, relation.binder().bind(toColumn(condition, "filter")))),
    );
  }

  /**
   * Sorts the rows. Ties keep their order.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).orderBy("b", desc("a").nullsFirst());
   * ```
   */
  orderBy<const K extends readonly (ColumnName<S> | Typed | SortOrder)[]>(
    ...keys: CheckOrder<S, K>
  ): DataFrame<S> {
    const relation = this.#relation;
    const bound = relation
      .binder()
      .bindOrder((keys as readonly unknown[]).map((key) => toSortKey(key, "orderBy")));
    return new DataFrame(relation.with(sortPlan(relation.plan, bound)));
  }

  /**
   * The first rows.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).orderBy("a").limit(1);
   * ```
   */
  limit(count: number): DataFrame<S> {
    checkArgumentCount("limit", 1, arguments);
    return new DataFrame(this.#relation.with(limitPlan(this.#relation.plan, count)));
  }

  /**
   * One of each different row.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).distinct();
   * ```
   */
  distinct(): DataFrame<S> {
    checkArgumentCount(
      "distinct",
      0,
      arguments,
      "Select the columns first, or use groupBy to keep one row for each key.",
    );
    return new DataFrame(this.#relation.with(distinctPlan(this.#relation.plan)));
  }

  /**
   * Groups the rows by columns or expressions. All NULLs are one key, and so are all NaNs.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).groupBy("b", col("a").gt(1).as("big")).agg(count());
   * ```
   */
  groupBy<const K extends readonly (Selected<S> | TimeWindow)[]>(
    ...keys: CheckEach<S, K, unknown, "groupBy()">
  ): GroupedFrame<S, K[number]> {
    return new GroupedFrame(keyRows(this.#relation, "groupBy", keys));
  }

  /**
   * Groups by all the keys, then by ever fewer from the right, down to a grand total. A key left out is NULL.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).rollup("a", "b").agg(count());
   * ```
   */
  rollup<const K extends readonly Selected<S>[]>(
    ...keys: CheckEach<S, K, unknown, "groupBy()">
  ): GroupedFrame<S, K[number], true> {
    return new GroupedFrame(subtotalRows(this.#relation, "rollup", keys, rollupSets));
  }

  /**
   * Groups by every subset of the keys.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).cube("a", "b").agg(count());
   * ```
   */
  cube<const K extends readonly Selected<S>[]>(
    ...keys: CheckEach<S, K, unknown, "groupBy()">
  ): GroupedFrame<S, K[number], true> {
    return new GroupedFrame(subtotalRows(this.#relation, "cube", keys, cubeSets));
  }

  /**
   * Groups by each of these sets of keys.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).groupingSets([["a"], ["b"], []]).agg(count());
   * ```
   */
  groupingSets<const Sets extends readonly (readonly Selected<S>[])[]>(
    sets: CheckSets<S, Sets>,
  ): GroupedFrame<S, Sets[number][number], true> {
    checkArgumentCount("groupingSets", 1, arguments);
    return new GroupedFrame(listedSets(this.#relation, sets));
  }

  /**
   * Pairs the rows of two frames. The right one is held in memory, so make it the smaller.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).join(DataFrame.fromRows([{ b: "x", label: "ex" }]), { on: "b", how: "left" });
   * ```
   */
  join<R, Text extends string, const O extends JoinOptions<Text>>(
    other: DataFrame<R>,
    options: O & CheckJoin<S, R, O>,
  ): DataFrame<Joined<S, R, O>> {
    checkArgumentCount("join", 2, arguments, "Give the keys and the kind as { on, how }.");
    return new DataFrame(joinFrames(this.#relation, DataFrame.relationOf(other), options));
  }

  /**
   * The rows of this frame, then those of another, duplicates too. Columns match by position.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).union(DataFrame.fromColumns({ a: [2, 3] }));
   * ```
   */
  union<R>(other: DataFrame<R>): DataFrame<United<S, R>> {
    checkArgumentCount("union", 1, arguments, "Chain the calls, one for each frame.");
    return new DataFrame(combineRows("union", this.#relation, DataFrame.relationOf(other)));
  }

  /**
   * As `union`, but columns match by name.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).unionByName(DataFrame.fromRows([{ b: "z", a: 0 }]));
   * ```
   */
  unionByName<R>(other: DataFrame<R>): DataFrame<United<S, R>> {
    checkArgumentCount("unionByName", 1, arguments, "Chain the calls, one for each frame.");
    return new DataFrame(unionByName(this.#relation, DataFrame.relationOf(other)));
  }

  /**
   * The different rows that both frames have. Columns match by position, and NULL matches NULL.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).intersect(DataFrame.fromColumns({ a: [2, 3] }));
   * ```
   */
  intersect<R>(other: DataFrame<R>): DataFrame<United<S, R>> {
    checkArgumentCount("intersect", 1, arguments);
    return new DataFrame(combineRows("intersect", this.#relation, DataFrame.relationOf(other)));
  }

  /**
   * The different rows that the other frame lacks. Columns match by position, and NULL matches NULL.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).except(DataFrame.fromColumns({ a: [2, 3] }));
   * ```
   */
  except<R>(other: DataFrame<R>): DataFrame<United<S, R>> {
    checkArgumentCount("except", 1, arguments);
    return new DataFrame(combineRows("except", this.#relation, DataFrame.relationOf(other)));
  }

  /**
   * Keeps the `ids`, and turns each of the `values` columns into a row: its name, and its value.
   *
   * @example
   * ```ts
   * DataFrame.fromRows([{ shop: "a", jan: 3, feb: 5 }]).unpivot(["shop"], ["jan", "feb"], "month", "units");
   * ```
   */
  unpivot<
    Id extends keyof S & string,
    const V extends readonly (keyof S & string)[],
    Label extends string = "variable",
    Value extends string = "value",
  >(
    ids: Id | readonly Id[],
    values: V,
    labelName: Label = "variable" as Label,
    valueName: Value = "value" as Value,
  ): DataFrame<Unpivoted<S, Id, V, Label, Value>> {
    checkArgumentCount("unpivot", 4, arguments);
    return new DataFrame(unpivotColumns(this.#relation, ids, values, [labelName, valueName]));
  }

  /**
   * A row for each item of an array column, in its place. The items of a map are structs of `key` and `value`.
   *
   * @example
   * ```ts
   * DataFrame.fromRows([{ id: 1, tags: ["a", "b"] }]).explode("tags");
   * ```
   */
  explode<Name extends ListName<S>, Outer extends boolean = false>(
    column: Name,
    options?: ExplodeOptions<Outer>,
  ): DataFrame<Exploded<S, Name, Outer>> {
    checkArgumentCount("explode", 2, arguments);
    return new DataFrame(explodeColumn(this.#relation, column, options));
  }

  /**
   * The count, mean, standard deviation, extremes and approximate quartiles of each numeric or text column, as text.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).summary().show();
   * ```
   */
  summary(): DataFrame<Summarised<S>> {
    checkArgumentCount("summary", 0, arguments);
    const plan = summaryPlan(this.#relation.plan, analysisFor(this.#relation.settings));
    uniquelyNamed(plan.outputs);
    return new DataFrame(this.#relation.with(plan));
  }

  /**
   * Aggregates all the rows into one, even if there are none.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).agg({ total: sum("a"), middle: median("a") });
   * ```
   */
  agg<const A extends readonly Selected<S>[]>(
    ...results: CheckEach<S, A, never, "">
  ): DataFrame<Results<S, A[number]>> {
    return new DataFrame(aggregateRows({ relation: this.#relation, keys: [] }, results));
  }

  /**
   * Runs the plan, and returns a frame that holds the result.
   *
   * @example
   * ```ts
   * const sorted = DataFrame.fromColumns({ a: [2, 1] }).orderBy("a").collect();
   * ```
   */
  collect(): DataFrame<S> {
    checkArgumentCount("collect", 0, arguments);
    return new DataFrame(Relation.of(this.#relation.run(), this.#relation.settings));
  }

  /**
   * As `collect`, for any frame: scans and streams too. The event loop keeps turning while it runs.
   *
   * @example
   * ```ts
   * const scores = await scanCsv(new Blob(["team,score\na,3\na,5\n"]));
   * (await scores.groupBy("team").agg(sum("score")).collectAsync({ progress: true })).show();
   * ```
   */
  async collectAsync(options?: RunOptions): Promise<DataFrame<S>> {
    checkArgumentCount("collectAsync", 1, arguments);
    const result = await this.#relation.runAsync(runOptions("collectAsync", options));
    return new DataFrame(Relation.of(result, this.#relation.settings));
  }

  /**
   * The result in parts, each a collected frame: a batch of rows, or one closed window of a stream. The query
   * advances only when the next part is asked for, and leaving the loop closes its sources.
   *
   * @example
   * ```ts
   * const scores = await scanCsv(new Blob(["team,score\na,3\nb,5\n"]));
   * for await (const part of scores.filter(col("score").gt(3)).stream()) part.show();
   * ```
   */
  async *stream(options?: RunOptions): AsyncIterableIterator<DataFrame<S>> {
    checkArgumentCount("stream", 1, arguments);
    const { fields: columns, settings } = this.#relation;
    for await (const table of this.#relation.tables(runOptions("stream", options)))
      yield new DataFrame(Relation.of({ columns, table }, settings));
  }

  /**
   * The number of rows.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).count(); // 2
   * ```
   */
  count(): number {
    checkArgumentCount("count", 0, arguments, "To count a column's values, use agg(count(column)).");
    return this.#relation.with(projectPlan(this.#relation.plan, [])).run().table.length;
  }

  /**
   * The rows as objects.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).toArray(); // [{ a: 2 }, { a: 1 }]
   * ```
   */
  toArray<Big extends boolean = false>(options?: ValueOptions<Big>): Row<S, BigintAs<Big>>[] {
    checkArgumentCount("toArray", 1, arguments);
    const checked = valueOptions("toArray", options);
    return tableToRows(this.#relation.run(), checked) as Row<S, BigintAs<Big>>[];
  }

  /**
   * The rows as arrays, in the order of `columns`.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).toTuples(); // [[2], [1]]
   * ```
   */
  toTuples<Big extends boolean = false>(options?: ValueOptions<Big>): ValueOf<S[keyof S], BigintAs<Big>>[][] {
    checkArgumentCount("toTuples", 1, arguments);
    const checked = valueOptions("toTuples", options);
    return tableToTuples(this.#relation.run(), checked) as ValueOf<S[keyof S], BigintAs<Big>>[][];
  }

  /**
   * The columns as arrays, by name.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).toColumns(); // { a: [2, 1] }
   * ```
   */
  toColumns<Big extends boolean = false>(
    options?: ValueOptions<Big>,
  ): { [K in keyof S]: ValueOf<S[K], BigintAs<Big>>[] } {
    checkArgumentCount("toColumns", 1, arguments);
    const checked = valueOptions("toColumns", options);
    return tableToColumns(this.#relation.run(), checked) as never;
  }

  /**
   * The result as an Arrow table, on buffers of its own.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).toArrow().numRows; // 2
   * ```
   */
  toArrow(): ArrowTable {
    checkArgumentCount("toArrow", 0, arguments);
    return tableToArrow(this.#relation.run());
  }

  /**
   * Writes the result as CSV, or as TSV to a file named `.tsv`. A failure leaves any old file as it was.
   *
   * @example
   * ```ts
   * await DataFrame.fromColumns({ a: [2, 1] }).writeCsv(new WritableStream(), { delimiter: ";" });
   * ```
   */
  async writeCsv(target: Target, options?: CsvWriteOptions & RunOptions): Promise<void> {
    checkArgumentCount("writeCsv", 2, arguments);
    return writeRelation("writeCsv", this.#relation, CSV_ENCODER, target, options);
  }

  /**
   * Writes the result as a JSON array, or as JSON Lines to a file named `.jsonl` or `.ndjson`.
   *
   * @example
   * ```ts
   * await DataFrame.fromColumns({ a: [2, 1] }).writeJson(new WritableStream(), { lines: true });
   * ```
   */
  async writeJson(target: Target, options?: JsonWriteOptions & RunOptions): Promise<void> {
    checkArgumentCount("writeJson", 2, arguments);
    return writeRelation("writeJson", this.#relation, JSON_ENCODER, target, options);
  }

  /**
   * Writes the result as an Arrow IPC file or stream, which keeps every type.
   *
   * @example
   * ```ts
   * await DataFrame.fromColumns({ a: [2, 1] }).writeArrow(new WritableStream(), { compression: "lz4" });
   * ```
   */
  async writeArrow(target: Target, options?: ArrowWriteOptions & RunOptions): Promise<void> {
    checkArgumentCount("writeArrow", 2, arguments);
    return writeRelation("writeArrow", this.#relation, ARROW_ENCODER, target, options);
  }

  /**
   * Writes the result as a Parquet file, which keeps every type.
   *
   * @example
   * ```ts
   * await DataFrame.fromColumns({ a: [2, 1] }).writeParquet(new WritableStream(), { compression: "zstd" });
   * ```
   */
  async writeParquet(target: Target, options?: ParquetWriteOptions & RunOptions): Promise<void> {
    checkArgumentCount("writeParquet", 2, arguments);
    return writeRelation("writeParquet", this.#relation, PARQUET_ENCODER, target, options);
  }

  /**
   * Prints the first rows as a table: 20, or as many as asked for. In a notebook, the table is HTML.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).show(5);
   * ```
   */
  show(options?: number | ShowOptions): void {
    checkArgumentCount("show", 1, arguments);
    showRelation(this.#relation, showOptions("show", options));
  }

  /**
   * The table that `show` prints, at any width.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).toString();
   * ```
   */
  toString(options?: number | ShowOptions): string {
    checkArgumentCount("toString", 1, arguments);
    const checked = showOptions("toString", options);
    return textTable(previewOf(this.#relation, checked), checked);
  }

  /**
   * The first rows as an HTML table, which takes its colours from the page. Every name and value is escaped.
   *
   * @example
   * ```ts
   * DataFrame.fromColumns({ a: [2, 1] }).toHtml({ rows: 100 });
   * ```
   */
  toHtml(options?: number | ShowOptions): string {
    checkArgumentCount("toHtml", 1, arguments);
    const checked = showOptions("toHtml", options);
    return htmlTable(previewOf(this.#relation, checked), checked.truncate);
  }

  /**
   * The plan as text, each step above the one that it reads, with the algorithm that it uses. Nothing is run, unless
   * `analyze` is set: then each step also says how many rows it gave, and what time, memory and disk it took.
   *
   * @example
   * ```ts
   * const frame = DataFrame.fromColumns({ a: [2, 1, 2], b: ["x", "y", "x"] }).filter(col("a").gt(1));
   * console.log(frame.explain({ analyze: true }));
   * ```
   */
  explain(options?: ExplainOptions): string {
    checkArgumentCount("explain", 1, arguments);
    return explainRelation(this.#relation, options);
  }

  /**
   * As `explain`, for a frame whose rows must be waited for.
   *
   * @example
   * ```ts
   * const scores = await scanCsv(new Blob(["team,score\na,3\n"]));
   * console.log(await scores.agg(sum("score")).explainAsync({ analyze: true }));
   * ```
   */
  async explainAsync(options?: ExplainOptions & RunOptions): Promise<string> {
    checkArgumentCount("explainAsync", 1, arguments);
    return explainRelationAsync(this.#relation, options);
  }

  /**
   * The frame as a query in Spark SQL, which gives the same rows under the same `ansi` and `timeZone`.
   *
   * @example
   * ```ts
   * const sales = DataFrame.fromColumns({ units: [2, 1] });
   * console.log(sales.agg({ total: sum("units") }).toSql({ tables: { sales } }));
   * ```
   */
  toSql(options?: ToSqlOptions): string {
    checkArgumentCount("toSql", 1, arguments);
    return relationToSql(this.#relation, options, DataFrame.relationOf);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return inspectText(this.#relation);
  }

  /** @internal */
  [Symbol.for("Jupyter.display")](): MimeBundle {
    return inspectBundle(this.#relation);
  }
}

/**
 * A frame's rows in groups, waiting for their aggregates. `Keys` are the arguments of `groupBy`.
 *
 * @example
 * ```ts
 * const byTeam = DataFrame.fromRows([{ team: "a", score: 3 }]).groupBy("team");
 * byTeam.agg(max("score")).show();
 * ```
 */
export class GroupedFrame<S, Keys, Subtotalled = false> {
  readonly #rows: KeyedRows;

  /** @internal */
  constructor(rows: KeyedRows) {
    this.#rows = rows;
  }

  /**
   * One row for each group: its keys, then these results. The order of the groups is unspecified.
   *
   * @example
   * ```ts
   * const scores = DataFrame.fromRows([{ team: "a", score: 3 }]);
   * scores.groupBy("team").agg({ games: count(), spread: max("score").sub(min("score")) }).show();
   * ```
   */
  agg<const A extends readonly Selected<S>[]>(
    ...results: CheckEach<S, A, TermIn<Keys>, "">
  ): DataFrame<
    Override<
      Results<S, Keys> extends infer K ? (Subtotalled extends true ? Nullable<K> : K) : never,
      Results<S, A[number]>
    >
  > {
    return frameOf(aggregateRows(this.#rows, results));
  }

  /**
   * Turns a column's values into columns of the result. Given the values, the compiler knows the columns;
   * without them, they are looked up now.
   *
   * @example
   * ```ts
   * const sales = DataFrame.fromColumns({ shop: ["a", "a"], size: ["S", "L"] });
   * sales.groupBy("shop").pivot("size", ["S", "M", "L"]).agg(count()).show();
   * ```
   */
  pivot<C extends ColumnName<S> | Typed, const V extends readonly Literal[] = string[]>(
    column: Checked<C, Check<S, C, unknown, "groupBy()">>,
    values?: V,
  ): PivotedFrame<
    S,
    Keys,
    V[number] extends infer Each ? (Each extends null ? "null" : NameOf<Each>) : never
  > {
    checkArgumentCount("pivot", 2, arguments);
    const aggregate = pivotRows(this.#rows, column, values);
    return new PivotedFrame((results) => frameOf(aggregate(results)));
  }
}

/**
 * Groups with a pivot, waiting for their aggregates. `Names` are the pivot's values as text.
 *
 * @example
 * ```ts
 * DataFrame.fromColumns({ a: [1], b: ["x"] }).groupBy("a").pivot("b").agg(count()).show();
 * ```
 */
export class PivotedFrame<S, Keys, Names extends string> {
  readonly #aggregate: <Result>(results: readonly unknown[]) => DataFrame<Result>;

  /** @internal */
  constructor(aggregate: <Result>(results: readonly unknown[]) => DataFrame<Result>) {
    this.#aggregate = aggregate;
  }

  /**
   * A column for each value, named after it; with several results, `value_result`. A cell with no rows is NULL.
   *
   * @example
   * ```ts
   * const sales = DataFrame.fromColumns({ shop: ["a"], size: ["S"], units: [2] });
   * sales.groupBy("shop").pivot("size", ["S"]).agg({ n: count(), units: sum("units") }).show(); // S_n, S_units
   * ```
   */
  agg<const A extends readonly Selected<S>[]>(
    ...results: CheckEach<S, A, TermIn<Keys>, "">
  ): DataFrame<Override<Cells<Names, Results<S, A[number]>, IsSingle<A[number]>>, Results<S, Keys>>> {
    return this.#aggregate(results);
  }
}

/**
 * What a stream's rows are, and when a time window of them is complete.
 *
 * @example
 * ```ts
 * const options: StreamOptions<{ at: "timestamp" }> = {
 *   schema: { at: "timestamp" },
 *   watermark: { column: "at", delay: "5 seconds" },
 *   onLate: ({ rows }) => rows.show(),
 * };
 * DataFrame.fromStream([{ at: new Date() }], options).printSchema();
 * ```
 */
export interface StreamOptions<S extends Schema = Schema> {
  /** Every column and its type. A row's other properties are ignored. */
  readonly schema: S;
  /** A window closes once `column` has held a time that is `delay` or more past the window's end. */
  readonly watermark?: { readonly column: keyof S & string; readonly delay: string | DayTimeInterval };
  /** Takes the rows that came after a window of theirs had closed. A promise is waited for. By default, a warning. */
  readonly onLate?: (late: LateRows<S>) => unknown;
}

/**
 * Rows of a stream that came after a window of theirs had closed.
 *
 * @example
 * ```ts
 * const onLate = ({ count, total }: LateRows) => console.log(`${count} late, ${total} so far`);
 * DataFrame.fromStream([], { schema: { at: "timestamp" }, watermark: { column: "at", delay: "1 minute" }, onLate });
 * ```
 */
export interface LateRows<S = Schema> {
  /** The rows, with all the stream's columns. */
  readonly rows: DataFrame<S>;
  /** How many they are. */
  readonly count: number;
  /** How many rows have been late so far, these included. */
  readonly total: number;
}

function frameOf<S>(relation: Relation): DataFrame<S> {
  return new DataFrame(relation);
}
