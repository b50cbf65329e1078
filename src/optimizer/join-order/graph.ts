// What it takes to join two sets of a region's relations: which conditions apply, how many rows come out, and the cost.
//
// Values that equalities tie together form a class, and any two of its members make a key. So from `a.k = b.k` and
// `b.k = c.k`, `a` can be joined to `c` first. Once two relations of a class are joined, all its members among them are
// equal, and one can stand for the rest. Every other condition applies at the first join that has all its relations.
import { type Bound, fingerprint } from "../../expr/bound.js";
import { equalityOf } from "../../plan/joins.js";
import { sameType } from "../../types/data-type.js";
import { joinedRows, keyPool, type KeyValues } from "../cardinality/matches.js";
import { selectivity, selectivityOfAll } from "../cardinality/selectivity.js";
import { computedValues, type Values } from "../cardinality/values.js";
import { estimateJoinInput, estimateValues } from "../estimates.js";
import type { Dependency, Region, RelationSet } from "./region.js";

/** Putting a row into a hash table costs this many times as much as looking one up. */
const BUILD_COST = 3;

/** A hash table of more rows than this leaves the processor's cache, and each look-up costs twice as much. */
const CACHED_ROWS = 100_000;

/** One way to join some relations. */
export interface Candidate {
  readonly relations: RelationSet;
  /** The relations that share a class with one of these. */
  readonly neighbours: RelationSet;
  readonly rows: number;
  readonly cost: number;
  /** Its two sides, or the position of its only relation. */
  readonly parts: readonly [left: Candidate, right: Candidate] | number;
}

interface Member {
  readonly value: Bound;
  readonly relation: RelationSet;
  readonly values: Values;
}

interface EqualValues {
  readonly members: readonly Member[];
  readonly relations: RelationSet;
}

/** A condition that is no equality within a class. */
interface Predicate {
  readonly condition: Bound;
  readonly relations: RelationSet;
  /** What each operand reads, if it is an equality. */
  readonly operands: readonly RelationSet[] | undefined;
  readonly share: number;
}

/** A region's relations, and the conditions that connect them. */
export class JoinGraph {
  /** A candidate for each relation alone. */
  readonly leaves: readonly Candidate[];
  private readonly classes: readonly EqualValues[];
  private readonly predicates: Predicate[] = [];

  constructor(readonly region: Region) {
    const classOf = new Map<string, Member[]>();
    for (const condition of region.conditions) {
      const operands = operandsOf(condition);
      if (operands && this.tiesMembers(condition, operands)) this.tie(operands, classOf);
      else {
        this.predicates.push({
          condition,
          relations: region.readBy([condition]) || 1n,
          operands: operands?.map((operand) => region.readBy([operand])),
          share: selectivity(condition, (field) => this.valuesOf(field)),
        });
      }
    }
    this.classes = [...new Set(classOf.values())].map((members) => ({
      members,
      relations: members.reduce((set, { relation }) => set | relation, 0n),
    }));
    this.leaves = region.relations.map(({ plan }, position) => {
      const relations = 1n << BigInt(position);
      const neighbours = this.classes.reduce(
        (set, one) => (one.relations & relations ? set | one.relations : set),
        0n,
      );
      return { relations, neighbours, rows: estimateJoinInput(plan), cost: 0, parts: position };
    });
  }

  /** How a candidate must be joined, if it is a dependent relation alone. */
  dependencyOf({ parts }: Candidate): Dependency | undefined {
    return typeof parts === "number" ? this.region.relations[parts].dependency : undefined;
  }

  /** The join of two candidates, if it is allowed. `rows` saves estimating them again. */
  join(a: Candidate, b: Candidate, allowsProduct: boolean, rows?: number): Candidate | undefined {
    const [left, right] = this.dependencyOf(a) ? [b, a] : [a, b];
    const dependency = this.dependencyOf(right);
    if (this.dependencyOf(left) || (dependency && dependency.needs & ~left.relations)) return undefined;
    let isKeyed = (left.neighbours & right.relations) !== 0n;
    if (dependency) isKeyed = this.dependentKeys(right, dependency).keys.length > 0;
    else if (!isKeyed) {
      const predicates = this.predicatesAt(left, right);
      if (
        !allowsProduct &&
        !predicates.some(({ relations }) => relations & left.relations && relations & right.relations)
      )
        return undefined;
      isKeyed = predicates.some(
        ({ operands }) => operands && separates(operands, left.relations, right.relations),
      );
    }
    rows ??= Math.max(1, this.rowsOf(left, right));
    const [build, probe] = [Math.min(left.rows, right.rows), Math.max(left.rows, right.rows)];
    const work = isKeyed ? BUILD_COST * build + probe * (build > CACHED_ROWS ? 2 : 1) : build * probe;
    return {
      relations: left.relations | right.relations,
      neighbours: left.neighbours | right.neighbours,
      rows,
      cost: left.cost + right.cost + work + rows,
      parts: [left, right],
    };
  }

  /** The region's conditions that first apply when two candidates are joined. */
  conditionsAt(left: Candidate, right: Candidate): Bound[] {
    const equalities = this.sharedMembers(left, right).flatMap((sides) => {
      // Members in one relation have not been compared with each other yet.
      const [[ours, ...ourOthers], theirs] = sides.map((members) =>
        members.every(({ relation }) => relation === members[0].relation) ? members : [members[0]],
      );
      const pairs = [
        ...theirs.map((other) => [ours, other]),
        ...ourOthers.map((other) => [other, theirs[0]]),
      ];
      return pairs.map(([a, b]) => equalityOf({ left: a.value, right: b.value, nullSafe: false }));
    });
    return [...equalities, ...this.predicatesAt(left, right).map(({ condition }) => condition)];
  }

  /** A relation's own conditions wait for its first join: a dependent one must have its NULLs by then. */
  private predicatesAt(left: Candidate, right: Candidate): Predicate[] {
    const isApplied = ({ parts, relations }: Candidate, read: RelationSet): boolean =>
      typeof parts !== "number" && (read & relations) === read;
    const both = left.relations | right.relations;
    return this.predicates.filter(
      ({ relations }) =>
        (relations & both) === relations && !isApplied(left, relations) && !isApplied(right, relations),
    );
  }

  /** For each class that two candidates share, its members in each. The best to stand for the others comes first. */
  private sharedMembers(left: Candidate, right: Candidate): Member[][][] {
    const shared = this.classes.filter(
      ({ relations }) => relations & left.relations && relations & right.relations,
    );
    // The columns of a composite key should come from one relation, so that they are estimated together.
    const classCount = ({ relation }: Member): number =>
      shared.filter(({ relations }) => relations & relation).length;
    return shared.map(({ members }) =>
      [left, right].map(({ relations }) =>
        members
          .filter(({ relation }) => relation & relations)
          .sort((a, b) => classCount(b) - classCount(a) || b.values.origin.rows - a.values.origin.rows),
      ),
    );
  }

  private rowsOf(left: Candidate, right: Candidate): number {
    const passing = this.predicatesAt(left, right).reduce((product, { share }) => product * share, 1);
    const dependency = this.dependencyOf(right);
    if (dependency) {
      const { keys, share } = this.dependentKeys(right, dependency);
      return passing * joinedRows(dependency.how, [left.rows, right.rows], keys, share);
    }
    const keys = this.sharedMembers(left, right).map(([ours, theirs]): KeyValues => [
      common(ours),
      common(theirs),
    ]);
    return (passing * left.rows * right.rows) / keyPool(keys);
  }

  private readonly dependents = new Map<Dependency, { keys: KeyValues[]; share: number }>();

  /** The estimates of a dependent relation's keys, and the share of pairs that pass its other conditions. */
  private dependentKeys(
    { relations }: Candidate,
    dependency: Dependency,
  ): { keys: KeyValues[]; share: number } {
    if (!this.dependents.has(dependency)) {
      const keys: KeyValues[] = [];
      const others = dependency.conditions.filter((condition) => {
        const operands = operandsOf(condition);
        const read = operands?.map((operand) => this.region.readBy([operand]));
        if (!operands || !separates(read!, dependency.needs, relations)) return true;
        const [left, right] = read![0] === relations ? operands.toReversed() : operands;
        keys.push([this.valuesOf(left), this.valuesOf(right)]);
        return false;
      });
      this.dependents.set(dependency, {
        keys,
        share: selectivityOfAll(others, (field) => this.valuesOf(field)),
      });
    }
    return this.dependents.get(dependency)!;
  }

  private valuesOf(value: Bound): Values {
    const { region } = this;
    return computedValues(value, (field) =>
      estimateValues(region.relations[region.ownerOf(field)].plan, field),
    );
  }

  /** Whether an equality is between two relations that are always present. */
  private tiesMembers(equality: Bound, [left, right]: readonly Bound[]): boolean {
    const read = [left, right].map((operand) => this.region.readBy([operand]));
    const isPlain = (set: RelationSet): boolean =>
      set > 0n && (set & (set - 1n)) === 0n && !this.region.relations[set.toString(2).length - 1].dependency;
    const isStrict = equality.kind === "call" && equality.name === "=";
    return isStrict && read[0] !== read[1] && read.every(isPlain) && sameType(left.type, right.type);
  }

  private tie(operands: readonly Bound[], classOf: Map<string, Member[]>): void {
    const [ours, theirs] = operands.map(
      (value) =>
        classOf.get(fingerprint(value)) ?? [
          { value, relation: this.region.readBy([value]), values: this.valuesOf(value) },
        ],
    );
    const merged = ours === theirs ? ours : [...ours, ...theirs];
    for (const { value } of merged) classOf.set(fingerprint(value), merged);
  }
}

function operandsOf(condition: Bound): readonly Bound[] | undefined {
  const isEquality = condition.kind === "call" && (condition.name === "=" || condition.name === "<=>");
  return isEquality ? condition.args : undefined;
}

/** Whether an equality has one operand in each of two sets. */
function separates([a, b]: readonly RelationSet[], left: RelationSet, right: RelationSet): boolean {
  const within = (read: RelationSet, side: RelationSet): boolean => read !== 0n && (read & side) === read;
  return (within(a, left) && within(b, right)) || (within(a, right) && within(b, left));
}

/** Members that are already equal have only the values that all of them had. */
function common(members: readonly Member[]): Values {
  const least = (count: "distinct" | "domain"): number =>
    Math.min(...members.map(({ values }) => values[count]));
  const isGuess = members.every(({ values }) => values.isGuess);
  return { ...members[0].values, distinct: least("distinct"), domain: least("domain"), isGuess };
}
