import { intervalLiteral } from "../../expr/interval-literal.js";
import type { LiteralNode } from "../../expr/nodes.js";
import { quote } from "../../types/errors.js";
import { errorAt, pointingAt } from "../places.js";
import type { Parser } from "./parser.js";

const UNIT = /^(YEAR|MONTH|WEEK|DAY|HOUR|MINUTE|(?:MILLI|MICRO)?SECOND)S?$/;

/** The fields that `a TO b` may span: the sign before each, and the bound that it has unless it is the first. */
const FIELDS: readonly (readonly { unit: string; before: string; below: number }[])[] = [
  [
    { unit: "YEAR", before: "", below: Infinity },
    { unit: "MONTH", before: "-", below: 12 },
  ],
  [
    { unit: "DAY", before: "", below: Infinity },
    { unit: "HOUR", before: " ", below: 24 },
    { unit: "MINUTE", before: ":", below: 60 },
    { unit: "SECOND", before: ":", below: 60 },
  ],
];

/** Reads `INTERVAL 1 DAY 2 HOURS`, `INTERVAL '1 day'` or `INTERVAL '1 02:03' DAY TO MINUTE`, if one comes next. */
export function parseIntervalLiteral(parser: Parser): LiteralNode | undefined {
  const token = parser.peek();
  if (token.key !== "INTERVAL" || (parser.peek(1).kind !== "string" && !seesTerm(parser, 1)))
    return undefined;
  parser.next();
  const terms = seesTerm(parser, 0) ? [] : [parser.next().text];
  while (seesTerm(parser, 0)) terms.push(parseTerm(parser));
  return pointingAt(token, () => intervalLiteral(terms.join(" ")));
}

/** Reads a unit such as `DAYS`, if one comes next, as `DAY`. */
export function parseUnit(parser: Parser): string | undefined {
  const unit = UNIT.exec(parser.peek().key)?.[1];
  if (unit) parser.next();
  return unit;
}

function seesTerm(parser: Parser, ahead: number): boolean {
  const at = /^[+-]$/.test(parser.peek(ahead).key) ? ahead + 1 : ahead;
  return /number|string/.test(parser.peek(at).kind) && UNIT.test(parser.peek(at + 1).key);
}

/** One amount, as text such as "-1 DAY -2 HOUR". */
function parseTerm(parser: Parser): string {
  const isNegated = parser.acceptOneOf("+", "-") === "-";
  const token = parser.next();
  const first = parseUnit(parser)!;
  const last = parser.accept("TO") ? (parseUnit(parser) ?? parser.fail("a unit of time")) : first;
  const family = FIELDS.find((fields) => fields.some(({ unit }) => unit === first)) ?? [];
  const [start, end] = [first, last].map((name) => family.findIndex(({ unit }) => unit === name));
  const fields =
    first === last ? [{ unit: first, before: "", below: Infinity }] : family.slice(start, end + 1);
  const layout = fields.map(({ before }, i) => `${i > 0 ? before : ""}(\\d+(?:\\.\\d*)?)`).join("");
  const [, sign, ...amounts] = new RegExp(`^([+-]?)${layout}$`).exec(token.text.trim()) ?? [];
  if (amounts.length === 0 || amounts.some((amount, i) => i > 0 && Number(amount) >= fields[i].below)) {
    throw errorAt(
      token,
      "INVALID_INTERVAL_FORMAT",
      `${quote(token.text)} is not an amount of ${first === last ? first : `${first} TO ${last}`}. Write it as in '1 02:03:04' DAY TO SECOND.`,
    );
  }
  const minus = isNegated !== (sign === "-") ? "-" : "";
  return amounts.map((amount, i) => `${minus}${amount} ${fields[i].unit}`).join(" ");
}
