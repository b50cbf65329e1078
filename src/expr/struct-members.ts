import { toLiteral } from "./arguments.js";
import { type CallNode, callNode, type ExprNode } from "./nodes.js";
import { spell } from "./spelling.js";

/** `struct(a, b AS c, 1)` as `named_struct('a', a, 'c', b, 'col3', 1)`. */
export function withMemberNames({ args }: CallNode): CallNode {
  return callNode(
    "named_struct",
    args.flatMap((arg, i) => [toLiteral(nameOfMember(arg) ?? `col${i + 1}`), arg]),
  );
}

function nameOfMember(node: ExprNode): string | undefined {
  if (node.kind === "column" || node.kind === "alias") return node.name;
  return node.kind === "call" && (node.name === "get_field" || node.name === ".")
    ? spell(node.args[1])
    : undefined;
}
