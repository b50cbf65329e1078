import { toLiteral, toOperand } from "../../expr/arguments.js";
import type { ExprNode, SortKey } from "../../expr/nodes.js";
import { describeValue, invalidArgument, quote } from "../../types/errors.js";
import { errorAt, pointingAt } from "../places.js";
import type { Query } from "../syntax.js";
import { NamedWindows } from "./named-windows.js";
import { splitPath, type Token, tokenize } from "./tokens.js";

/** How deeply brackets, calls and subqueries may nest. */
export const MAX_SQL_DEPTH = 200;

/**
 * The values for a statement's markers: an array for `?`, or an object for `:name`.
 *
 * @example
 * ```ts
 * const parameters: SqlParameters = { least: 10 };
 * new SqlSession().sql("SELECT id FROM range(12) WHERE id >= :least", parameters).show();
 * ```
 */
export type SqlParameters = readonly unknown[] | Readonly<Record<string, unknown>>;

/** Words that end a clause, and so are an alias only after AS or in back-quotes. */
const CLAUSE_WORDS = new Set(
  `AND ANTI AS CLUSTER CROSS DISTRIBUTE ELSE END EXCEPT FETCH FOR FROM FULL GROUP HAVING INNER INTERSECT INTO JOIN LATERAL
   LEFT LIMIT MINUS NATURAL OFFSET ON OR ORDER PIVOT QUALIFY RIGHT SELECT SEMI SORT TABLESAMPLE THEN UNION UNPIVOT USING
   WHEN WHERE WINDOW WITH`.split(/\s+/),
);

/** The rules that are met again inside their own parts. See `recursion.ts`. */
export interface Grammar {
  parseExpression(parser: Parser): ExprNode;
  parseNamedExpression(parser: Parser): ExprNode;
  parseValue(parser: Parser, least?: number): ExprNode;
  parseSortKey(parser: Parser): SortKey;
  parseQuery(parser: Parser): Query;
}

/** A place among a statement's tokens, and the steps that every rule of the grammar takes. */
export class Parser {
  /** The windows that are known by name, and the calls that wait for them, of the innermost query. */
  windows = new NamedWindows();
  /** What `current_timestamp` is, throughout the statement. */
  readonly startedAt = Date.now();
  private readonly tokens: readonly Token[];
  private position = 0;
  private depth = 0;
  private positionalMarkers = 0;

  /** `timeZone` is that of the session. An expression that stands alone has none. */
  constructor(
    readonly grammar: Grammar,
    source: unknown,
    private readonly parameters: SqlParameters = {},
    readonly timeZone?: string,
  ) {
    if (typeof source !== "string") throw invalidArgument(`SQL is a string, not ${describeValue(source)}.`);
    if (typeof parameters !== "object" || parameters === null) {
      throw invalidArgument(
        `Parameters are an array for ? or an object for :name, not ${describeValue(parameters)}.`,
      );
    }
    this.tokens = tokenize(source);
  }

  /** The token that many places on. */
  peek(ahead: number = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  /** Takes a token. */
  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.position++;
    return token;
  }

  /** Whether these words or signs come next. */
  sees(...keys: string[]): boolean {
    return keys.every((key, i) => this.peek(i).key === key);
  }

  /** Takes these words or signs if they come next. */
  accept(...keys: string[]): boolean {
    if (!this.sees(...keys)) return false;
    this.position += keys.length;
    return true;
  }

  /** Takes one of these words or signs if it comes next. */
  acceptOneOf<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  /** Takes these words or signs, or fails. */
  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) this.fail(/^\w/.test(key) ? key : `'${key}'`);
  }

  /** Takes a word or a sign, or fails, and reads what follows it. */
  after<T>(key: string, read: (parser: Parser) => T): T {
    this.expect(key);
    return read(this);
  }

  /** Takes an optional semicolon and the end, and checks that every positional value was used. */
  finish(): void {
    while (this.accept(";"));
    if (this.peek().kind !== "end") this.fail("the end of the statement");
    if (!Array.isArray(this.parameters) || this.parameters.length === this.positionalMarkers) return;
    throw invalidArgument(
      `The SQL has ${this.positionalMarkers} ? marker(s), but ${this.parameters.length} value(s) were given.`,
    );
  }

  /** Says what should have come next. */
  fail(expected: string): never {
    const token = this.peek();
    const found = token.kind === "end" ? "the end" : quote(token.source.slice(token.offset, token.end));
    throw errorAt(token, "PARSE_SYNTAX_ERROR", `Expected ${expected}, but found ${found}.`);
  }

  /** Refuses something that Spark has and Sheaf lacks. */
  refuse(what: string, advice: string, token: Token = this.peek()): never {
    throw errorAt(token, "UNSUPPORTED_FEATURE", `${what} is not supported. ${advice}`);
  }

  /** Reads one level deeper. */
  nested<T>(read: () => T): T {
    if (++this.depth > MAX_SQL_DEPTH) {
      throw errorAt(
        this.peek(),
        "FAILED_TO_PARSE_TOO_COMPLEX",
        `SQL may nest ${MAX_SQL_DEPTH} deep. Name some of it in a WITH clause.`,
      );
    }
    const result = read();
    this.depth--;
    return result;
  }

  /** Reads something between round brackets. */
  bracketed<T>(read: () => T): T {
    this.expect("(");
    const result = this.nested(read);
    this.expect(")");
    return result;
  }

  /** Reads one or more items with commas between them. */
  list<T>(read: (parser: Parser) => T): T[] {
    const items = [read(this)];
    while (this.accept(",")) items.push(read(this));
    return items;
  }

  /** Reads `(a, b)`. With `mayBeEmpty`, `()` too. */
  bracketedList<T>(read: (parser: Parser) => T, mayBeEmpty: boolean = false): T[] {
    return this.bracketed(() => (mayBeEmpty && this.sees(")") ? [] : this.list(read)));
  }

  /** Whether a query starts after that many tokens. */
  seesQuery(ahead: number = 0): boolean {
    const [{ key }, after] = [this.peek(ahead), this.peek(ahead + 1)];
    return (
      key === "SELECT" || key === "WITH" || (/^(VALUES|TABLE|FROM)$/.test(key) && !/^[,.)]$/.test(after.key))
    );
  }

  /** Whether the bracket that comes next holds a whole query, which may itself start with a bracket. */
  seesBracketedQuery(): boolean {
    let brackets = 0;
    while (brackets <= MAX_SQL_DEPTH && this.peek(brackets).key === "(") brackets++;
    if (brackets === 0 || !this.seesQuery(brackets)) return false;
    // In `((SELECT 1) + 2)`, what follows an inner bracket shows that the outer one is no query.
    for (let ahead = brackets, depth = brackets, open = brackets; open > 1; ahead++) {
      const { key, kind } = this.peek(ahead);
      if (kind === "end") break;
      depth += key === "(" ? 1 : key === ")" ? -1 : 0;
      if (depth >= open) continue;
      open = depth;
      if (!/^(\)|UNION|INTERSECT|EXCEPT|MINUS|ORDER|LIMIT|OFFSET)$/.test(this.peek(ahead + 1).key))
        return false;
    }
    return true;
  }

  /** Whether a name comes after that many tokens. */
  seesName(ahead: number = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === "word" || kind === "name";
  }

  /** Reads a name that has no qualifier. */
  name(): string {
    return this.path().join(".");
  }

  /** Reads a word, a back-quoted name, or `IDENTIFIER(text)`, which lets a parameter be a name or a dotted path. */
  path(): string[] {
    if (!this.accept("IDENTIFIER", "(")) return [this.seesName() ? this.next().text : this.fail("a name")];
    const token = this.peek();
    const given = token.kind === "string" ? toLiteral(this.next().text) : this.parameter();
    this.expect(")");
    if (given?.kind === "literal" && typeof given.value === "string") return splitPath(given.value);
    throw errorAt(token, "NOT_A_CONSTANT_STRING", "IDENTIFIER takes a string, or a parameter that is one.");
  }

  /** Reads `AS name` or a bare name, if there is one. */
  alias(): string | undefined {
    return this.accept("AS") || (this.seesName() && !CLAUSE_WORDS.has(this.peek().key))
      ? this.name()
      : undefined;
  }

  /** Reads `?` or `:name`, if there is one, as its value. */
  parameter(): ExprNode | undefined {
    const token = this.peek();
    const name = this.accept("?") ? this.positionalMarkers++ : this.accept(":") ? this.name() : undefined;
    if (name === undefined) return undefined;
    const isPositional = typeof name === "number";
    if (isPositional === Array.isArray(this.parameters) && Object.hasOwn(this.parameters, name))
      return pointingAt(token, () => toOperand((this.parameters as Record<string, unknown>)[name]));
    throw errorAt(
      token,
      "UNBOUND_SQL_PARAMETER",
      isPositional
        ? `Marker ${name + 1} has no value. Pass an array with a value for each ?.`
        : `The parameter ${quote(name)} has no value. Pass an object that has it.`,
    );
  }
}
