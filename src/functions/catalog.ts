import { quote, SheafError } from "../types/errors.js";
import { suggest } from "../types/suggestions.js";
import type {
  AggregateDefinition,
  FunctionDefinition,
  MacroDefinition,
  ScalarDefinition,
  WindowDefinition,
} from "./definition.js";

const definitions = new Map<string, FunctionDefinition>();

function register(definition: FunctionDefinition): void {
  for (const name of [definition.name, ...(definition.aliases ?? [])]) definitions.set(name, definition);
}

/** Adds a scalar function to the catalog. */
export function registerScalar(definition: Omit<ScalarDefinition, "kind">): void {
  register({ kind: "scalar", ...definition });
}

/** Adds a function that is written in terms of others to the catalog. */
export function registerMacro(definition: Omit<MacroDefinition, "kind">): void {
  register({ kind: "macro", ...definition });
}

/** Adds an aggregate to the catalog. */
export function registerAggregate(definition: Omit<AggregateDefinition, "kind">): void {
  register({ kind: "aggregate", ...definition });
}

/** Adds a window function to the catalog. */
export function registerWindow(definition: Omit<WindowDefinition, "kind">): void {
  register({ kind: "window", ...definition });
}

/** The function with a name or an alias, if there is one. */
export function findDefinition(name: string): FunctionDefinition | undefined {
  return definitions.get(name);
}

/** The function with a name or an alias. */
export function definitionOf(name: string): FunctionDefinition {
  const definition = definitions.get(name);
  if (definition) return definition;
  const names = [...definitions.keys()].filter((known) => /^\w/.test(known));
  throw new SheafError("UNRESOLVED_ROUTINE", `No function is named ${quote(name)}. ${suggest(name, names)}`);
}

/** Every function, once each. */
export function allDefinitions(): FunctionDefinition[] {
  return [...new Set(definitions.values())];
}
