// Whatever a parser or a reader is given, it answers or throws a SheafError that is not an internal one.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import * as F from "../../src/index.js";
import { everyType } from "../compatibility/every-type.js";
import queries from "../spark/suites/queries.js";
import { framesOf } from "../spark/answers.js";
import { RUNS } from "./seed.js";

/** Tries many inputs. Some must be answered and some refused, or the inputs prove nothing. */
async function survives(inputs, action, runs = RUNS) {
  const outcomes = new Set();
  const attempt = async (input) => {
    try {
      await action(input);
      outcomes.add("answered");
    } catch (error) {
      if (!(error instanceof F.SheafError) || error.code === "INTERNAL_ERROR") throw error;
      outcomes.add("refused");
    }
  };
  await fc.assert(fc.asyncProperty(inputs, attempt), { numRuns: runs });
  expect([...outcomes].sort()).toEqual(["answered", "refused"]);
}

/** One of some lists with a few of its items dropped, repeated, or replaced by any list's or by `extras`. */
function mutated(lists, extras) {
  const edit = fc.tuple(
    fc.noBias(fc.nat()),
    fc.nat(2),
    fc.array(fc.constantFrom(...new Set(lists.flat()), ...extras), { maxLength: 2 }),
  );
  return fc
    .tuple(fc.noBias(fc.constantFrom(...lists)), fc.array(edit, { maxLength: 3 }))
    .map(([list, edits]) =>
      edits.reduce(
        (items, [at, dropped, added]) => items.toSpliced(at % (items.length + 1), dropped, ...added),
        list,
      ),
    );
}

const mutatedText = (texts, extras = []) =>
  mutated(
    texts.map((text) => text.match(/\w+|[^]/g)),
    [...extras, "\0", "\ud800", "é", "9".repeat(40)],
  ).map((parts) => parts.join(""));

/** Some bytes, cut short or with a few changed. */
const damaged = (bytes) =>
  fc
    .tuple(
      fc.option(fc.noBias(fc.nat(bytes.length)), { freq: 2 }),
      fc.array(fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255)), { maxLength: 3 }),
    )
    .map(([end, edits]) => {
      const copy = Uint8Array.from(bytes);
      for (const [at, byte] of edits) copy[at] = byte;
      return copy.subarray(0, end ?? undefined);
    });

describe("text", () => {
  test("SQL", () => {
    const session = new F.SqlSession();
    for (const [name, frame] of Object.entries(framesOf(queries[0]))) session.register(name, frame);
    const tokens = queries.map(({ name }) => name.match(/'[^']*'|\w+|\S/g));
    const texts = mutated(tokens, ["NULL", "?", ":a", "`", "'", "/*", "ALL", "OVER", "()", "*"]).map(
      (parts) => parts.join(" "),
    );
    const run = (text) => {
      const frame = session.sql(text).limit(1000);
      return [frame.toTuples({ bigint: true }), frame.toSql()];
    };
    return survives(texts, run, 10 * RUNS);
  });

  test("type strings", () =>
    survives(
      mutatedText([
        "array<struct<a:int?,`b c`:map<string,decimal(10,2)>>>?",
        "interval day to second",
        "int",
      ]),
      (type) => F.DataFrame.fromColumns({ a: [] }, { schema: { a: type } }).toArrow(),
    ));

  test("intervals", () =>
    survives(mutatedText(["1 day -2.5 seconds", "interval 3 years 11 months"]), (text) =>
      F.DataFrame.fromRows([{ at: new Date(0) }])
        .select(F.col("at").add(F.interval(text)))
        .toTuples(),
    ));

  const TIMES = [
    "2024-02-29",
    "-0044-03-15T12:00:00.123456+05:30",
    "2024-11-03 01:30:00 America/Los_Angeles",
    "1-2",
    "1 02:03:04.5",
  ];
  test.each(["date", "timestamp", "timestamp_ntz", "interval year to month", "interval day to second"])(
    "casts to %s",
    (type) =>
      survives(mutatedText(TIMES), (text) =>
        F.DataFrame.fromRows([{ text }]).select(F.col("text").cast(type)).toString(),
      ),
  );

  test("date patterns", () =>
    survives(mutatedText(["yyyy-MM-dd 'at' HH:mm:ss.SSS XXX", "EEE, d MMM yy h a VV"]), (pattern) =>
      F.DataFrame.fromRows([{ at: new Date(0) }])
        .select({ text: F.dateFormat("at", pattern) })
        .select(F.tryToTimestamp("text", pattern))
        .toString(),
    ));

  test("CSV", () =>
    survives(
      mutatedText(
        ['a,b,c\n1,"x ""y""\nz",2024-01-31\r\n2.5,,01/02/2024\n', "sep=;\nn;t\n1.234,5;TRUE\n"],
        ["\t", "\r"],
      ),
      async (text) => (await F.readCsv(new Blob([text]))).toString(),
    ));
});

describe("bytes", () => {
  const folder = mkdtempSync(join(tmpdir(), "sheaf-"));
  afterAll(() => rmSync(folder, { recursive: true }));

  test("a serialised sketch", () => {
    const [[bytes]] = F.DataFrame.fromColumns({ a: ["x", "y"] })
      .agg(F.countMinSketch("a", 0.5, 0.5, 1))
      .toTuples();
    return survives(damaged(bytes), (given) => F.CountMinSketch.fromBytes(given).estimateCount("x"));
  });

  test.each([
    ["Csv", "a.csv.gz"],
    ["Json", "a.json"],
    ["Arrow", "a.arrow"],
    ["Arrow", "b.arrow", { compression: "lz4", format: "stream" }],
    ["Parquet", "a.parquet", { compression: "none" }],
    ["Parquet", "b.parquet"],
  ])("%s in %s", async (format, name, options) => {
    const path = join(folder, name);
    await everyType(F, format)[`write${format}`](path, options);
    await survives(damaged(readFileSync(path)), async (bytes) => {
      const frame = await F[`read${format}`](bytes);
      return [frame.toString(), frame.toArrow(), frame.orderBy(...frame.columns.slice(0, 3)).toString()];
    });
  });
});
