import { avg, count, DataFrame, desc, max, median, min, readCsv, round, sum } from "sheaf-df";

const MOST_MEASURES = 3;
/** About this many groups make a table worth reading. */
const IDEAL_GROUPS = 8;

/** Prints a profile of a CSV file's columns, then its numbers grouped by `key` or by a column that suits. */
export async function summarise(path, key) {
  const frame = await readCsv(path);
  const rows = frame.count();
  const profile = frame.dtypes.map(([name, type]) => profileOf(frame, name, type));
  console.log(`${rows} rows, ${profile.length} columns`);
  DataFrame.fromRows(profile).show(profile.length);

  key ??= chooseKey(profile, rows);
  const numbers = profile.filter(
    ({ column, type }) => column !== key && /int\??$|^(double|decimal)/.test(type),
  );
  const measures = numbers
    .filter(({ column }) => !/(^|[ _])(id|zip|year)$/i.test(column))
    .slice(0, MOST_MEASURES)
    .flatMap(({ column }) => [sum(column), avg(column), median(column)].map(readable));
  console.log(key === undefined ? "\nAll rows" : "\nThe largest groups");
  const grouped = key === undefined ? frame : frame.groupBy(key);
  grouped
    .agg(count(), ...measures)
    .orderBy(desc("count(1)"))
    .show();
}

function profileOf(frame, column, type) {
  const facts = {
    values: count(column),
    distinct: count(column).distinct(),
    min: min(column).cast("string"),
    max: max(column).cast("string"),
  };
  return { column, type, ...frame.agg(facts).toArray()[0] };
}

/** A column whose values repeat, text before numbers, with the handiest number of groups. */
function chooseKey(profile, rows) {
  const awkwardness = ({ type, distinct }) =>
    Math.abs(Math.log(distinct / IDEAL_GROUPS)) + (/^(string|boolean)/.test(type) ? 0 : 5);
  const candidates = profile.filter(
    ({ type, distinct }) => distinct > 1 && distinct < rows && !/^(double|decimal)/.test(type),
  );
  return candidates.sort((a, b) => awkwardness(a) - awkwardness(b))[0]?.column;
}

function readable(measure) {
  return round(measure.cast("double"), 2).as(String(measure));
}
