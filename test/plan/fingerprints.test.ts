import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fingerprint } from "../../src/expr/bound.js";
import { SqlSession } from "../../src/index.js";
import { arrayType, BINARY, INT, nullable, STRING, structType } from "../../src/types/data-type.js";

// Few choices, made of the characters that could be taken for punctuation, so that near misses are common.
const text = fc.constantFrom("", "a", "a1", "1", "1,2", "null", '"', "a,a", "(", "#1", "]", "\ud800");
const list = (item) => fc.array(item, { maxLength: 2 });
const record = (model) => fc.record(model, { noNullPrototype: true });
const type = fc.constantFrom(
  INT,
  nullable(INT),
  arrayType(BINARY),
  structType([{ name: "a:int,b", type: STRING }]),
);
const user = fc.constantFrom(undefined, { id: 1 }, { id: 11 });

const { scalar, node } = fc.letrec((tie) => {
  const child = tie("node");
  const kind = (name) => fc.constant(name);
  const orderBy = list(record({ value: child, descending: fc.boolean(), nullsFirst: fc.boolean() }));
  const literal = record({ kind: kind("literal"), value: tie("scalar"), type });
  const filter = fc.oneof(fc.constant(undefined), child);
  const call = { name: text, args: list(child), user, type };
  const aggregate = record({ kind: kind("aggregate"), ...call, distinct: fc.boolean(), orderBy, filter });
  const edge = fc.oneof(fc.constantFrom("unbounded preceding", "current row"), record({ offset: literal }));
  const frame = record({ unit: fc.constantFrom("rows", "range"), start: edge, end: edge });
  return {
    scalar: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(null, true, 0, -0, 1, 2, 1n, NaN, Infinity),
      text,
      list(fc.constantFrom(1, 2)).map((bytes) => Uint8Array.from(bytes)),
      { arbitrary: list(tie("scalar")), weight: 3 },
    ),
    node: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(1, 2, 11).map((id) => ({ kind: "field", id, name: "f", type: INT })),
      literal,
      record({ kind: kind("cast"), input: child, type, lenient: fc.boolean() }),
      record({ kind: kind("call"), ...call }),
      aggregate,
      record({ kind: kind("window"), call: aggregate, partitionBy: list(child), orderBy, frame, type }),
    ),
  };
});

function expectOneFingerprintEach(nodes) {
  const seen = new Map();
  for (const value of nodes) {
    const id = fingerprint(value);
    expect(fingerprint(structuredClone(value))).toBe(id);
    if (seen.has(id) && !isDeepStrictEqual(seen.get(id), value)) expect(seen.get(id)).toStrictEqual(value);
    seen.set(id, value);
  }
}

const many = (item) => fc.array(item, { minLength: 500, maxLength: 500 });

test("constants share a fingerprint exactly when they are equal", () => {
  const constants = many(scalar.map((value) => ({ kind: "literal", value, type: INT })));
  fc.assert(fc.property(constants, expectOneFingerprintEach), { numRuns: 10, endOnFailure: true });
});

test("expressions share a fingerprint exactly when they are equal", () => {
  fc.assert(fc.property(many(node), expectOneFingerprintEach), { numRuns: 10, endOnFailure: true });
});

test("a user's function is not taken for another whose name ends in its number", () => {
  const call = (name, id) => fingerprint({ kind: "call", name, user: { id }, args: [], type: INT });
  expect(call("f1", 1)).not.toBe(call("f", 11));
});

test("only an operator that commutes may have its operands swapped", () => {
  const args = [1, 2].map((id) => ({ kind: "field", id, name: "f", type: INT }));
  const commutes = (call) =>
    fingerprint({ kind: "call", type: INT, ...call, args }) ===
    fingerprint({ kind: "call", type: INT, ...call, args: args.toReversed() });
  expect([{ name: "+" }, { name: "-" }, { name: "+", user: { id: 1 } }].map(commutes)).toEqual([
    true,
    false,
    false,
  ]);
});

test("arrays of the same bytes, split differently, stay different", () => {
  const query =
    "SELECT array_contains(array(X'0102'), b), array_contains(array(X'01', X'02'), b) FROM VALUES (X'01') t(b)";
  expect(new SqlSession().sql(query).toTuples()).toEqual([[false, true]]);
});
