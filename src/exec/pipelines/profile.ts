// What each node of a plan did in one run, for `explain({ analyze: true })`.
import type { NodeProfile } from "../../physical/explain.js";
import type { Stage, TaskProfile } from "./driver.js";

interface Tally extends NodeProfile {
  /** The most kernel memory that it held on each thread. */
  readonly working: Map<number, number>;
}

/** Adds up what the tasks and the stores of a run report. */
export class Profile {
  private readonly tallies = new Map<number, { -readonly [K in keyof Tally]: Tally[K] }>();

  /** Adds a task. The rows of a node are those that leave its last part. */
  addTask({ source, operators, sink }: Stage, { seat, parts }: TaskProfile): void {
    const all = [source, ...operators, sink];
    all.forEach(({ node }, i) => {
      if (node === NO_NODE) return;
      const tally = this.tallyOf(node);
      if (i < all.length - 1 && all[i + 1].node !== node) tally.rows += parts[i].rows;
      tally.milliseconds += parts[i].milliseconds;
      tally.working.set(seat, Math.max(parts[i].memory, tally.working.get(seat) ?? 0));
    });
  }

  /** Adds what a node did outside any task. */
  add(node: number, { milliseconds = 0, memory = 0, spilled = 0 }: Partial<NodeProfile>): void {
    const tally = this.tallyOf(node);
    tally.milliseconds += milliseconds;
    tally.memory += memory;
    tally.spilled += spilled;
  }

  /** Notes a choice that was made while the node ran. */
  note(node: number, choice: string): void {
    this.tallyOf(node).note = choice;
  }

  /** A node's profile, unless it never ran. */
  of(node: number): NodeProfile | undefined {
    const tally = this.tallies.get(node);
    if (!tally) return undefined;
    const memory = [...tally.working.values()].reduce((total, bytes) => total + bytes, tally.memory);
    return { ...tally, memory, threads: Math.max(1, tally.working.size) };
  }

  private tallyOf(node: number): { -readonly [K in keyof Tally]: Tally[K] } {
    if (!this.tallies.has(node))
      this.tallies.set(node, {
        rows: 0,
        milliseconds: 0,
        memory: 0,
        spilled: 0,
        threads: 1,
        working: new Map(),
      });
    return this.tallies.get(node)!;
  }
}

/** The node of a part that only carries rows, and does no node's work. */
export const NO_NODE = -1;
