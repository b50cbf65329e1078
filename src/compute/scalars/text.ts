// The functions of text and binary that kernels compute on the bytes themselves.
import { Anchor } from "../../kernels/codes.js";
import { both } from "../../kernels/vectors/masks.js";
import { checkedByteLength } from "../../kernels/vectors/store.js";
import { newVector } from "../../kernels/vectors/vector.js";
import { INT, isNested } from "../../types/data-type.js";
import { joinValues, MAX_VALUE_LENGTH } from "../../types/join-values.js";
import type { Scalar } from "../../types/scalar.js";
import { constantOf, spread, stepOf, valuesOf } from "../operands.js";
import {
  onOperands,
  onVectors,
  patchRows,
  rowByRow,
  type ScalarImplementation,
  strict,
} from "./evaluator.js";

const length = onVectors(({ query, type }) => ([text], { length, validity }) => {
  const result = newVector(query.workspace, type, length, validity);
  query.kernels.textLengths({
    isBinary: text.type.kind === "binary",
    texts: text.values,
    count: length,
    out: result.values,
  });
  return result;
});

/** The results are views of the text's own bytes. */
const substring = onOperands(({ query, type }) => {
  const toTheEnd = constantOf(query, INT, 2 ** 31 - 1);
  return ([text, position, size], { length, validity }) => {
    const result = newVector(query.workspace, type, length, validity);
    const sizes = size ?? toTheEnd(length);
    query.kernels.substrings({
      isBinary: type.kind === "binary",
      texts: spread(query, text).values,
      positions: valuesOf(position),
      positionStep: stepOf(position),
      lengths: valuesOf(sizes),
      lengthStep: stepOf(sizes),
      count: length,
      out: result.values,
    });
    return result;
  };
});

function searching(anchor: Anchor): ScalarImplementation {
  return onOperands(({ query, type }) => ([text, part], { length, validity }) => {
    const result = newVector(query.workspace, type, length, validity);
    query.kernels.searchText({
      anchor,
      texts: valuesOf(text),
      textStep: stepOf(text),
      parts: valuesOf(part),
      partStep: stepOf(part),
      count: length,
      out: result.values,
    });
    return result;
  });
}

/** A kernel changes ASCII, and `change` the rows that hold anything else. */
function changingCase(firstLetter: "a" | "A", change: (text: string) => string): ScalarImplementation {
  return onVectors((site) => ([text], { length, validity, active }) => {
    const { workspace, kernels } = site.query;
    const wanted = both(workspace, validity, active, length);
    const bytes = workspace.scratch.take(
      checkedByteLength(kernels.totalViewLength({ views: text.values, validity: wanted, count: length })),
      1,
    );
    const [result, unsure] = [
      newVector(workspace, site.type, length, validity),
      workspace.scratch.take(length, 1),
    ];
    kernels.changeCase({
      firstLetter: firstLetter.charCodeAt(0),
      texts: text.values,
      mask: wanted,
      count: length,
      bytes,
      out: result.values,
      unsure,
    });
    return patchRows(site, result, unsure, text, active, change);
  });
}

const concat = strict((site) => {
  const { query, type } = site;
  const { workspace, kernels } = query;
  const byRows = rowByRow(site, (...values: Scalar[]) => joinValues(type, values));
  if (isNested(type)) return byRows;
  return (args, rows) => {
    const { length, validity, active } = rows;
    const wanted = both(workspace, validity, active, length);
    const columns = args.map((arg) => query.flat(arg).values);
    const size = columns.reduce(
      (total, views) => total + kernels.totalViewLength({ views, validity: wanted, count: length }),
      0,
    );
    // Only then may a single value be too long, which `joinValues` refuses.
    if (size > MAX_VALUE_LENGTH) return byRows(args, rows);
    const [result, bytes] = [newVector(workspace, type, length, validity), workspace.scratch.take(size, 1)];
    kernels.concatenate({
      columns: workspace.copyIn(Uint32Array.from(columns)),
      columnCount: columns.length,
      mask: wanted,
      count: length,
      bytes,
      out: result.values,
    });
    return result;
  };
});

/** Lengths, substrings, searches, case and concatenation. */
export const textFunctions: Record<string, ScalarImplementation> = {
  length,
  substring,
  concat,
  upper: changingCase("a", (text) => text.toUpperCase()),
  lower: changingCase("A", (text) => text.toLowerCase()),
  contains: searching(Anchor.Anywhere),
  startswith: searching(Anchor.Start),
  endswith: searching(Anchor.End),
};
