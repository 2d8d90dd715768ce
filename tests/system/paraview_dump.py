"""For pvpython: SERIES OUTPUT. Writes each field as ParaView sees it, with its coordinates."""

import json
import sys

from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def meshes(data):
    if not data.IsA("vtkCompositeDataSet"):
        yield data
        return
    leaves = data.NewIterator()
    leaves.InitTraversal()
    while not leaves.IsDoneWithTraversal():
        yield leaves.GetCurrentDataObject()
        leaves.GoToNextItem()


def centre(mesh, cell):
    bounds = mesh.GetCell(cell).GetBounds()
    return [(bounds[2 * axis] + bounds[2 * axis + 1]) / 2 for axis in range(3)]


def fields(mesh):
    centres = [centre(mesh, cell) for cell in range(mesh.GetNumberOfCells())]
    nodes = [mesh.GetPoint(node) for node in range(mesh.GetNumberOfPoints())]
    return {data.GetArrayName(i): {"at": at, "values": vtk_to_numpy(data.GetArray(i)).tolist()}
            for data, at in ((mesh.GetCellData(), centres), (mesh.GetPointData(), nodes))
            for i in range(data.GetNumberOfArrays())}


def main(series, output):
    seen = {}
    for name in ("Xdmf3ReaderS", "Xdmf3ReaderT"):
        reader = getattr(simple, name)(FileName=[series])
        reader.UpdatePipelineInformation()
        seen[name] = []
        for time in reader.TimestepValues:
            reader.UpdatePipeline(time)
            data = reader.GetClientSideObject().GetOutputDataObject(0)
            found = {key: field for mesh in meshes(data) for key, field in fields(mesh).items()}
            seen[name].append({"time": time, "fields": found})
    with open(output, "w", encoding="utf-8") as file:
        json.dump(seen, file)


main(*sys.argv[1:])
