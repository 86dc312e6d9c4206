"""PFHub 1b with P1 elements and backward Euler: Newton's method, with MUMPS for every Jacobian."""
import json
import sys

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from dolfinx.nls.petsc import NewtonSolver
from mpi4py import MPI
from petsc4py import PETSc

divisions, steps, step = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
KAPPA, MOBILITY = 2.0, 5.0
comm = MPI.COMM_WORLD
square = mesh.create_rectangle(comm, [[0, 0], [200, 200]], [divisions, divisions], ghost_mode=mesh.GhostMode.none)
linear = ufl.FiniteElement("Lagrange", square.ufl_cell(), 1)
space = fem.FunctionSpace(square, linear * linear)


def initial(point):
    x, y = point[0], point[1]
    ripples = np.cos(0.105 * x) * np.cos(0.11 * y) + (np.cos(0.13 * x) * np.cos(0.087 * y)) ** 2
    return 0.5 + 0.01 * (ripples + np.cos(0.025 * x - 0.15 * y) * np.cos(0.07 * x - 0.02 * y))


state, before = fem.Function(space), fem.Function(space)
state.sub(0).interpolate(initial)
state.x.scatter_forward()
c, potential = ufl.split(state)
v, w = ufl.TestFunctions(space)
dx = ufl.dx(degree=4)
energy = (5 * (c - 0.3) ** 2 * (0.7 - c) ** 2 + KAPPA / 2 * ufl.dot(ufl.grad(c), ufl.grad(c))) * dx
slope = 10 * (c - 0.3) * (0.7 - c) * (1 - 2 * c)
residual = (
    (c - ufl.split(before)[0]) * v
    + step * MOBILITY * ufl.dot(ufl.grad(potential), ufl.grad(v))
    + (potential - slope) * w
    - KAPPA * ufl.dot(ufl.grad(c), ufl.grad(w))
) * dx

problem = petsc.NonlinearProblem(residual, state, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})
newton = NewtonSolver(comm, problem)
# The loosest test of the residual that still gives the energy to six digits.
newton.convergence_criterion, newton.rtol, newton.atol = "residual", 0.0, 1e-5
options = PETSc.Options(newton.krylov_solver.getOptionsPrefix())
options["ksp_type"], options["pc_type"], options["pc_factor_mat_solver_type"] = "preonly", "lu", "mumps"
newton.krylov_solver.setFromOptions()

iterations = 0
earlier = state.x.array.copy()
for _ in range(steps):
    before.x.array[:] = state.x.array
    # Like Partita, it starts each step from an extrapolation.
    state.x.array[:] = 2 * before.x.array - earlier
    earlier[:] = before.x.array
    iterations += newton.solve(state)[0]

mass, free_energy = (comm.allreduce(fem.assemble_scalar(fem.form(form))) for form in (c * dx, energy))
if comm.rank == 0:
    print(json.dumps({"mass": mass, "freeEnergy": free_energy, "iterations": iterations}))
