"""Benchmark 2D-3 by the rotational pressure correction with BDF2, in Taylor-Hood elements: MESH.vtu STEP END.

Only the scalar convection matrix is assembled in a step, and both components share it. Right-hand sides and forces are
matrix-vector products, the pressure matrix is factored once, and the corrected velocity is eliminated.
"""
import json
import sys
import time

import meshio
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

path, dt, end = sys.argv[1], float(sys.argv[2]), float(sys.argv[3])
comm = MPI.COMM_WORLD
NU, HEIGHT, RADIUS, CENTRE = 1e-3, 0.41, 0.05, np.array([0.2, 0.2])


def on_cylinder(x):
    return np.hypot(x[0] - CENTRE[0], x[1] - CENTRE[1]) < RADIUS * (1 + 1e-6)


def quadratic_mesh():
    """The file's triangles, with the midpoints of the cylinder's edges moved onto it."""
    points, cells = np.zeros((0, 2)), np.zeros((0, 6), dtype=np.int64)
    if comm.rank == 0:
        source = meshio.read(path)
        corners, triangles = source.points[:, :2], source.cells_dict["triangle"]
        pairs = np.sort(triangles[:, [[1, 2], [0, 2], [0, 1]]].reshape(-1, 2))
        edges, numbers = np.unique(pairs, axis=0, return_inverse=True)
        middles = corners[edges].mean(axis=1)
        bent = on_cylinder(corners.T)[edges].all(axis=1)
        rays = middles[bent] - CENTRE
        middles[bent] = CENTRE + RADIUS * rays / np.linalg.norm(rays, axis=1)[:, None]
        points, cells = np.vstack([corners, middles]), np.hstack([triangles, len(corners) + numbers.reshape(-1, 3)])
    return mesh.create_mesh(comm, cells, points, ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, 2)))


domain = quadratic_mesh()
V, Q = fem.FunctionSpace(domain, ("Lagrange", 2)), fem.FunctionSpace(domain, ("Lagrange", 1))
u, v, p, q = ufl.TrialFunction(V), ufl.TestFunction(V), ufl.TrialFunction(Q), ufl.TestFunction(Q)
dx = ufl.dx(metadata={"quadrature_degree": 5})


def compiled(form):
    return fem.form(form, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native", "-ffast-math"]})


def matrix(form):
    result = petsc.assemble_matrix(compiled(form))
    result.assemble()
    return result


def owned_points(space):
    return space.tabulate_dof_coordinates()[: space.dofmap.index_map.size_local].T


def global_rows(space, marks):
    return (space.dofmap.index_map.local_range[0] + np.flatnonzero(marks)).astype(PETSc.IntType)


def total(values):
    return comm.allreduce(values.sum())


wind = [fem.Function(V), fem.Function(V)]
w = ufl.as_vector(wind)
forms = [
    ufl.dot(w, ufl.grad(u)) * v * dx,
    u * v * dx,
    NU * ufl.dot(ufl.grad(u), ufl.grad(v)) * dx,
    ufl.dot(ufl.grad(p), ufl.grad(q)) * dx,
    p * q * dx,
    *(p * v.dx(k) * dx for k in range(2)),
]
# A signature that is first taken after another form was compiled comes out differently, and would miss the cache.
for form in forms:
    form.signature()
convection = compiled(forms[0])
mass, friction, poisson, pressure_mass, *gradients = map(matrix, forms[1:])
lumped = pressure_mass.getRowSum().array.copy()

x, xp = owned_points(V), owned_points(Q)
body, inlet, outlet = on_cylinder(x), np.isclose(x[0], 0), np.isclose(xp[0], 2.2)
fixed = body | inlet | np.isclose(x[1], 0) | np.isclose(x[1], HEIGHT)
fixed_rows = global_rows(V, fixed)
profile = (inlet * 6 * x[1] * (HEIGHT - x[1]) / HEIGHT**2)[fixed]
poisson.zeroRowsColumns(global_rows(Q, outlet))

A = mass.duplicate()
A.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)
A.setOption(PETSc.Mat.Option.NO_OFF_PROC_ZERO_ROWS, True)
momentum, correction = PETSc.KSP().create(comm), PETSc.KSP().create(comm)
momentum.setOperators(A)
momentum.setType("gmres")
momentum.getPC().setType("jacobi")
momentum.setTolerances(rtol=4e-3)  # of the extrapolated guess's residual, as in Partita
correction.setOperators(poisson)
correction.setType("preonly")
correction.getPC().setType("cholesky" if comm.size == 1 else "redundant")
PETSc.Options()["pc_factor_mat_ordering_type"] = "nd"
correction.getPC().setFromOptions()

work, update, *defects = (mass.createVecLeft() for _ in range(4))
pressure, source, increment = (poisson.createVecLeft() for _ in range(3))
past = np.zeros((3, 2, x.shape[1]))
level, increments = np.zeros(xp.shape[1]), np.zeros((2, xp.shape[1]))
on_body, reactions = mass.createVecLeft(), mass.createVecLeft()
on_body.array[:] = body
pressure_forces = [poisson.createVecLeft() for _ in range(2)]
for gradient, row in zip(gradients, pressure_forces):
    gradient.multTranspose(on_body, row)
peaks = np.full(2, -np.inf)

# The fluid starts from rest, so its past is zero and BDF2 needs no first step of its own.
shift = 1.5 / dt
steady = friction.copy()
steady.axpy(shift, mass, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
start = time.perf_counter()
for step in range(1, round(end / dt) + 1):
    guess = 3 * (past[0] - past[1]) + past[2]
    guess[0, fixed] = profile * np.sin(np.pi * step * dt / 8)
    for k in range(2):
        wind[k].x.array[: x.shape[1]] = guess[k]
        wind[k].x.scatter_forward()
    steady.copy(A, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
    petsc.assemble_matrix(A, convection)
    A.assemble()
    A.multTranspose(on_body, reactions)

    pressure.array[:] = -(level + (4 * increments[0] - increments[1]) / 3)
    forces = np.zeros(2)
    for k, defect in enumerate(defects):
        work.array[:] = (past[1, k] / 2 - 2 * past[0, k]) / dt
        mass.mult(work, defect)
        forces[k] = -defect.dot(on_body)
        gradients[k].multAdd(pressure, defect, defect)
        A.multAdd(wind[k].vector, defect, defect)
        defect.array[fixed] = 0
    A.zeroRows(fixed_rows)
    source.set(0)
    for k, defect in enumerate(defects):
        momentum.solve(defect, update)
        guess[k] -= update.array
        work.array[:] = guess[k]
        gradients[k].multTransposeAdd(work, source, source)
        forces[k] -= work.dot(reactions)

    level -= NU * source.array / lumped
    source.array[outlet] = 0
    correction.solve(source, increment)
    increments = np.array([-shift * increment.array, increments[0]])
    level += increments[0]
    past = np.array([guess, past[0], past[1]])
    pressure.array[:] = level
    peaks = np.maximum(peaks, 20 * (forces + [row.dot(pressure) for row in pressure_forces]))

stepping = time.perf_counter() - start
front, back = (total(level[np.hypot(xp[0] - at, xp[1] - 0.2) < 1e-8]) for at in (0.15, 0.25))
if comm.rank == 0:
    print(json.dumps({"drag": peaks[0], "lift": peaks[1], "pressureDrop": front - back, "stepping": stepping}))
