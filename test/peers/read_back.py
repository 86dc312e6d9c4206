"""Reads files with other programs' readers, and prints what they find as JSON: read_back.py READER FILE..."""
import contextlib
import json
import subprocess
import sys


def with_vtk(path):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonCore import reference
    from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

    reader = vtkXMLPUnstructuredGridReader() if path.endswith(".pvtu") else vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()

    def arrays(data):
        return {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)).tolist() for i in range(data.GetNumberOfArrays())}

    def inside(index):
        """A point of a cell that is none of its nodes, and the first scalar there by VTK's own shape functions."""
        cell = grid.GetCell(index)
        point, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), [0.15, 0.2, 0.35], point, weights)
        scalars = grid.GetPointData().GetScalars()
        return [*point, sum(w * scalars.GetValue(cell.GetPointId(k)) for k, w in enumerate(weights))]

    return {
        "types": sorted({grid.GetCellType(i) for i in range(grid.GetNumberOfCells())}),
        "pointData": arrays(grid.GetPointData()),
        "cellData": arrays(grid.GetCellData()),
        "fieldData": arrays(grid.GetFieldData()),
        "samples": [inside(i) for i in range(grid.GetNumberOfCells())],
    }


def with_meshio(path):
    import meshio

    mesh = meshio.read(path, "gmsh" if path.endswith(".msh") else None)
    return {
        "points": mesh.points.tolist(),
        "cells": {kind: len(cells) for kind, cells in mesh.cells_dict.items()},
        "pointData": {name: values.tolist() for name, values in mesh.point_data.items()},
        "fieldData": {name: values.tolist() for name, values in mesh.field_data.items()},
    }


def with_gmsh(path):
    """The number of elements in each physical group, once Gmsh has read the file and written it again."""
    import meshio

    copy = path + ".copy.msh"
    subprocess.run(["gmsh", path, "-save", "-format", "msh22", "-v", "2", "-o", copy], check=True, stdout=sys.stderr)
    mesh = meshio.read(copy, "gmsh")
    blocks = list(zip(mesh.cells, mesh.cell_data["gmsh:physical"]))
    return {
        name: sum(int((tags == tag).sum()) for block, tags in blocks if block.dim == dimension)
        for name, (tag, dimension) in mesh.field_data.items()
    }


read = {"vtk": with_vtk, "meshio": with_meshio, "gmsh": with_gmsh}[sys.argv[1]]
with contextlib.redirect_stdout(sys.stderr):
    found = [read(path) for path in sys.argv[2:]]
print(json.dumps(found))
