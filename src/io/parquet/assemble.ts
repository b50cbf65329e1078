// Nested values from the levels of their leaves. A level's definition says how deep it reaches, and its
// repetition says which enclosing list it continues.
import { firstNull, validityOf } from "../../arrow/layout/bitmap.js";
import type { Chunk, StructChunk } from "../../arrow/layout/chunk.js";
import { decodeDictionary, takeRows } from "../../arrow/operations/take.js";
import { leavesOf, type SchemaNode } from "./schema.js";
import { demand } from "./thrift.js";

/** The levels that start a value inside some list: those that reach its items and continue no list inside them. */
interface Scope {
  readonly definition: number;
  readonly repetition: number;
}

/** Some rows of a leaf: a value for each level, which is NULL where the level stops short of the leaf. */
export interface LeafLevels {
  readonly values: Chunk;
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
}

const DISAGREE = "the parts of a nested value disagree";

/** A column of `rows` rows, from the levels of its leaves by their index. */
export function assembleColumn(
  node: SchemaNode,
  decoded: ReadonlyMap<number, LeafLevels>,
  rows: number,
): Chunk {
  const chunk = assemble(node, { definition: 0, repetition: 0 }, decoded);
  demand(chunk.length === rows, DISAGREE);
  return chunk;
}

function assemble(node: SchemaNode, scope: Scope, decoded: ReadonlyMap<number, LeafLevels>): Chunk {
  const { type, children } = node;
  const levels = decoded.get(leavesOf(node)[0].index)!;
  const starts = startsIn(scope, levels);
  const { length } = starts;
  if (node.leaf) {
    const { values } = levels;
    return decodeDictionary(type, length === values.length ? values : takeRows(type, values, starts));
  }
  const validity = validityOf(length, (row) => levels.definitions[starts[row]] >= node.definition);
  if (type.kind === "struct") {
    const members = type.members.map((_, i) => assemble(children[i], scope, decoded));
    demand(
      members.every((member) => member.length === length),
      DISAGREE,
    );
    return { layout: "struct", length, validity, members };
  }
  const inner = { definition: node.definition + 1, repetition: scope.repetition + 1 };
  const items = assemble(children[0], inner, decoded);
  const itemStarts = startsIn(inner, levels);
  const offsets = new Int32Array(length + 1);
  for (let row = 0, item = 0; row < length; row++) {
    const end = row + 1 < length ? starts[row + 1] : Infinity;
    while (item < itemStarts.length && itemStarts[item] < end) item++;
    offsets[row + 1] = item;
  }
  demand(offsets[length] === items.length && !(itemStarts[0] < starts[0]), DISAGREE);
  if (type.kind === "map" && type.key.kind !== "void")
    demand(firstNull((items as StructChunk).members[0].validity, items.length) < 0, "a map has a NULL key");
  return { layout: "list", length, validity, offsets, items };
}

function startsIn({ definition, repetition }: Scope, { definitions, repetitions }: LeafLevels): Int32Array {
  const starts = new Int32Array(definitions.length);
  let count = 0;
  for (let i = 0; i < definitions.length; i++)
    if (definitions[i] >= definition && repetitions[i] <= repetition) starts[count++] = i;
  return starts.subarray(0, count);
}
