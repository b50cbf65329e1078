// When one Int32 column has taken every value from its least to its greatest, a key's id can be a subtraction:
//
//     key    NULL  7  8  9
//     id     0     1  2  3       id = key - 7 + 1
//
// NULL, if it is a key, has id 0. Text counts too, by the numbers that its `BytesTable` gives it.
//
// This holds only while the table's keys are exactly those of the range, with exactly those ids. The table drops the
// range at the first row that `idsOf` refuses, and goes back to looking keys up.
import type { Address } from "../../kernels/memory/heap.js";
import { sequence } from "../../kernels/vectors/vector.js";
import type { Query } from "../query.js";
import type { Component } from "./key-column.js";
import type { ComponentShape } from "./key-layout.js";

/** Finds ids by subtraction. Each `size` is how many keys the table has, NULL included. */
export class CompleteRange {
  /** The id of the least value. */
  private readonly firstId: number;

  private constructor(
    private readonly query: Query,
    private readonly least: number,
    private readonly hasNull: boolean,
  ) {
    this.firstId = Number(hasNull);
  }

  /** The range that a table's keys fill, if they do. */
  static of(query: Query, shapes: readonly ComponentShape[], size: number): CompleteRange | undefined {
    const [nullFlag, value] = shapes;
    if (shapes.length !== 2 || value.isInt64 || !value.range) return undefined;
    const { least, greatest } = value.range;
    const range = new CompleteRange(query, Number(least), nullFlag.range?.greatest === 1n);
    return range.valueCount(size) === Number(greatest - least) + 1 ? range : undefined;
  }

  /** How many keys are not NULL. */
  valueCount(size: number): number {
    return size - this.firstId;
  }

  /** The value of every key, in the order of their ids. */
  keysInOrder(size: number): Component {
    const { workspace } = this.query;
    const validity = this.hasNull ? workspace.filled(size, 1, 1) : 0;
    if (this.hasNull) workspace.bytes[validity] = 0;
    return { values: sequence(workspace, size, this.least - this.firstId), validity };
  }

  /** Each row's Int32 id, or 0 if some row's key is not in the table. */
  idsOf({ values, validity, range }: Component, length: number, size: number): Address {
    const { workspace, kernels } = this.query;
    if (validity && !this.hasNull) return 0;
    const count = this.valueCount(size);
    // Only text comes with a range, which starts at 0. If all of that is keys, its numbers are the ids already.
    if (range && range.greatest < count && !this.hasNull) return values;
    const ids = workspace.scratch.take(length, 4);
    return kernels.countFrom({
      values,
      validity,
      least: this.least,
      size: count,
      firstId: this.firstId,
      count: length,
      out: ids,
    })
      ? ids
      : 0;
  }
}
