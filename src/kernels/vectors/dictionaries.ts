import type { Chunk } from "../../arrow/layout/chunk.js";
import { containsType, isFloating, isNested } from "../../types/data-type.js";
import { loadFlat } from "./load.js";
import { both } from "./masks.js";
import { Scratch } from "../memory/scratch.js";
import { storeVector } from "./store.js";
import {
  type AnyVector,
  type CodedVector,
  gatherVector,
  newVector,
  nullVector,
  type Vector,
  widthOf,
} from "./vector.js";
import type { Workspace } from "../memory/workspace.js";

const REGISTER_BYTES = 16;

interface Loaded {
  readonly arena: Scratch;
  readonly entries: Vector;
  used: boolean;
}

/** Keeps dictionaries in kernel memory, so that one which many batches share is copied in once. */
export class Dictionaries {
  private readonly loaded = new Map<Chunk, Loaded>();
  private grew = false;

  constructor(private readonly workspace: Workspace) {}

  /** The vector with its codes replaced by their values. */
  flatten(vector: AnyVector): Vector {
    if (!vector.dictionary) return vector;
    const { workspace } = this;
    const { type, length } = vector;
    if (vector.dictionary.length === 0) return nullVector(workspace, type, length);
    const entries = this.entriesOf(vector);
    if (widthOf(type) === 1 && entries.length <= REGISTER_BYTES && !entries.validity) {
      const flags = newVector(workspace, type, length, vector.validity);
      workspace.kernels.gatherFromRegister({
        table: entries.values,
        rows: vector.codes,
        count: length,
        out: flags.values,
      });
      return flags;
    }
    const { values, validity } = gatherVector(workspace, entries, vector.codes, length);
    return { type, length, values, validity: both(workspace, vector.validity, validity, length) };
  }

  /** As `flatten`, but equal nested values get equal bytes, whichever zero they hold. */
  comparable(vector: AnyVector): Vector {
    const { type } = vector;
    if (!isNested(type) || !containsType(type, isFloating)) return this.flatten(vector);
    return loadFlat(this.workspace, type, storeVector(this.workspace, vector), true);
  }

  /** Call between batches. Once new dictionaries arrive, those that the batch did not use are let go. */
  endBatch(): void {
    for (const [dictionary, loaded] of this.loaded) {
      if (this.grew && !loaded.used) {
        loaded.arena.clear();
        this.loaded.delete(dictionary);
      }
      loaded.used = false;
    }
    this.grew = false;
  }

  private entriesOf({ type, dictionary }: CodedVector): Vector {
    const { workspace } = this;
    let loaded = this.loaded.get(dictionary);
    if (!loaded) {
      const arena = new Scratch(workspace.heap, 0);
      loaded = {
        arena,
        entries: workspace.within(arena, () => loadFlat(workspace, type, dictionary)),
        used: true,
      };
      this.loaded.set(dictionary, loaded);
      this.grew = true;
    }
    loaded.used = true;
    return loaded.entries;
  }
}
