/** One thing to show, by MIME type, with the richest form first. */
export type MimeBundle = Readonly<Record<string, string>>;

/** A place under the running cell. Each call replaces what the last one showed. */
export type Output = (bundle: MimeBundle) => void;

/** The Jupyter kernel that runs this code. */
export interface Notebook {
  newOutput(): Output;
}

interface Tslab {
  newDisplay(): { raw(type: string, content: string): void };
}

interface DenoJupyter {
  broadcast(message: string, content: object): Promise<void>;
}

interface KernelGlobals {
  /** tslab keeps its cells' `require` here. Only that one finds the running copy of tslab. */
  readonly __tslab__?: { require(name: "tslab"): Tslab };
  readonly Deno?: { readonly jupyter?: DenoJupyter };
}

/** The kernel, if this code runs in tslab or in Deno's. */
export function findNotebook(): Notebook | undefined {
  const { __tslab__: cells, Deno: deno } = globalThis as KernelGlobals;
  if (cells) return tslabNotebook(cells.require("tslab"));
  try {
    return deno?.jupyter && denoNotebook(deno.jupyter);
  } catch {
    // Outside a notebook, Deno throws when the property is read.
    return undefined;
  }
}

function tslabNotebook(tslab: Tslab): Notebook {
  return {
    newOutput() {
      const display = tslab.newDisplay();
      // tslab sends one form only.
      return (bundle) => display.raw(...Object.entries(bundle)[0]);
    },
  };
}

function denoNotebook(jupyter: DenoJupyter): Notebook {
  return {
    newOutput() {
      const transient = { display_id: crypto.randomUUID() };
      let message = "display_data";
      return (data) => {
        void jupyter.broadcast(message, { data, metadata: {}, transient });
        message = "update_display_data";
      };
    },
  };
}
