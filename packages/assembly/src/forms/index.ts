export { NodeGraphs } from './assemblers/node-graph.ts';
export { type BoundaryValue, BoundaryValues, eliminate, isPointGroup, nodesOn } from './boundary-values.ts';
export { ElementMatrices } from './element-matrices.ts';
export { Functional } from './functional.ts';
export { type Domain, type Form, type Integral, type Integrals, readIntegrals } from './integrals.ts';
export {
  asSource,
  type Definition,
  pathOf,
  readDefinition,
  type Source,
  type TensorFormula,
} from './language/source.ts';
export { MatrixForm, type MatrixOptions } from './matrix-form.ts';
export { interpolate, PointFunction } from './point-function.ts';
export { residualIndicator } from './residual-indicator.ts';
export {
  type ElementName,
  type Field,
  type FieldDeclaration,
  FormSpace,
  type FormSpaceOptions,
} from './space/form-space.ts';
export type { NodeSet } from './space/node-set.ts';
export { VectorForm } from './vector-form.ts';
