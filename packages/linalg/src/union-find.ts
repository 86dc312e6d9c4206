// Disjoint sets as an array of parents. A root is its own parent, and is the lowest member of its set, so that sets come
// in the order of their members. A member of no set has the parent -1.

export function rootOf(parents: Int32Array, member: number): number {
  let root = member;
  while (parents[root] !== root) {
    parents[root] = parents[parents[root]];
    root = parents[root];
  }
  return root;
}

/** Joins the sets of two roots, and gives the root of the whole. */
export function unite(parents: Int32Array, root: number, other: number): number {
  const lowest = Math.min(root, other);
  parents[Math.max(root, other)] = lowest;
  return lowest;
}

/** Replaces each member's parent by the number of its set, and counts the sets. */
export function numberSets(parents: Int32Array): number {
  let count = 0;
  for (let member = 0; member < parents.length; member++) {
    // A parent comes before its children, so it already holds its number.
    if (parents[member] >= 0) parents[member] = parents[member] === member ? count++ : parents[parents[member]];
  }
  return count;
}
