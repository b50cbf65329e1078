// The tables of docs/functions.md. Signatures come from the catalog and the builders' source, and result types
// from analysing a call for each of several input types.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";

const ts = createRequire(import.meta.url)("typescript");
const SOURCE = new URL("../src/functions/", import.meta.url);
const [START, END] = ["<!-- prettier-ignore-start -->", "<!-- prettier-ignore-end -->"];

/** The heading for each file or folder of builders. The first that matches counts. */
const SECTIONS = [
  ["Aggregates", /^aggregates/],
  ["Window functions", /^windows/],
  ["Choices", /conditional|choices/],
  ["Numbers", /arithmetic|maths|rounding/],
  ["Dates and times", /dates|time-/],
  ["Text", /strings|regex/],
  ["Arrays, structs and maps", /nested|struct/],
  ["Other functions", /./],
];

/** Definitions that stand for syntax, which nobody calls by name. */
const SYNTAX = /^(\W+|in|and|or|not|when|get_item|get_field|window_edge|utc_clock|item_positions)$/;

const INPUT_TYPES = [
  "int",
  "bigint",
  "double",
  "decimal(9,2)",
  "string",
  "binary",
  "boolean",
  "date",
  "timestamp",
  "interval day to second",
  "array<int>",
  "map<string,date>",
];

/** Arguments that must have particular values, by the parameter's name. */
const CONSTANTS = {
  fraction: "0.5",
  eps: "0.5",
  confidence: "0.5",
  unit: "'year'",
  field: "'year'",
  pattern: "'y'",
};

/** Calls that are not simply the required arguments, all of one type. */
const CALLS = {
  mode: (x) => `mode(${x})`,
  concat: (x) => `concat(${x}, ${x})`,
  array: (x) => `array(${x})`,
  map: (x) => `map(${x}, ${x})`,
  named_struct: (x) => `named_struct('a', ${x})`,
  greatest: (x) => `greatest(${x}, ${x})`,
  least: (x) => `least(${x}, ${x})`,
  element_at: (x, type) => `element_at(${x}, ${type.startsWith("map") ? "'a'" : 1})`,
  array_contains: (x) => `array_contains(${x}, 1)`,
};

/** Parameter lists that a definition cannot spell, since the optional one comes first or they come in pairs. */
const SPELLINGS = {
  log: "base?, value",
  trim: "characters?, text",
  ltrim: "characters?, text",
  rtrim: "characters?, text",
  map: "key, value, ...",
  named_struct: "name, value, ...",
};

const code = (text) => `\`${text}\``;

function listParameters(parameters) {
  return parameters
    .map(({ name, optional, repeated }) => (repeated ? `...${name}` : optional ? `${name}?` : name))
    .join(", ");
}

/** The ways to call a builder. A rest parameter whose type is labelled tuples stands for their members. */
function parameterListsOf(declaration) {
  const describe = ({ name, questionToken, dotDotDotToken, initializer }) => ({
    name: name.getText(),
    optional: Boolean(questionToken ?? initializer),
    repeated: Boolean(dotDotDotToken),
  });
  const { parameters, typeParameters = [], parent } = declaration;
  const named = [...typeParameters, ...parent.statements.filter(ts.isTypeAliasDeclaration)];
  const expand = (type) => {
    const meaning = type && named.find(({ name }) => name.text === type.getText());
    return meaning ? expand(meaning.constraint ?? meaning.type) : (type?.types ?? [type]);
  };
  const tuples = expand(parameters.at(-1)?.dotDotDotToken && parameters.at(-1).type);
  const lists = tuples.every((tuple) => tuple?.elements?.every(ts.isNamedTupleMember))
    ? tuples.map(({ elements }) => [...parameters.slice(0, -1), ...elements])
    : [parameters];
  return lists.map((list) => list.map(describe));
}

/** Each public builder by its name, with the signatures of its overloads and its doc comment. */
function readBuilders(exported) {
  const builders = new Map();
  for (const path of readdirSync(SOURCE, { recursive: true }).filter((path) => path.endsWith(".ts"))) {
    const file = ts.createSourceFile(
      path,
      readFileSync(new URL(path, SOURCE), "utf8"),
      ts.ScriptTarget.Latest,
      true,
    );
    for (const node of file.statements.filter(ts.isFunctionDeclaration)) {
      const name = node.name.text;
      const isExported = node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
      if (!isExported || !(name in exported) || (node.body && builders.has(name))) continue;
      const meaning = ts.getTextOfJSDocComment(node.jsDoc?.[0].comment)?.replace(/\s+/g, " ");
      if (!builders.has(name)) builders.set(name, { name, path, meaning, signatures: new Set() });
      for (const list of parameterListsOf(node))
        builders.get(name).signatures.add(`${name}(${listParameters(list)})`);
    }
  }
  return [...builders.values()];
}

/** Gives a function that describes a definition's result. */
function resultFinder({ DataFrame, SqlSession, SheafError }, parseType) {
  const schema = Object.fromEntries(INPUT_TYPES.map((type) => [type, type]));
  const session = new SqlSession();
  // Each table has every type, and the one under test again as x.
  for (const [i, x] of INPUT_TYPES.entries())
    session.register(`inputs${i}`, DataFrame.fromRows([], { schema: { ...schema, x } }));
  const keeps = ({ accepts }, type) => accepts.coerce(parseType(type))?.kind === parseType(type).kind;

  function query({ name, kind, parameters, withinGroup, describesGroup }, type) {
    const argument = (parameter) => {
      if (parameter.constant) return CONSTANTS[parameter.name] ?? "2";
      const chosen = [type, ...INPUT_TYPES].find((each) => keeps(parameter, each)) ?? "int";
      return chosen === type ? "x" : code(chosen);
    };
    const required = parameters.filter(({ optional }) => !optional);
    const call = CALLS[name]?.("x", type) ?? `${name}(${required.map(argument)})`;
    const order = withinGroup?.required ? `WITHIN GROUP (ORDER BY ${argument(withinGroup)})` : "";
    const over = kind === "window" ? "OVER (ORDER BY `int`)" : "";
    const groups = describesGroup ? "GROUP BY ROLLUP(x)" : "";
    const inputs = [
      ...(CALLS[name] ? parameters.slice(0, 1) : required),
      ...(withinGroup?.required ? [withinGroup] : []),
    ];
    const text = `SELECT ${call} ${order} ${over} FROM inputs${INPUT_TYPES.indexOf(type)} ${groups}`;
    return { text, isOwnType: inputs.some((input) => !input.constant && keeps(input, type)) };
  }

  function resultOf(text) {
    try {
      return session.sql(text).dtypes[0][1];
    } catch (error) {
      if (!(error instanceof SheafError) || error.code === "INTERNAL_ERROR") throw error;
    }
  }

  return (definition) => {
    const all = INPUT_TYPES.map((type) => ({ type, ...query(definition, type) }));
    const own = all.filter(({ isOwnType }) => isOwnType);
    const calls = (own.length > 0 ? own : all)
      .map(({ type, text }) => ({ type, result: resultOf(text) }))
      .filter(({ result }) => result);
    if (calls.length === 0) throw new Error(`No call of ${definition.name} is accepted: add one to CALLS.`);
    return summarise(calls);
  };
}

/** The pattern that fits most calls, after its exceptions. `T` in a pattern is the input's type. */
function summarise(calls) {
  const generalise = ({ type, result }) => result.replaceAll(type, "T");
  const fits = (pattern) => (call) => pattern.replaceAll("T", call.type) === call.result;
  const [pattern] = [...calls.map(({ result }) => result), ...calls.map(generalise)].sort(
    (a, b) => calls.filter(fits(b)).length - calls.filter(fits(a)).length,
  );
  const listed = (some) => some.map(({ type, result }) => `${code(type)} → ${code(result)}`);
  const exceptions = calls.filter((call) => !fits(pattern)(call));
  if (exceptions.length === 0)
    return calls.length === 1 && /</.test(calls[0].type) ? listed(calls)[0] : code(pattern);
  if (exceptions.length === calls.length - 1) return listed(calls).join("; ");
  return [...listed(exceptions), `else ${code(pattern)}`].join("; ");
}

function describeDefinition(definition, names, findResult) {
  const { parameters, withinGroup } = definition;
  const order = withinGroup ? (withinGroup.required ? " WITHIN GROUP" : " [WITHIN GROUP]") : "";
  const [first, ...others] = names;
  const takes = parameters.map(
    ({ accepts, constant }) =>
      accepts.description.replace(" of a type that Sheaf computes on", "") + (constant ? " (constant)" : ""),
  );
  if (withinGroup?.required) takes.push(`ordered by ${withinGroup.accepts.description}`);
  return [
    [`${first}(${SPELLINGS[first] ?? listParameters(parameters)})${order}`, ...others].map(code).join(", "),
    (new Set(takes).size === 1 ? [takes[0]] : takes).join("; "),
    findResult(definition),
  ];
}

function table(heading, columns, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  const sorted = rows.map(line).sort();
  return [`## ${heading}`, "", line(columns), line(columns.map(() => "---")), ...sorted, ""].join("\n");
}

/** The page with its tables made afresh. The arguments are from the source or from a build of it. */
export function withFunctionTables(page, { sheaf, definitions, parseType }) {
  const findResult = resultFinder(sheaf, parseType);
  const namesOf = ({ name, aliases = [] }) => [name, ...aliases];
  const unbuilt = new Set(definitions.filter(({ name }) => !SYNTAX.test(name)));
  const builders = readBuilders(sheaf);
  const sections = new Map(SECTIONS.map(([heading]) => [heading, []]));
  const prose = page.slice(0, page.indexOf(START)) + page.slice(page.indexOf(END));

  for (const { name, path, meaning, signatures } of builders) {
    const sqlName = name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const definition = definitions.find((each) => !SYNTAX.test(each.name) && namesOf(each).includes(sqlName));
    if (!definition) {
      if (!prose.includes(`\`${name}(`))
        throw new Error(`${name} has no definition: describe it in the page's text.`);
      continue;
    }
    unbuilt.delete(definition);
    const names = new Set([sqlName, ...namesOf(definition)]);
    const [heading] = SECTIONS.find(([, paths]) => paths.test(path));
    const built = [...signatures].map(code).join(", ");
    sections.get(heading).push([built, ...describeDefinition(definition, names, findResult), meaning]);
  }

  const tables = [
    ...[...sections]
      .filter(([, rows]) => rows.length > 0)
      .map(([heading, rows]) => table(heading, ["Builder", "SQL", "Takes", "Result", "Meaning"], rows)),
    table(
      "More functions in SQL",
      ["SQL", "Takes", "Result"],
      [...unbuilt].map((each) => describeDefinition(each, namesOf(each), findResult)),
    ),
  ];
  const note = "<!-- `npm run docs:functions` writes these tables. -->";
  return `${page.slice(0, page.indexOf(START))}${START}\n${note}\n\n${tables.join("\n")}\n${page.slice(page.indexOf(END))}`;
}
