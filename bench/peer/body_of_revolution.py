"""Reference frequencies for bench/edge-cavities.json, from a solver that shares nothing with cavimode.

    python3 bench/peer/body_of_revolution.py bench/edge-cavities.json [NAME...]

Needs Gmsh's Python module and SciPy. Each cavity reduces to a scalar problem in a plane, which is solved on curved
triangles of order 4 and again of order 5, graded towards every corner. The two must agree.

  Solids round the z axis: the modes with no azimuthal variation, from H_phi (TM) and E_phi (TE).
  Prisms along z between magnetic walls: the modes with no variation along z, from H_z.
"""

import json
import sys

import gmsh
import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import eigsh

GHZ_PER_RAD_PER_MM = 299.792458 / (2 * np.pi)
occ = gmsh.model.occ


def polygon(points):
    tags = [occ.addPoint(x, y, 0) for x, y in points]
    return occ.addPlaneSurface([occ.addCurveLoop([occ.addLine(a, b) for a, b in zip(tags, tags[1:] + tags[:1])])])


def section(entry):
    """The shape's section: in (r, z), or in (x, y) for a prism."""
    if "box" in entry:
        (x0, y0, _), (x1, y1, _) = entry["box"]["min"], entry["box"]["max"]
        return polygon([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
    if "extrude" in entry:
        return polygon(entry["extrude"]["profile"])
    if "revolve" in entry:
        return polygon(entry["revolve"]["profile"])
    if "torus" in entry:
        torus = entry["torus"]
        return occ.addDisk(torus["radius"], torus["center"][2], 0, torus["tubeRadius"], torus["tubeRadius"])
    if "sphere" in entry:
        radius, z = entry["sphere"]["radius"], entry["sphere"]["center"][2]
        half = occ.addRectangle(0, z - 2 * radius, 0, 2 * radius, 4 * radius)
        return occ.intersect([(2, occ.addDisk(0, z, 0, radius, radius))], [(2, half)])[0][0][1]
    shape = entry["cylinder"]
    low = shape.get("base", [0, 0, 0])[2]
    high = low + shape["axis"][2]
    return polygon([(0, low), (shape["radius"], low), (shape["radius"], high), (0, high)])


def discs(study):
    """The radius and height of each sheet of metal."""
    return [(entry["circle"]["radius"], entry["move"][2]) for entry in study["geometry"] if "circle" in entry]


def mesh(study, order):
    """Meshes the section, and returns the material of each of its faces."""
    gmsh.clear()
    entries = [entry for entry in study["geometry"] if "circle" not in entry]
    shapes = [(2, section(entry)) for entry in entries]
    shapes += [(1, occ.addLine(occ.addPoint(0, z, 0), occ.addPoint(radius, z, 0))) for radius, z in discs(study)]
    pieces = occ.fragment(shapes[:1], shapes[1:])[1]
    owners = {tag: entry for entry, own in zip(entries, pieces) for _, tag in own}
    occ.remove([(2, tag) for tag, entry in owners.items() if entry.get("metal")], True)
    occ.synchronize()
    box = gmsh.model.getBoundingBox(-1, -1)
    size = np.hypot(box[3] - box[0], box[4] - box[1])
    field = gmsh.model.mesh.field
    distance, graded = field.add("Distance"), field.add("MathEval")
    field.setNumbers(distance, "PointsList", [tag for _, tag in gmsh.model.getEntities(0)])
    field.setString(graded, "F", f"min({size / 25}, {2e-6 * size:.12f} + 0.5 * F{distance})")
    field.setAsBackgroundMesh(graded)
    # Only MeshAdapt gives sound triangles over such a range of sizes.
    options = {"Algorithm": 1, "MeshSizeExtendFromBoundary": 0, "MeshSizeFromCurvature": 30, "LcIntegrationPrecision": 1e-5}
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(order)
    materials = study.get("materials", {})
    return {tag: materials.get(entry.get("name"), {}) for tag, entry in owners.items() if not entry.get("metal")}


def wavenumbers(materials, sheets, is_prism, is_electric, count):
    """The lowest k0 of curl(a curl u) = k0^2 b u, for the one component u across the plane."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    # Each node has a twin, which the cells beneath a sheet use.
    twin = int(tags.max()) + 1
    size = 2 * twin
    radii, heights = np.zeros((2, twin))
    radii[tags], heights[tags] = coordinates[0::3], coordinates[1::3]
    on_sheet = np.zeros(twin, bool)
    for radius, z in sheets:
        on_sheet |= (np.abs(heights - z) < 1e-11) & (radii < radius + (1e-11 if is_electric else -1e-11))
    stiffness = mass = sparse.csr_matrix((size, size))
    for face, material in materials.items():
        eps, mu = material.get("eps", 1), material.get("mu", 1)
        a, b = (1 / mu, eps) if is_electric else (1 / eps, mu)
        (kind,), _, (nodes,) = gmsh.model.mesh.getElements(2, face)
        points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss12")
        values = gmsh.model.mesh.getBasisFunctions(kind, points, "Lagrange")[1].reshape(len(weights), -1)
        slopes = gmsh.model.mesh.getBasisFunctions(kind, points, "GradLagrange")[1].reshape(*values.shape, 3)[..., :2]
        nodes = nodes.astype(int).reshape(-1, values.shape[1])
        nodes = nodes + twin * (on_sheet[nodes] & (heights[nodes] > heights[nodes].mean(1, keepdims=True)))
        jacobians, determinants, places = gmsh.model.mesh.getJacobians(kind, points, face)
        shape = (len(nodes), len(weights))
        inverses = np.linalg.inv(jacobians.reshape(*shape, 3, 3)[..., :2, :2])
        curls = np.einsum("cqij,qnj->cnqi", inverses, slopes)
        measure = np.abs(determinants).reshape(shape) * weights
        if not is_prism:
            r = places[0::3].reshape(shape)
            curls[..., 0] += values.T[None] / r[:, None]
            measure = measure * r
        rows, columns = np.repeat(nodes, nodes.shape[1], 1).ravel(), np.tile(nodes, nodes.shape[1]).ravel()
        rooted = (curls * np.sqrt(measure)[:, None, :, None]).reshape(*nodes.shape, -1)
        local_mass = (values.T[None] * measure[:, None]) @ values
        stiffness = stiffness + a * sparse.csr_matrix(((rooted @ rooted.swapaxes(1, 2)).ravel(), (rows, columns)), (size, size))
        mass = mass + b * sparse.csr_matrix((local_mass.ravel(), (rows, columns)), (size, size))
    free = mass.diagonal() > 0
    if not is_prism:
        free &= np.tile(radii, 2) > 1e-11
    if is_electric:
        free &= ~np.tile(on_sheet, 2)
        for _, curve in gmsh.model.getBoundary([(2, face) for face in materials], oriented=False):
            free[gmsh.model.mesh.getNodes(1, curve, True)[0].astype(int)] = False
    found = eigsh(stiffness[free][:, free].tocsc(), count + 1, mass[free][:, free].tocsc(), sigma=-1e-5)[0]
    return [np.sqrt(value) for value in found if value > 1e-7]


def frequencies(study, order, count=3):
    materials = mesh(study, order)
    is_prism = any("box" in entry or "extrude" in entry for entry in study["geometry"])
    families = [False] if is_prism else [False, True]
    found = [k0 for is_electric in families for k0 in wavenumbers(materials, discs(study), is_prism, is_electric, count)]
    return GHZ_PER_RAD_PER_MM * np.sort(found)[:count]


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    with open(sys.argv[1]) as file:
        cavities = json.load(file)
    for name in sys.argv[2:] or cavities:
        coarse, fine = (frequencies(cavities[name]["study"], order) for order in (4, 5))
        change = np.abs(coarse / fine - 1).max()
        print(name, fine, f"orders 4 and 5 differ by {change:.0e}", flush=True)
        assert change < 1e-6
        cavities[name]["gigahertz"] = [float(f"{value:.9g}") for value in fine]
        with open(sys.argv[1], "w") as file:
            json.dump(cavities, file)
