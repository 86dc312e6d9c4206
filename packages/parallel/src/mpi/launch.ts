/** How many processes an MPI launcher has started, if one has started this one. */
export function launchedProcesses({ env } = process): number {
  return Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS ?? 1);
}
