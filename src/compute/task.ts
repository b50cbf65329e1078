// Long work is written as generators that pause, so that whoever drives it can let other things run, or stop it.

/** Something that a task must wait for. Its driver starts it, so that nothing is read before it is wanted. */
export type Wait = () => Promise<void>;

/** What a task yields: nothing, if it could go straight on. */
export type Pause = Wait | void;

/** Work that pauses every few milliseconds. */
export type Task<Result = void> = Generator<Pause, Result, void>;

/** A task that gives items as it goes. They are objects, which tells them from its pauses. */
export type Flow<Item extends object> = Generator<Item | Pause, void, void>;

/** Whether a flow has given an item, and not a pause. */
export function isItem<Item extends object>(step: Item | Pause): step is Item {
  return typeof step === "object";
}

/** All of a flow's items. */
export function* allItems<Item extends object>(flow: Iterable<Item | Pause>): Task<Item[]> {
  const items: Item[] = [];
  for (const step of flow) {
    if (isItem<Item>(step)) items.push(step);
    else yield step;
  }
  return items;
}

/** The flows that `expand` makes of each item, one after another. */
export function* flatMapFlow<Item extends object, Made extends object>(
  flow: Iterable<Item | Pause>,
  expand: (item: Item) => Iterable<Made | Pause>,
): Flow<Made> {
  for (const step of flow) {
    if (isItem<Item>(step)) yield* expand(step);
    else yield step;
  }
}

/** Runs a task that never waits straight through. */
export function runThrough<Result>(task: Task<Result>): Result {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}
