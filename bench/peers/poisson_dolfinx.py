"""-div grad u = 1 on the unit square with u = 0 on its edge: P1, CG with BoomerAMG, to a true residual of 1e-8."""
import json
import sys

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

divisions = int(sys.argv[1])
comm = MPI.COMM_WORLD
square = mesh.create_unit_square(comm, divisions, divisions, ghost_mode=mesh.GhostMode.none)
space = fem.FunctionSpace(square, ("Lagrange", 1))
# Finding the nodes by their coordinates spares the mesh's edges.
edge = fem.locate_dofs_geometrical(space, lambda x: np.minimum(x[:2], 1 - x[:2]).min(axis=0) < 1e-12)
u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
problem = petsc.LinearProblem(
    ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx,
    v * ufl.dx,
    bcs=[fem.dirichletbc(PETSc.ScalarType(0), edge, space)],
    petsc_options={
        "ksp_type": "cg",
        "ksp_rtol": 1e-8,
        "ksp_norm_type": "unpreconditioned",
        "pc_type": "hypre",
        "pc_hypre_type": "boomeramg",
    },
)
solution = problem.solve()
peak = comm.allreduce(solution.x.array.max(), op=MPI.MAX)
integral = comm.allreduce(fem.assemble_scalar(fem.form(solution * ufl.dx)))
if comm.rank == 0:
    print(json.dumps({"max": peak, "integral": integral, "iterations": problem.solver.getIterationNumber()}))
