import { boundaryFacets, gridMesh } from '@partita/mesh';
import fc from 'fast-check';
import { expect, test } from 'vitest';

test("a grid's sides are the facets without a twin", () => {
  const axis = fc.oneof(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.constant(false)), fc.constant([3, true] as const));
  const property = fc.property(fc.array(axis, { minLength: 1, maxLength: 3 }), (axes) => {
    const [divisions, periodic] = [axes.map(([count]) => count), axes.map(([, wraps]) => wraps)];
    const mesh = gridMesh(
      axes.map(() => [0, 1]),
      divisions,
      { periodic },
    );
    expect(boundaryFacets(mesh)).toEqual(boundaryFacets({ ...mesh, grid: undefined }));
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});
