import { fork } from "node:child_process";

/** One engine in a process of its own, which is ended if a step outlasts its limit. */
class EngineProcess {
  #child;
  #exited;
  isRunning = true;

  constructor(threads) {
    this.#child = fork(new URL("engine-process.js", import.meta.url), {
      execArgv: ["--expose-gc", "--max-old-space-size=8192"],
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

/** Times a question. An engine that is too slow to repeat it within the limit keeps its first time. */
async function measureQuestion(engine, question, { runs, limit }, checksTwice) {
  const first = await engine.ask("time", question.id, limit);
  // Sheaf's first run may be divided differently from its later ones, so both are checked.
  const checksums = checksTwice ? [await engine.ask("checksum", question.inexact)] : [];
  const warm = [];
  for (
    let spent = first;
    warm.length < runs && spent + (warm.at(-1) ?? first) < limit * 1000;
    spent += warm.at(-1)
  ) {
    warm.push(await engine.ask("time", question.id, limit));
  }
  checksums.push(await engine.ask("checksum", question.inexact));
  return { first, warm: warm.length > 0 ? median(warm) : first, checksums: checksums.filter(Boolean) };
}

/**
 * Puts the questions to one engine. By question id, gives the `first` and the median `warm` time in
 * milliseconds with the `checksums` of the first and the last answer, or else a `failure`.
 */
export async function measure({ name, threads, mode, spelling = name, only }, data, questions, options) {
  const results = {};
  let engine;
  const asked = questions.filter((question) => question[spelling] && (only?.includes(question.id) ?? true));
  const extras = asked.some(({ id }) => id === "decimal" || id === "join");
  for (const question of asked) {
    try {
      if (!engine?.isRunning) {
        engine = new EngineProcess(threads);
        await engine.ask("load", { name, threads, mode, spelling, data, extras }).catch(async (error) => {
          await engine.stop();
          throw error;
        });
      }
      results[question.id] = await measureQuestion(engine, question, options, name === "sheaf");
    } catch (error) {
      results[question.id] = { failure: error.message };
    }
  }
  await engine?.stop();
  return results;
}

/** For each question, its id and the megabytes that each engine needs above its input, in a process of its own. */
export async function measurePeaks(engines, data, questions) {
  if (process.platform !== "linux") throw new Error("Peak memory is read from Linux's /proc.");
  const peaks = questions.map(({ id }) => [id]);
  for (const row of peaks) {
    for (const { name, threads, mode } of engines) {
      const engine = new EngineProcess(threads);
      await engine.ask("load", { name, threads, mode, spelling: name, data });
      row.push(await engine.ask("peak", row[0]));
      await engine.stop();
    }
  }
  return peaks;
}
