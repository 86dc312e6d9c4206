/** The linear stability of a uniform steady state of a reaction model (Turing 1952). */
export interface TuringReport {
  /** Whether the state is stable without diffusion, and unstable with it. */
  unstable: boolean;
  /** The findings in words. */
  verdict: string;
  /** The uniform steady state, by field. */
  state?: Record<string, number>;
  /** Of the fastest growing ripple, if any grows faster than a uniform disturbance. */
  wavelength?: number;
  growthRate?: number;
  /** The wavelength in units of the mesh's longer edges. */
  edgesPerWavelength?: number;
  /** Whether the mesh is fine enough for that wavelength. */
  resolved?: boolean;
}
