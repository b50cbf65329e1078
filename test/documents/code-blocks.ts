// The TypeScript and JavaScript blocks of the manual and of the doc comments.
import { readdirSync, readFileSync } from "node:fs";

const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file.replaceAll("\\", "/")}`);

export const PAGES = ["README.md", ...filesIn("docs", ".md")];

/** The source of each entry point, by the name that imports it. */
export const ENTRY_POINTS = Object.fromEntries(
  Object.entries(JSON.parse(readFileSync("package.json", "utf8")).exports)
    .filter(([path]) => !path.endsWith(".json"))
    .map(([path, { types }]) => [
      `sheaf-df${path.slice(1)}`,
      types.replace(/^\.\/dist(.*)\.d\.ts$/, "src$1.ts"),
    ]),
);

const IMPORT = /^import [^;]*;$/gm;

/**
 * A block that imports nothing from an entry point has all of its names in scope, if that is the main one or
 * the one that the block's file belongs to. A plain block right after it is what it prints.
 */
const FENCED = [...PAGES, ...filesIn("src", ".ts")].flatMap((file) => {
  const text = readFileSync(file, "utf8");
  return [...text.matchAll(/```(?:ts|js|typescript|javascript)\n([^]*?)```(?:\n\n```\n([^]*?)```)?/g)].map(
    ({ 1: block, 2: output, index }) => {
      const code = file.endsWith(".ts") ? block.replace(/^ *\* ?/gm, "") : block;
      const imports = (code.match(IMPORT) ?? []).join("\n");
      return {
        place: `${file}:${text.slice(0, index).split("\n").length}`,
        imports,
        body: code.replace(IMPORT, ""),
        implied: Object.keys(ENTRY_POINTS).filter(
          (name) =>
            !imports.includes(`"${name}"`) &&
            (name === "sheaf-df" || file.startsWith(ENTRY_POINTS[name].replace("index.ts", ""))),
        ),
        output,
      };
    },
  );
});

/** Sheaf's column of the phrase tables, each phrase after the page's own block, and run by an action. */
function phrasesOf(page) {
  const setting = FENCED.find(({ place }) => place.startsWith(page));
  return [...readFileSync(page, "utf8").matchAll(/^\| [^|]+\| `(.+?)` +\| `/gm)].map(([, phrase]) => {
    const isExpression = !/^(df|await|DataFrame)\b/.test(phrase);
    const body = `${setting.body}const result: unknown = ${isExpression ? `df.select(${phrase})` : phrase};
      if (result instanceof DataFrame) result.toArray();`;
    return { ...setting, place: `${page}, ${phrase}`, body };
  });
}

export const BLOCKS = [...FENCED, ...phrasesOf("docs/phrasebook.md")];
