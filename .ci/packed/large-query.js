// A group-by large enough to use threads, checked against a plain loop.
import assert from "node:assert/strict";
import { count, DataFrame, max, sum } from "sheaf-df";

const [ROWS, GROUPS] = [3_000_000, 1009];
const [key, value] = [new Int32Array(ROWS), new Int32Array(ROWS)];
const expected = Array.from({ length: GROUPS }, (_, key) => ({ key, rows: 0, total: 0, most: -Infinity }));
for (let row = 0; row < ROWS; row++) {
  key[row] = (row * 7919) % GROUPS;
  value[row] = Math.imul(row, 0x9e3779b1) >> 8;
  const group = expected[key[row]];
  group.rows++;
  group.total += value[row];
  group.most = Math.max(group.most, value[row]);
}

const groups = DataFrame.fromColumns({ key, value })
  .groupBy("key")
  .agg({ rows: count(), total: sum("value"), most: max("value") })
  .orderBy("key");
assert.deepEqual(groups.toArray(), expected);
assert.deepEqual((await groups.collectAsync()).toArray(), expected);
assert.deepEqual(groups.toArray(), expected);
console.log("right");
