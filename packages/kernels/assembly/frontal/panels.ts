// The stored form of a unit triangular factor, laid out in the order in which substitution reads it.
//
// A supernode is cut into panels of four columns; only its last may be narrower. A panel holds its reciprocal pivots,
// its strict triangle by rows, and then the rows below, as one vector for each column. The vector's lanes are the two
// matrices, or else two successive rows. The panels of a supernode share one list of rows, which starts below
// the first panel.

import { Front } from './front';

export const PANEL = 4;

export function triangleBytes(width: i32, entry: usize): usize {
  return (usize((width * (width + 1)) >> 1) * entry + 15) & ~15;
}

export function panelBytes(width: i32, height: i32, entry: usize): usize {
  return triangleBytes(width, entry) + usize(width) * ((usize(height) * entry + 15) & ~15);
}

export function supernodeBytes(pivots: i32, size: i32, entry: usize): f64 {
  let bytes: f64 = 0;
  for (let k = 0; k < pivots; k += PANEL) {
    const width = min(PANEL, pivots - k);
    bytes += f64(panelBytes(width, size - k - width, entry));
  }
  return bytes;
}

function put(to: usize, value: v128, entry: usize): usize {
  if (entry === 16) v128.store(to, value);
  else v128.store64_lane(to, value, 0);
  return to + entry;
}

function packPanel(front: Front, first: i32, width: i32, down: usize, across: usize, panel: usize): usize {
  const entry = front.rowStep;
  const corner = front.at(first, first);
  let next = panel;
  for (let j = 0; j < width; j++) next = put(next, front.reciprocal(first + j), entry);
  for (let i = 1; i < width; i++) {
    for (let j = 0; j < i; j++) {
      const value = front.spread(corner + usize(i) * down + usize(j) * across);
      next = put(next, f64x2.mul(value, front.reciprocal(first + j)), entry);
    }
  }
  const height = front.size - first - width;
  const body = panel + triangleBytes(width, entry);
  const end = panel + panelBytes(width, height, entry);
  const stride = usize(width) << 4;
  for (let j = 0; j < width; j++) {
    const scale = front.reciprocal(first + j);
    let from = corner + usize(width) * down + usize(j) * across;
    let to = body + (usize(j) << 4);
    if (down === entry) {
      for (; to < end; to += stride, from += 16) v128.store(to, f64x2.mul(scale, v128.load(from)));
    } else {
      for (; to < end; to += stride, from += 2 * down) {
        v128.store(to, f64x2.mul(scale, v128.load64_lane(from + down, v128.load64_zero(from), 1)));
      }
    }
    if (entry === 8 && height & 1) store<f64>(to - stride + 8, 0);
  }
  return end;
}

/** Stores the front's first columns as panels, or with the steps exchanged its first rows. Returns their end. */
export function packPanels(front: Front, pivots: i32, down: usize, across: usize, panels: usize): usize {
  let end = panels;
  for (let k = 0; k < pivots; k += PANEL) end = packPanel(front, k, min(PANEL, pivots - k), down, across, end);
  return end;
}
