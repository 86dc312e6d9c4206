/** Variants of mimetic differences. */
export interface MimeticSettings {
  /**
   * `symmetric` (the default) and `consistent` are conservative and have no checkerboard modes; `consistent` also converges
   * on rough grids. `paper` is the operator of Arrarás, Portero and Jorge (2009), with their splitting.
   */
  form?: 'symmetric' | 'consistent' | 'paper';
  /**
   * Whether a splitting method linearizes the diffusion once in each step, instead of using Newton's method. By default,
   * `fsrk` and `hundsdorfer-verwer` do.
   */
  linearized?: boolean;
}
