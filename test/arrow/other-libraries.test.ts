import { expect, test } from "vitest";
import { DataFrame } from "../../src/index.js";
import { expectFailure } from "../failure.js";

// The shape of Flechette 2's table of 1, NULL, 3.
const type = { typeId: 2, bitWidth: 32, signed: true, values: Int32Array };
const batch = {
  type,
  length: 3,
  nullCount: 1,
  validity: Uint8Array.of(0b101),
  values: Int32Array.of(1, 0, 3),
};
const column = { type, length: 3, nullCount: 1, data: [batch], get: (row) => [1, null, 3][row] };
const fields = [{ name: "n", type, nullable: true }];
const table = { schema: { fields }, numRows: 3, numCols: 1, getChildAt: () => column };

const WAY_OUT = /readArrow\(tableToIPC\(table\)\)/;

test("a Flechette table or column is refused with the way out", () => {
  expectFailure(() => DataFrame.fromArrow(table), "INVALID_PARAMETER_VALUE", WAY_OUT);
  expectFailure(() => DataFrame.fromColumns({ n: column }), "INVALID_PARAMETER_VALUE", WAY_OUT);
});

test("so is one in a stream", async () => {
  await expect(DataFrame.fromStream([table], { schema: { n: "int?" } }).collectAsync()).rejects.toThrow(
    WAY_OUT,
  );
});
