import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { col, DataFrame } from "../../src/index.js";
import { expectFailure } from "../failure.js";

class Id {
  #text;
  constructor(text) {
    this.#text = text;
  }
  get text() {
    return this.#text;
  }
}

class Sale extends Id {
  shop = "a";
}

const NO_PROPERTIES = /Id.*no properties of its own/;
const ids = [new Id("x"), new Id("y")];

test("an instance with nothing but private fields is refused wherever it stands", () => {
  for (const k of [ids[0], ids, { id: ids[0] }, new Map([[ids[0], 1]])])
    expectFailure(() => DataFrame.fromRows([{ k }]), "CANNOT_INFER_TYPE_FOR_FIELD", NO_PROPERTIES);
  expectFailure(() => col("k").eq(ids[0]), "CANNOT_INFER_TYPE_FOR_FIELD", NO_PROPERTIES);
  expectFailure(() => DataFrame.fromRows(ids), "INVALID_PARAMETER_VALUE", NO_PROPERTIES);
  expectFailure(() => DataFrame.fromColumns(ids[0]), "INVALID_PARAMETER_VALUE");
  for (const k of ["struct<other:string?>", "map<string,string>"])
    expectFailure(() => DataFrame.fromColumns({ k: ids }, { schema: { k } }), "DATATYPE_MISMATCH");
});

test("a declared getter is read, in a row, a struct or a stream", async () => {
  const [schema, rows] = [{ text: "string" }, [{ text: "x" }, { text: "y" }]];
  expect(DataFrame.fromRows(ids, { schema }).toArray()).toEqual(rows);
  expect((await DataFrame.fromStream(ids, { schema }).collectAsync()).toArray()).toEqual(rows);
  expect(DataFrame.fromColumns({ k: ids }, { schema: { k: "struct<text:string>" } }).toColumns().k).toEqual(
    rows,
  );
});

test("instances and plain rows mix", () => {
  const rows = [{ shop: "b" }, new Sale("x"), { shop: "c", text: "z" }];
  expect(DataFrame.fromRows(rows, { schema: { text: "string?" } }).toTuples()).toEqual([
    ["b", null],
    ["a", "x"],
    ["c", "z"],
  ]);
});

test("what every object inherits is no column", () => {
  const schema = { constructor: "string?", toString: "string?" };
  expect(DataFrame.fromRows([new Sale("x")], { schema }).toTuples()).toEqual([["a", null, null]]);
});

test("an empty plain object of any realm is still a struct", () => {
  const k = [{}, Object.create(null), runInNewContext("({})"), { a: 1 }];
  expect(DataFrame.fromColumns({ k }).dtypes).toEqual([["k", "struct<a:double?>"]]);
});
