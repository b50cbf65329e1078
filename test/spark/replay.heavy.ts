// Holds Sheaf to the answers that Spark gave. `npm run spark:record` records new cases.
import { describe, expect, test } from "vitest";
import { answerOf, framesOf, ROUTES } from "./answers.js";
import { DIFFERENCES } from "./differences.js";
import { loadSuite, readRecording, suiteNames } from "./suite.js";

/** Spark's own last digits of these vary with its partitioning. */
const STATISTIC = /^(std|var|skewness|kurtosis|covar|corr|regr_(s|r2|intercept))/;

const isClose = (a, b) =>
  typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= 1e-12 * Math.max(1, Math.abs(b));
const byText = (a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1);

const withoutTrailingZeros = (value) =>
  Array.isArray(value)
    ? value.map(withoutTrailingZeros)
    : typeof value === "string"
      ? value.replace(/(\.\d*[1-9])0+$|\.0+$/, "$1")
      : value;

/** Removes what Spark leaves open: a decimal's spelling, the order of a set, and the last digits of a statistic. */
function settled(answer, sql, expected) {
  if (answer.error) return { error: answer.error.split(".")[0] };
  const values = answer.type.includes("decimal") ? withoutTrailingZeros(answer.values) : answer.values;
  const settle = (value, row) => {
    if (sql.startsWith("collect_set")) return [...value].sort(byText);
    return STATISTIC.test(sql) && isClose(value, expected.values?.[row]) ? expected.values[row] : value;
  };
  return { type: answer.type, values: values.map(settle) };
}

for (const suite of suiteNames()) {
  const recording = readRecording(suite);
  const queries = await loadSuite(suite);

  describe(suite, () => {
    for (const query of queries) {
      test(query.name, () => {
        const frames = framesOf(query);
        const sparkAnswer = (sql) => {
          const [, digest, answer] = JSON.parse(recording.get(`${query.name}: ${sql}`) ?? "[]");
          expect(digest, `${sql} needs \`npm run spark:record ${suite}\``).toBe(query.cases[0].digest);
          return answer;
        };
        for (const column of query.cases) {
          const spark = sparkAnswer(column.sql);
          const difference = DIFFERENCES.find(({ cases }) => cases.test(column.name));
          const expected = difference ? difference.answer(spark, { query, sparkAnswer }) : spark;
          for (const route of Object.keys(ROUTES).filter((name) => query.build || /sql/i.test(name))) {
            expect
              .soft(
                settled(answerOf(query, frames, column, route), column.sql, expected),
                [column.name, route, difference?.reason].join(" "),
              )
              .toEqual(settled(expected, column.sql, expected));
          }
        }
      });
    }
  });
}
