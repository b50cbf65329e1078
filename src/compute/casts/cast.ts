import type { Chunk, ListChunk, StructChunk } from "../../arrow/layout/chunk.js";
import { newField } from "../../expr/bound.js";
import { spell } from "../../expr/spelling.js";
import { both } from "../../kernels/vectors/masks.js";
import { nullVector } from "../../kernels/vectors/vector.js";
import {
  type DataType,
  innerTypes,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  itemType,
  sameType,
  type TypeOf,
} from "../../types/data-type.js";
import { type Operation, type ScalarImplementation, type Site, strict } from "../scalars/evaluator.js";
import { castThroughDecimal } from "./decimals.js";
import { castNumber } from "./numbers.js";
import { castFromText, castToText } from "./text.js";
import { castTime } from "./time.js";

function isPlainNumber(type: DataType): boolean {
  return type.kind === "boolean" || isIntegral(type) || isFloating(type);
}

/** The conversion from the type of the site's argument to the site's own. */
export function conversion(site: Site): Operation {
  const { query, type: to } = site;
  const from = site.args[0].type;
  if (from.kind === "void") return (_, { length }) => nullVector(query.workspace, to, length);
  if (sameType(from, to) || (from.kind === "string" && to.kind === "binary"))
    return ([input]) => ({ ...input, type: to });
  if (to.kind === "string") return castToText(site);
  if (from.kind === "string") return castFromText(site);
  if (isPlainNumber(from) && isPlainNumber(to))
    return ([input], { active }) => castNumber(site, query.flat(input), to, active);
  if ([from, to].every((type) => isDatetime(type) || isPlainNumber(type))) {
    return ([input], { active }) => castTime(site, query.flat(input), active);
  }
  if (!isNested(from)) return ([input], { active }) => castThroughDecimal(site, query.flat(input), active);
  return castNested(site);
}

/** Casts what is inside arrays, structs or maps, a whole column of it at a time. */
function castNested(site: Site): Operation {
  const { query, type } = site;
  const from = site.args[0].type;
  const castChunk = (chunk: Chunk, source: DataType, target: DataType): Chunk => {
    const convert = conversion({ ...site, type: target, args: [newField(spell(site.args[0]), source)] });
    const input = query.load(source, chunk);
    return query.store(convert([input], { length: chunk.length, validity: input.validity, active: 0 }));
  };
  return ([input], { length, validity, active }) => {
    // Storing gathers only the rows that are wanted, so no other row's items can fail.
    const wanted = { ...input, validity: both(query.workspace, validity, active, length) };
    const chunk = query.store(wanted) as ListChunk | StructChunk;
    if (chunk.layout === "struct") {
      const members = chunk.members.map((member, i) =>
        castChunk(member, innerTypes(from)[i], innerTypes(type)[i]),
      );
      return query.load(type, { ...chunk, members });
    }
    const [source, target] = [from, type].map((each) => itemType(each as TypeOf<"array" | "map">));
    return query.load(type, { ...chunk, items: castChunk(chunk.items, source, target) });
  };
}

/** `CAST` and `TRY_CAST`. */
export const cast: ScalarImplementation = strict(conversion);
