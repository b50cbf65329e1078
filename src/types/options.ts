import { MAX_PRECISION } from "./data-type.js";
import { describeValue, invalidArgument, quote } from "./errors.js";
import { suggest } from "./suggestions.js";
import { isTimeZone } from "./time/zone.js";

/**
 * How a frame computes. Options belong to a frame, never to the process.
 *
 * @example
 * ```ts
 * const options: FrameOptions = { ansi: false, timeZone: "Europe/Paris" };
 * DataFrame.fromRows([{ a: 1 }]).withOptions(options).select(col("a").div(0)).show(); // NULL
 * ```
 */
export interface FrameOptions {
  /** Whether overflow, division by zero and a bad cast are errors (the default), or wrap or give NULL. */
  readonly ansi?: boolean;
  /** The IANA zone or UTC offset in which timestamps meet dates and text. `"UTC"` by default. */
  readonly timeZone?: string;
  /** The most threads that a query may use: by default one for each core, up to 16. */
  readonly threads?: number;
  /**
   * Starts one worker, for a bundled program or a cross-origin-isolated page, where Sheaf cannot find its own script:
   * `() => new Worker(new URL("./worker.js", import.meta.url))`. That file is the line `import "sheaf-df/worker"`.
   * Sheaf calls this when it wants another thread, and terminates the workers once they are idle.
   */
  readonly worker?: () => { postMessage(message: unknown): void; terminate(): unknown };
  /** The most bytes of working memory that a query may use, its input and its result aside. The rest goes to temporary files. */
  readonly memoryLimit?: number;
  /** The folder for a query's temporary files. By default the system's. */
  readonly tempDirectory?: string;
  /** The most digits in the sum of a decimal, for the verbs that follow: 38 as in Spark, or 31 as in Databricks. */
  readonly sumPrecisionCap?: number;
}

/** Switches that change how an answer is reached but never the answer. Tests turn them. */
export interface Tuning {
  readonly batchRows: number;
  readonly optimize: boolean;
  /** Sends every key through a hash table, and gives every key the same hash. */
  readonly collideHashes: boolean;
  /** The rows in a morsel. Other sizes that divide work are multiples of it. */
  readonly morselRows: number;
  /** Leaves every task but a stage's first to the workers, and fails if they do not answer. */
  readonly waitsForWorkers: boolean;
  /** Plans and spills as if this were the `memoryLimit`, but lets a query take more. */
  readonly plannedMemory: number;
}

/** The option `worker`. */
export type StartWorker = NonNullable<FrameOptions["worker"]>;

/** Where settings keep the option `worker`. A message cannot carry a function, and leaves out what a symbol names. */
export const START_WORKER: unique symbol = Symbol("worker");

/** Every option, with defaults filled in. */
export interface Settings extends Required<Omit<FrameOptions, "worker">> {
  readonly [START_WORKER]?: StartWorker;
  readonly tuning: Tuning;
}

/** The key under which a test passes a `Partial<Tuning>` among a frame's options. */
export const TUNING: unique symbol = Symbol.for("sheaf.tuning");

/** What a frame uses until it is told otherwise. */
export const DEFAULT_SETTINGS: Settings = Object.freeze({
  ansi: true,
  timeZone: "UTC",
  threads: Infinity,
  memoryLimit: Infinity,
  tempDirectory: "",
  sumPrecisionCap: MAX_PRECISION,
  // Smaller batches stay in a nearer cache, but lose more than that to the JavaScript between kernels.
  tuning: {
    batchRows: 65_536,
    optimize: true,
    collideHashes: false,
    morselRows: 65_536,
    waitsForWorkers: false,
    plannedMemory: Infinity,
  },
});

/** What one option accepts: the words for a message, and the test. */
export type OptionRule = readonly [expected: string, test: (value: unknown) => boolean];

/** An option that is on or off. */
export const FLAG: OptionRule = ["true or false", (value) => typeof value === "boolean"];

/** An option that is a whole number in a range. `Infinity` counts where the range has no end. */
export function wholeNumber(least: number, most: number = Infinity): OptionRule {
  return [
    most === Infinity ? `a whole number, at least ${least}` : `a whole number from ${least} to ${most}`,
    (value) => typeof value === "number" && Math.floor(value) === value && value >= least && value <= most,
  ];
}

/** An option that is one of some words. */
export function oneOf(...choices: readonly string[]): OptionRule {
  return [choices.map((choice) => `"${choice}"`).join(" or "), (value) => choices.includes(value as string)];
}

/** An option that names a time zone. */
export const TIME_ZONE: OptionRule = [
  'an IANA zone such as "Europe/Paris" or an offset such as "+05:30"',
  isTimeZone,
];

/** Refuses unknown options and wrong values, and returns the options that are set. */
export function checkOptions<T extends object>(
  owner: string,
  options: T | undefined,
  rules: { readonly [K in keyof T & string]-?: OptionRule },
): Partial<T> {
  if (options === undefined) return {};
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw invalidArgument(`The options of ${owner} are an object, not ${describeValue(options)}.`);
  }
  const set = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of set) {
    if (!Object.hasOwn(rules, name)) {
      throw invalidArgument(`${owner} has no option ${quote(name)}. ${suggest(name, Object.keys(rules))}`);
    }
    const [expected, test] = rules[name as keyof T & string];
    if (!test(value)) {
      throw invalidArgument(
        `The option ${quote(name)} of ${owner} is ${expected}, not ${describeValue(value)}.`,
      );
    }
  }
  return Object.fromEntries(set) as Partial<T>;
}

/** Lays a caller's options over earlier settings. */
export function applyOptions(settings: Settings, options: FrameOptions, owner: string): Settings {
  const { worker = settings[START_WORKER], ...set } = checkOptions(owner, options, {
    ansi: FLAG,
    timeZone: TIME_ZONE,
    threads: wholeNumber(1),
    worker: [
      "a function that starts a worker, such as () => new Worker(url)",
      (value) => typeof value === "function",
    ],
    memoryLimit: wholeNumber(1),
    tempDirectory: ["the path of a folder", (value) => typeof value === "string" && value !== ""],
    sumPrecisionCap: wholeNumber(1, MAX_PRECISION),
  });
  const tuning = (options as { [TUNING]?: Partial<Tuning> } | undefined)?.[TUNING];
  return Object.freeze({
    ...settings,
    ...set,
    [START_WORKER]: worker,
    tuning: { ...settings.tuning, ...tuning },
  });
}
