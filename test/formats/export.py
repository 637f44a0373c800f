"""Writes test meshes with other programs: export.py formats FOLDER SIZE, or export.py cells FOLDER DEGREE.

`formats` writes one mesh in every format that Gmsh and meshio offer. samples/ holds its output for SIZE 9, and that
of VTK, where its Python module is installed. `cells` writes one cell of every curved type, bent by a known map.
"""

import importlib.util
import sys
from pathlib import Path

import gmsh
import meshio
import numpy as np

folder = Path(sys.argv[2])
has_vtk = importlib.util.find_spec("vtkmodules") is not None


def save(name, **options):
    before = {key: gmsh.option.getNumber(f"Mesh.{key}") for key in options}
    for key, value in options.items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    gmsh.write(str(folder / name))
    for key, value in before.items():
        gmsh.option.setNumber(f"Mesh.{key}", value)


def mesh_two_blocks(size):
    """[1, 2] × [1, 1.8] × [1, 1.6], with "slab" below z = 1.2 and "lid" on top."""
    gmsh.model.occ.addBox(1, 1, 1.2, 1, 0.8, 0.4, 1)
    gmsh.model.occ.addBox(1, 1, 1, 1, 0.8, 0.2, 2)
    gmsh.model.occ.fragment([(3, 1)], [(3, 2)])
    gmsh.model.occ.synchronize()
    lid = [tag for _, tag in gmsh.model.getEntitiesInBoundingBox(0, 0, 1.59, 3, 3, 2, 2)]
    for dimension, number, name, tags in [(3, 1, "air", [1]), (3, 2, "slab", [2]), (2, 3, "lid", lid)]:
        gmsh.model.addPhysicalGroup(dimension, tags, number)
        gmsh.model.setPhysicalName(dimension, number, name)
    gmsh.model.mesh.setSize(gmsh.model.getEntities(0), size)
    gmsh.model.mesh.generate(3)
    # Nastran's small fields hold only eight characters.
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    for tag, point in zip(tags, coordinates.reshape(-1, 3)):
        gmsh.model.mesh.setNode(tag, point.round(3), [])


def write_with_gmsh(prefix):
    for version in [2.2, 4.0, 4.1]:
        save(f"{prefix}-{version}.msh", MshFileVersion=version)
    for version in [2.2, 4.1]:
        save(f"{prefix}-{version}-binary.msh", MshFileVersion=version, Binary=1)
        save(f"{prefix}-{version}-parametric.msh", MshFileVersion=version, SaveParametric=1)
    save(f"{prefix}-4.1-parametric-binary.msh", SaveParametric=1, Binary=1)
    save(f"{prefix}-4.1-all.msh", SaveAll=1)
    save(f"{prefix}-1.msh", MshFileVersion=1)
    save(f"{prefix}.mesh", SaveElementTagType=2)
    for field, name in enumerate(["free", "small", "large"]):
        save(f"{prefix}-{name}.bdf", BdfFieldFormat=field, SaveElementTagType=2)
    save(f"{prefix}.inp", SaveGroupsOfNodes=1)
    save(f"{prefix}.unv", SaveGroupsOfNodes=1)
    save(f"{prefix}.vtk")
    save(f"{prefix}-binary.vtk", Binary=1)


def write_as_comsol(version):
    """Gmsh's mesh in the layout of COMSOL's manual, with a selection for each group."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    lowest = int(version == 2)
    index = {tag: at + lowest for at, tag in enumerate(tags)}
    groups = gmsh.model.getPhysicalGroups()
    text = lambda word: f"{len(word)} {word}"
    row = lambda values: " ".join(map(str, values)) + " "
    lines = ["# Major & minor version", "0 1 ", f"{1 + len(groups)} # number of tags", "5 mesh1 "]
    lines += [text(f"mesh1_sel{number}") for _, number in groups]
    lines += [f"{1 + len(groups)} # number of types", *["3 obj "] * (1 + len(groups))]
    lines += ["0 0 1 ", "4 Mesh # class", f"{version} # version", "3 # sdim"]
    if version == 8:
        lines += ["# Include geometric model", "1", "4 # Number of geometric entities per dimension"]
        lines += [len(gmsh.model.getEntities(dimension)) for dimension in range(4)]
        lines += ["0 # Voids are labeled", "0 # Up and down domains for boundaries"]
        lines += ["0 # Isolated edges in domains", "0 # Isolated vertices in domains"]
    lines += [f"{len(tags)} # number of mesh vertices"] + [f"{lowest} # lowest mesh vertex index"] * (version < 8)
    lines += [*map(row, coordinates.reshape(-1, 3)), "4 # number of element types"]
    for dimension, name in enumerate(["vtx", "edg", "tri", "tet"]):
        elements = [
            (nodes, entity - (dimension < 3))
            for _, entity in gmsh.model.getEntities(dimension)
            for nodes in gmsh.model.mesh.getElements(dimension, entity)[2][0].reshape(-1, dimension + 1)
        ]
        count = len(elements)
        lines += [f"{text(name)} # type name", f"{dimension + 1} # number of vertices per element"]
        lines += [f"{count} # number of elements", *[row(index[tag] for tag in nodes) for nodes, _ in elements]]
        if version == 2:
            parameters = [row([0.5] * {1: 2, 2: 9}[dimension])] * count if dimension in (1, 2) else []
            lines += [f"{dimension + 1} # number of parameter values per element"]
            lines += [f"{len(parameters)} # number of parameters", *parameters]
        lines += [f"{count} # number of geometric entity indices", *[entity for _, entity in elements]]
        if version == 2:
            pairs = ["0 1 "] * count * (dimension == 2)
            lines += [f"{len(pairs)} # number of up/down pairs", *pairs]
    for dimension, number in groups:
        entities = gmsh.model.getEntitiesForPhysicalGroup(dimension, number)
        lines += ["0 0 1", "9 Selection # class", "0 # Version"]
        lines += [f"{text(gmsh.model.getPhysicalName(dimension, number))} # Label", "5 mesh1 # Geometry/mesh tag"]
        lines += [f"{dimension} # Dimension", f"{len(entities)} # Number of entities"]
        lines += [entity - (dimension < 3) for entity in entities]
    (folder / f"gmsh-as-comsol-{version}.mphtxt").write_text("".join(f"{line}\n" for line in lines))


def write_with_meshio():
    mesh = meshio.read(folder / "gmsh-4.1.msh", "gmsh")
    tags = mesh.cell_data["gmsh:physical"]
    plain = meshio.Mesh(mesh.points, mesh.cells, cell_data={"gmsh:physical": tags}, field_data=mesh.field_data)
    for binary, suffix in [(False, ""), (True, "-binary")]:
        for version in ["2.2", "4.1"]:
            meshio.gmsh.write(folder / f"meshio-{version}{suffix}.msh", mesh, version, binary)
        meshio.gmsh.write(folder / f"meshio-4.0{suffix}-bare.msh", meshio.Mesh(mesh.points, mesh.cells), "4.0", binary)
        for version in ["4.2", "5.1"]:
            meshio.vtk.write(folder / f"meshio-{version}{suffix}.vtk", plain, fmt_version=version, binary=binary)
    meshio.vtu.write(folder / "meshio-text.vtu", plain, binary=False)
    for compression in [None, "zlib", "lzma"]:
        meshio.vtu.write(folder / f"meshio-{compression or 'base64'}.vtu", plain, compression=compression)
    for name in ["meshio.mesh", "meshio.meshb"]:
        meshio.write(folder / name, plain)
    meshio.write(folder / "meshio.node", meshio.Mesh(mesh.points, mesh.cells[1:], cell_data={"tetgen:ref": tags[1:]}))
    deck = meshio.Mesh(mesh.points, mesh.cells, cell_data={"nastran:ref": tags})
    for fields in ["free", "fixed-small", "fixed-large"]:
        cell_fields = fields.replace("free", "fixed-small")
        meshio.nastran.write(folder / f"meshio-{fields}.bdf", deck, point_format=fields, cell_format=cell_fields)
    sets = {name: mesh.cell_sets[name] for name in ["air", "slab", "lid"]}
    meshio.write(folder / "meshio.inp", meshio.Mesh(mesh.points, mesh.cells, cell_sets=sets))


def write_with_vtk():
    from vtkmodules import vtkIOLegacy, vtkIOXML

    reader = vtkIOXML.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / "meshio-zlib.vtu"))
    reader.Update()
    for name, settings in {
        "appended": [],
        "raw": ["EncodeAppendedDataOff", "SetCompressorTypeToNone"],
        "raw-lz4-64": ["EncodeAppendedDataOff", "SetCompressorTypeToLZ4", "SetHeaderTypeToUInt64"],
        "lzma-big-endian": ["SetDataModeToBinary", "SetCompressorTypeToLZMA", "SetByteOrderToBigEndian"],
        "text": ["SetDataModeToAscii"],
    }.items():
        writer = vtkIOXML.vtkXMLUnstructuredGridWriter()
        writer.SetBlockSize(512)
        write_vtk(writer, reader.GetOutput(), f"vtk-{name}.vtu", settings)
    write_vtk(vtkIOLegacy.vtkUnstructuredGridWriter(), reader.GetOutput(), "vtk.vtk", [])
    write_vtk(vtkIOLegacy.vtkUnstructuredGridWriter(), reader.GetOutput(), "vtk-binary.vtk", ["SetFileTypeToBinary"])


def write_vtk(writer, grid, name, settings):
    writer.SetInputData(grid)
    writer.SetFileName(str(folder / name))
    for setting in settings:
        getattr(writer, setting)()
    writer.Write()


def bent(points, dimension):
    """The map that `unbend` in bending.ts undoes."""
    x, y, z = points.T
    return np.column_stack([x, y + 0.2 * x * x, z + (0.15 * x * y + 0.1 * y * y) * (dimension == 3)])


def write_gmsh_cells(names, families, degree, incomplete):
    gmsh.clear()
    for index, family in enumerate(families):
        kind = gmsh.model.mesh.getElementType(family, 1)
        _, dimension, _, count, local, _ = gmsh.model.mesh.getElementProperties(kind)
        corners = np.pad(np.reshape(local, (count, -1)), [(0, 0), (0, 3 - dimension)])
        corners[:, dimension - 1] += 4 * index
        entity = gmsh.model.addDiscreteEntity(dimension)
        tags = range(8 * index + 1, 8 * index + count + 1)
        gmsh.model.mesh.addNodes(dimension, entity, tags, corners.ravel())
        gmsh.model.mesh.addElementsByType(entity, kind, [], tags)
    gmsh.option.setNumber("Mesh.SecondOrderIncomplete", incomplete)
    gmsh.model.mesh.setOrder(degree)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    for tag, point in zip(tags, bent(coordinates.reshape(-1, 3), dimension)):
        gmsh.model.mesh.setNode(tag, point, [])
    for name in names:
        save(name, BdfFieldFormat=2)


def write_vtk_cells():
    from vtkmodules import vtkCommonCore, vtkCommonDataModel as model, vtkIOXML

    cells = [
        model.vtkQuadraticTetra(), model.vtkQuadraticHexahedron(), model.vtkQuadraticWedge(),
        model.vtkTriQuadraticHexahedron(), model.vtkBiQuadraticQuadraticWedge(),
    ]  # fmt: skip
    for n in [3, 4]:
        for cell, count in [
            (model.vtkLagrangeTetra(), (n + 1) * (n + 2) * (n + 3) // 6),
            (model.vtkLagrangeHexahedron(), (n + 1) ** 3),
            (model.vtkLagrangeWedge(), (n + 1) ** 2 * (n + 2) // 2),
        ]:
            cell.GetPointIds().SetNumberOfIds(count)
            cell.GetPoints().SetNumberOfPoints(count)
            if hasattr(cell, "SetUniformOrderFromNumPoints"):
                cell.SetUniformOrderFromNumPoints(count)
            cell.Initialize()
            cells.append(cell)
    grid, points = model.vtkUnstructuredGrid(), vtkCommonCore.vtkPoints()
    points.SetDataTypeToDouble()
    for index, cell in enumerate(cells):
        local = np.reshape(cell.GetParametricCoords(), (-1, 3))
        ids = [points.InsertNextPoint(point) for point in bent(local + [0, 0, 4 * index], 3)]
        grid.InsertNextCell(cell.GetCellType(), len(ids), ids)
    grid.SetPoints(points)
    write_vtk(vtkIOXML.vtkXMLUnstructuredGridWriter(), grid, "vtk-cells.vtu", [])


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
if sys.argv[1] == "formats":
    mesh_two_blocks(float(sys.argv[3]))
    write_with_gmsh("gmsh")
    for version in [2, 4, 8]:
        write_as_comsol(version)
    write_with_meshio()
    if has_vtk:
        write_with_vtk()
    gmsh.model.mesh.partition(3)
    save("gmsh-4.1-partitioned.msh")
    save("gmsh-4.1-partitioned-binary.msh", Binary=1)
else:
    solids = ["Tetrahedron", "Hexahedron", "Prism", "Pyramid"]
    for incomplete in [0, 1]:
        kind = ["complete", "incomplete"][incomplete]
        for degree in range(2, int(sys.argv[3]) + 1):
            families = solids if degree <= 4 else solids[:1]
            write_gmsh_cells([f"cells-{degree}-{kind}.msh"], families, degree, incomplete)
            write_gmsh_cells([f"flat-{degree}-{kind}.msh"], ["Triangle", "Quadrangle"], degree, incomplete)
        write_gmsh_cells([f"cells-{kind}.vtk"], solids, 2, incomplete)
        write_gmsh_cells([f"cells-{kind}.bdf"], solids[:3], 2, incomplete)
        for degree in [2, 3]:
            write_gmsh_cells([f"cells-{degree}-{kind}.unv"], solids[:3], degree, incomplete)
            write_gmsh_cells([f"flat-{degree}-{kind}.unv"], ["Triangle", "Quadrangle"], degree, incomplete)
            write_gmsh_cells([f"cells-{degree}-{kind}.mesh"], solids[:2], degree, incomplete)
        # Gmsh gives a complete quadratic prism the type of a straight one here.
        write_gmsh_cells([f"cells-{kind}.inp"], solids[: 2 + incomplete], 2, incomplete)
    if has_vtk:
        write_vtk_cells()
