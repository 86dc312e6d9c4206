/** A subdomain, as far as its rank depends on it. */
export interface Load {
  readonly centre: readonly number[];
  readonly work: number;
  /** Colours take turns, so each must be shared out evenly on its own. */
  readonly colour: number;
}

function widestAxis(loads: readonly Load[]): number {
  const extents = loads[0].centre.map((_, axis) => {
    const levels = loads.map(({ centre }) => centre[axis]);
    return levels.reduce((a, b) => Math.max(a, b)) - levels.reduce((a, b) => Math.min(a, b));
  });
  return extents.indexOf(Math.max(...extents));
}

/** Those of the sorted loads that make up the first `share` of their colour's work. */
function leadingLoads(sorted: readonly Load[], share: number): Load[] {
  const [totals, before]: number[][] = [[], []];
  for (const { colour, work } of sorted) totals[colour] = (totals[colour] ?? 0) + work;
  return sorted.filter(({ colour, work }) => {
    before[colour] = (before[colour] ?? 0) + work;
    return before[colour] - work / 2 < share * totals[colour];
  });
}

/** The rank of each load, by recursive bisection. With no fewer loads than ranks, every rank gets one. */
export function assignLoads(all: readonly Load[], rankCount: number): number[] {
  const rankOf = new Map<Load, number>();
  const cut = (loads: readonly Load[], first: number, count: number): void => {
    if (count === 1) {
      for (const load of loads) rankOf.set(load, first);
      return;
    }
    const axis = widestAxis(loads);
    const sorted = loads.toSorted((a, b) => a.centre[axis] - b.centre[axis]);
    const half = count >> 1;
    let lower = leadingLoads(sorted, half / count);
    if (lower.length < half || loads.length - lower.length < count - half) {
      lower = sorted.slice(0, Math.floor((loads.length * half) / count));
    }
    const taken = new Set(lower);
    const upper = sorted.filter((load) => !taken.has(load));
    cut(lower, first, half);
    cut(upper, first + half, count - half);
  };
  cut(all, 0, rankCount);
  return all.map((load) => rankOf.get(load) as number);
}
