// A file's schema as a tree of Sheaf's types, with the levels that say where each value belongs.
import {
  arrayType,
  type DataType,
  DAY_TIME,
  innerTypes,
  itemType,
  mapType,
  nullable,
  structType,
  YEAR_MONTH,
} from "../../types/data-type.js";
import { quote } from "../../types/errors.js";
import { MAX_TYPE_DEPTH } from "../../types/type-string.js";
import { typeHints } from "./hints.js";
import { formatOf, unsupportedParquet, type ValueFormat } from "./leaf-types.js";
import type { ParquetOptions } from "./options.js";
import { Converted, demand, type Footer, Repetition, type SchemaElement } from "./thrift.js";

/** A column of the file: values with their levels. */
export interface Leaf extends ValueFormat {
  /** Its position among the chunks of a row group. */
  readonly index: number;
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

/** A type and where its values are. An array or a map has one child: its item, or its pair. */
export interface SchemaNode {
  readonly name: string;
  readonly type: DataType;
  /** The least definition level at which it is not NULL. */
  readonly definition: number;
  readonly children: readonly SchemaNode[];
  readonly leaf?: Leaf;
}

/** The file's own tree. Each level counts the element itself. */
interface Branch {
  readonly element: SchemaElement;
  readonly definition: number;
  readonly children: readonly Branch[];
  readonly leaf?: Leaf;
}

/** The top-level columns of a file, and how many leaves it has. */
export function readSchema(footer: Footer, options: ParquetOptions): { nodes: SchemaNode[]; leaves: number } {
  let [next, leaves] = [1, 0];
  const branches = (count: number, definition: number, repetition: number, depth: number): Branch[] => {
    demand(count >= 0 && count <= footer.schema.length - next, "its schema is cut short");
    if (depth > 2 * MAX_TYPE_DEPTH + 1) throw unsupportedParquet(`types nested over ${MAX_TYPE_DEPTH} deep`);
    return Array.from({ length: count }, (): Branch => {
      const element = footer.schema[next++];
      demand(element && (element.repetition ?? 0) in Repetition, "its schema is malformed");
      const maxDefinition = definition + Number(Boolean(element.repetition));
      const maxRepetition = repetition + Number(element.repetition === Repetition.Repeated);
      const children = branches(element.children ?? 0, maxDefinition, maxRepetition, depth + 1);
      if (children.length > 0) return { element, definition: maxDefinition, children };
      const leaf = { ...formatOf(element, options), index: leaves++, maxDefinition, maxRepetition };
      return { element, definition: maxDefinition, children, leaf };
    });
  };
  const top = branches(footer.schema[0]?.children ?? 0, 0, 0, 0);
  demand(next === footer.schema.length, "its schema is malformed");
  const hints = typeHints(footer);
  return { nodes: top.map((branch) => fieldNode(branch, hints.get(branch.element.name))), leaves };
}

/** The leaves under a node, in order. */
export function leavesOf({ leaf, children }: SchemaNode): Leaf[] {
  return leaf ? [leaf] : children.flatMap(leavesOf);
}

function isRepeated({ element }: Branch): boolean {
  return element.repetition === Repetition.Repeated;
}

/** A repeated field that no list encloses is itself an array that is never NULL. */
function fieldNode(branch: Branch, hint: DataType | undefined): SchemaNode {
  const node = valueNode(branch, hint);
  if (isRepeated(branch)) return arrayNode(node.name, branch.definition - 1, node);
  return { ...node, type: nullable(node.type, branch.element.repetition === Repetition.Optional) };
}

function arrayNode(name: string, definition: number, item: SchemaNode): SchemaNode {
  return { name, type: arrayType(item.type), definition, children: [item] };
}

/** One occurrence of a field. The older spellings of lists and maps follow the format's rules for them. */
function valueNode(branch: Branch, hint: DataType | undefined): SchemaNode {
  const { element, definition, children, leaf } = branch;
  const { name, converted, logical } = element;
  if (leaf) {
    const type = hintedType(leaf, hint);
    return { name, type, definition, children: [], leaf: { ...leaf, type } };
  }
  const [first] = children;
  const isMap = logical?.map || converted === Converted.Map || converted === Converted.MapKeyValue;
  const isList = logical?.list || converted === Converted.List;
  if (children.length > 1 || !isRepeated(first) || !(isMap || isList)) return structNode(branch, hint);
  const inner = hint?.kind === "array" || hint?.kind === "map" ? itemType(hint) : undefined;
  if (isMap && first.children.length === 2) {
    const members = first.children.map((child, i) => fieldNode(child, inner && innerTypes(inner)[i]));
    const [key, value] = members.map(({ type }) => type);
    // Some writers call a key optional. One that is in fact NULL is refused when it is read.
    const type = mapType(nullable(key, false), value);
    const pair = { name, type: itemType(type), definition: first.definition, children: members };
    return { name, type, definition, children: [pair] };
  }
  const isWrapper =
    first.children.length === 1 &&
    !isRepeated(first.children[0]) &&
    !["array", `${name}_tuple`].includes(first.element.name);
  return arrayNode(
    name,
    definition,
    isWrapper ? fieldNode(first.children[0], inner) : valueNode(first, inner),
  );
}

function structNode(
  { element: { name }, definition, children }: Branch,
  hint: DataType | undefined,
): SchemaNode {
  const hints = new Map(hint?.kind === "struct" ? hint.members.map(({ name, type }) => [name, type]) : []);
  const nodes = children.map((child) => fieldNode(child, hints.get(child.element.name)));
  if (new Set(nodes.map(({ name }) => name)).size < nodes.length)
    throw unsupportedParquet(`two members of the same name in the struct ${quote(name)}`);
  // A struct with no members is stored with one that is always NULL.
  const isEmpty =
    hint?.kind === "struct" && hints.size === 0 && nodes.every(({ type }) => type.kind === "void");
  const members = isEmpty ? [] : nodes.map(({ name, type }) => ({ name, type }));
  return { name, type: structType(members), definition, children: nodes };
}

/** Another program may have changed a column and kept the hint, so it counts only where it fits. */
function hintedType({ type }: Leaf, hint: DataType | undefined): DataType {
  if (type.kind === "int" && hint?.kind === YEAR_MONTH.kind) return YEAR_MONTH;
  return type.kind === "bigint" && hint?.kind === DAY_TIME.kind ? DAY_TIME : type;
}
