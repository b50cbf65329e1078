import { fork } from "node:child_process";
import { difference } from "./checksum.js";

/** One engine in a process of its own, which is ended if a step outlasts its limit. */
class EngineProcess {
  #child;
  #exited;
  isRunning = true;

  constructor(threads, execArgv = ["--expose-gc", "--max-old-space-size=8192"]) {
    this.#child = fork(new URL("engine-process.js", import.meta.url), {
      execArgv,
      env: { ...process.env, POLARS_MAX_THREADS: String(threads) },
      serialization: "advanced",
    });
    this.#exited = new Promise((resolve) =>
      this.#child.once("exit", (code, signal) => resolve(signal ?? code)),
    );
    this.#exited.then(() => (this.isRunning = false));
  }

  async ask(step, argument, seconds) {
    let isLate = false;
    const timer = seconds && setTimeout(() => (isLate = this.#child.kill("SIGKILL")), seconds * 1000);
    this.#child.send({ step, argument });
    const { value, error } = await Promise.race([
      new Promise((resolve) => this.#child.once("message", resolve)),
      this.#exited.then((status) => ({
        error: isLate ? `over ${seconds} s` : `the process ended (${status})`,
      })),
    ]);
    clearTimeout(timer);
    if (error !== undefined) throw new Error(error);
    return value;
  }

  async stop() {
    this.#child.kill("SIGKILL");
    await this.#exited;
  }
}

/** The middle one of some numbers. */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A question without its spellings, which cannot be sent to a process. */
const sendable = ({ id, inexact, ordered, scans }) => ({ id, inexact, ordered, scans });

/** Starts an engine's process and loads its data. */
async function start(setup, execArgv) {
  const engine = new EngineProcess(setup.threads, execArgv);
  await engine.ask("load", setup).catch(async (error) => {
    await engine.stop();
    throw error;
  });
  return engine;
}

/** Times a question, yielding after each run. An engine too slow to repeat it within the limit keeps its first time. */
async function* timeQuestion(contender, question, { runs, limit }) {
  const { setup, results } = contender;
  try {
    if (!contender.engine?.isRunning) contender.engine = await start(setup);
    const { engine } = contender;
    const first = await engine.ask("time", question, limit);
    // Sheaf's first run may be divided differently from its later ones, so both are checked.
    const checksums = setup.name === "sheaf" ? [await engine.ask("checksum", question)] : [];
    const warm = [];
    for (
      let spent = first.wall;
      warm.length < runs && spent + (warm.at(-1) ?? first).wall < limit * 1000;
      spent += warm.at(-1).wall
    ) {
      yield;
      warm.push(await engine.ask("time", question, limit));
    }
    yield;
    checksums.push(await engine.ask("checksum", question));
    const typical = (clock) => median((warm.length > 0 ? warm : [first]).map((run) => run[clock]));
    results[question.id] = {
      first: first.wall,
      warm: typical("wall"),
      cpu: typical("cpu"),
      checksums: checksums.filter(Boolean),
    };
  } catch (error) {
    results[question.id] = { failure: error.message };
  }
}

/**
 * Puts the questions to engines that take turns run by run, so that a slow spell of the machine falls on all.
 * Gives each engine with its `results` by question id: the `first` and the median `warm` and `cpu` times in
 * milliseconds with the `checksums` of its answers, or else a `failure`. An engine may answer `only` some ids.
 */
export async function measureInTurns(engines, questions, limits) {
  const contenders = engines.map((engine) => {
    const label = [engine.name, engine.mode, `×${engine.threads}`].filter(Boolean).join(" ");
    return { setup: { label, ...engine }, results: {} };
  });
  console.error(`Measuring ${contenders.map(({ setup }) => setup.label).join("; ")}...`);
  for (const question of questions) {
    const waiting = contenders
      .filter(({ setup }) => setup.only?.includes(question.id) ?? true)
      .map((contender) => timeQuestion(contender, sendable(question), limits));
    while (waiting.length > 0) {
      const timing = waiting.shift();
      if (!(await timing.next()).done) waiting.push(timing);
    }
  }
  for (const { engine } of contenders) await engine?.stop();
  return contenders.map(({ setup, results }) => ({ ...setup, results }));
}

/** Streams an answer in a fresh process with Node's usual heap. Gives `wall`, `peak` and `checksum`, or a `failure`. */
export async function measureStream({ name, threads, suite, data, memoryLimit }, question, seconds) {
  let engine;
  try {
    engine = await start({ name, threads, suite, data, memoryLimit }, []);
    return await engine.ask("stream", sendable(question), seconds);
  } catch (error) {
    return { failure: error.message };
  } finally {
    await engine?.stop();
  }
}

/** Marks each answer of some runs that is not that of DuckDB's run as a failure. */
export function checkAnswers(runs, { results: expected }, questions) {
  for (const { results } of runs) {
    for (const { id, tolerance } of questions.filter(({ id }) => results[id]?.checksums?.length > 0)) {
      const [right] = expected[id].checksums ?? [];
      const wrong =
        right && results[id].checksums.map((sum) => difference(sum, right, tolerance)).find(Boolean);
      if (!right) results[id].failure = `unchecked, since DuckDB failed: ${expected[id].failure}`;
      else if (wrong) results[id].failure = `differs from DuckDB: ${wrong}`;
    }
  }
}

/** For each question, its id and the megabytes that each engine needs above its input, in a process of its own. */
export async function measurePeaks(engines, data, questions) {
  if (process.platform !== "linux") throw new Error("Peak memory is read from Linux's /proc.");
  const peaks = questions.map(({ id }) => [id]);
  for (const row of peaks) {
    for (const { name, threads, mode } of engines) {
      const engine = await start({ name, threads, mode, data });
      row.push(await engine.ask("peak", { id: row[0] }));
      await engine.stop();
    }
  }
  return peaks;
}
