"""The main example in DOLFINx: lumped P1, the modified Douglas scheme unsplit, both matrices factored once.

Usage: schnakenberg_dolfinx.py PACKAGE, where PACKAGE is the Cholesky solver, petsc or cholmod.
"""
import json
import sys

import numpy as np
import ufl
from dolfinx import fem, io, mesh
from mpi4py import MPI
from petsc4py import PETSc

N, STEPS, A, B, KAPPA = 128, 400, 0.1305, 0.7695, 100.0
DT = 1 / STEPS


def hexagon():
    i, j = (k.ravel() for k in np.meshgrid(np.arange(-N, N + 1), np.arange(-N, N + 1)))
    inside = np.abs(i + j) <= N
    number = np.where(inside, np.cumsum(inside) - 1, -1).reshape(2 * N + 1, 2 * N + 1)
    a, b, c, d = (k.ravel() for k in (number[:-1, :-1], number[:-1, 1:], number[1:, :-1], number[1:, 1:]))
    cells = np.vstack([np.column_stack([a, b, c]), np.column_stack([b, d, c])])
    points = np.column_stack([i + j / 2, j * np.sqrt(3) / 2])[inside] / N
    element = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, 1))
    return mesh.create_mesh(MPI.COMM_SELF, cells[(cells >= 0).all(axis=1)], points, element)


domain = hexagon()
space = fem.FunctionSpace(domain, ("Lagrange", 1))
trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
stiffness = fem.petsc.assemble_matrix(fem.form(ufl.dot(ufl.grad(trial), ufl.grad(test)) * ufl.dx))
stiffness.assemble()
mass = fem.petsc.assemble_vector(fem.form(test * ufl.dx))


def factor(diffusion):
    matrix = stiffness.copy()
    matrix.scale(DT / 2 * diffusion)
    matrix.setDiagonal(mass, PETSc.InsertMode.ADD_VALUES)
    pc = PETSc.PC().create(MPI.COMM_SELF)
    pc.setOperators(matrix)
    pc.setType("cholesky")
    pc.setFactorSolverType(sys.argv[1])
    if sys.argv[1] == "petsc":
        pc.setFactorOrdering("nd")
    pc.setUp()
    return pc


def reaction(u, v):
    growth = u * u * v
    return KAPPA * (A - u + growth), KAPPA * (B - growth)


fields = [fem.Function(space, name=name) for name in "uv"]
fields[0].interpolate(lambda x: A + B + 1e-3 * np.exp(-100 * ((x[0] - 1 / 4) ** 2 + (x[1] - 1 / 6) ** 2)))
fields[1].x.array[:] = B / (A + B) ** 2
diffusions = [0.05, 1.0]
factors = [factor(diffusion) for diffusion in diffusions]
states, m = [field.x.array for field in fields], mass.array.copy()
scales = [-DT * diffusion / m for diffusion in diffusions]
work, change = mass.duplicate(), mass.duplicate()

for _ in range(STEPS):
    early = reaction(*states)
    increments = []
    for field, scale, rate in zip(fields, scales, early):
        stiffness.mult(field.vector, work)
        increments.append(scale * work.array + DT * rate)
    late = reaction(*(state + increment for state, increment in zip(states, increments)))
    for state, pc, increment, before, after in zip(states, factors, increments, early, late):
        np.multiply(m, increment + DT / 2 * (after - before), out=work.array)
        pc.apply(work, change)
        state += change.array

with io.XDMFFile(MPI.COMM_SELF, "schnakenberg.xdmf", "w") as output:
    output.write_mesh(domain)
    for field in fields:
        output.write_function(field)
print(json.dumps({"min": states[0].min(), "max": states[0].max()}))
