const LEAF_SIZE = 8;

/** A hierarchy of bounding boxes over items in up to three dimensions. */
export class BoxTree {
  private readonly order: Int32Array;
  /** For each node, the lowest and then the highest corner of its box. */
  private readonly bounds: number[] = [];
  /** For each node, its range of `order` and its second child, which is 0 for a leaf. Its first child follows it. */
  private readonly nodes: number[] = [];

  /** `boxes` holds the lowest and then the highest corner of each item. */
  constructor(
    private readonly boxes: Float64Array,
    private readonly dimension: number,
  ) {
    this.order = new Int32Array(boxes.length / (2 * dimension)).map((_, item) => item);
    this.build(0, this.order.length);
  }

  private build(start: number, end: number): void {
    const { boxes, dimension, order, bounds, nodes } = this;
    const node = nodes.length / 3;
    nodes.push(start, end, 0);
    for (let k = 0; k < 2 * dimension; k++) bounds.push(0);
    let [widest, axis, cut] = [0, 0, 0];
    for (let k = 0; k < dimension; k++) {
      let low = Infinity;
      let high = -Infinity;
      let sum = 0;
      for (let i = start; i < end; i++) {
        const at = 2 * dimension * order[i] + k;
        low = Math.min(low, boxes[at]);
        high = Math.max(high, boxes[at + dimension]);
        sum += boxes[at] + boxes[at + dimension];
      }
      bounds[2 * dimension * node + k] = low;
      bounds[2 * dimension * node + dimension + k] = high;
      if (high - low > widest) [widest, axis, cut] = [high - low, k, sum / (end - start)];
    }
    if (end - start <= LEAF_SIZE) return;
    let middle = start;
    for (let i = start; i < end; i++) {
      const item = order[i];
      const at = 2 * dimension * item + axis;
      if (boxes[at] + boxes[at + dimension] >= cut) continue;
      order[i] = order[middle];
      order[middle++] = item;
    }
    if (middle === start || middle === end) middle = (start + end) >> 1;
    this.build(start, middle);
    nodes[3 * node + 2] = nodes.length / 3;
    this.build(middle, end);
  }

  /** The squared distance between box `index` of `boxes` and the box from `low` to `high`. */
  private gap(boxes: ArrayLike<number>, index: number, low: ArrayLike<number>, high: ArrayLike<number>): number {
    const { dimension } = this;
    let sum = 0;
    for (let k = 0, at = 2 * dimension * index; k < dimension; k++, at++) {
      const gap = Math.max(0, boxes[at] - high[k], low[k] - boxes[at + dimension]);
      sum += gap * gap;
    }
    return sum;
  }

  /**
   * Visits the items whose boxes lie within the squared distance `reach` of the box from `low` to `high`, the nearer
   * branches first. `visit` returns the reach for the rest of the search.
   */
  search(low: ArrayLike<number>, high: ArrayLike<number>, reach: number, visit: (item: number) => number): void {
    const { nodes, order, bounds } = this;
    const stack = [0];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (this.gap(bounds, node, low, high) > reach) continue;
      const second = nodes[3 * node + 2];
      if (second === 0) {
        for (let i = nodes[3 * node]; i < nodes[3 * node + 1]; i++) {
          if (this.gap(this.boxes, order[i], low, high) <= reach) reach = visit(order[i]);
        }
      } else if (this.gap(bounds, second, low, high) < this.gap(bounds, node + 1, low, high))
        stack.push(node + 1, second);
      else stack.push(second, node + 1);
    }
  }
}

/** The bounding boxes of simplices with `corners` vertices each, as a `BoxTree` takes them. */
export function simplexBoxes(
  points: ArrayLike<number>,
  dimension: number,
  simplices: ArrayLike<number>,
  corners: number,
): Float64Array {
  const count = simplices.length / corners;
  const boxes = new Float64Array(2 * dimension * count);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < dimension; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let k = corners * i; k < corners * (i + 1); k++) {
        low = Math.min(low, points[dimension * simplices[k] + axis]);
        high = Math.max(high, points[dimension * simplices[k] + axis]);
      }
      boxes[2 * dimension * i + axis] = low;
      boxes[2 * dimension * i + dimension + axis] = high;
    }
  }
  return boxes;
}
