"""Writes the air inside seeded machined cavities as STEP files, in mm, and prints their volumes as JSON.

    python3 machined_parts.py FOLDER FIRST_SEED COUNT [--mesh]

With --mesh, each part also gets a quadratic mesh by Gmsh. It needs Debian's python3-gmsh and python3-numpy.
"""

import json
import math
import random
import sys

import gmsh

occ = gmsh.model.occ


class Part:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.width = self.between(25, 45)
        self.depth = self.between(0.7, 1) * self.width
        self.height = self.between(0.45, 0.9) * self.width
        self.size = self.width
        self.features = []

    def between(self, low, high):
        return self.random.uniform(low, high)

    def chance(self, probability):
        return self.random.random() < probability

    def radius(self, most):
        """Evenly in the logarithm from 1/300 to 1/10 of the part, and no more than there is room for."""
        low = self.size / 300
        return math.exp(self.between(math.log(low), math.log(max(low, min(most, self.size / 10)))))

    def edges(self, solid=None):
        occ.synchronize()
        faces = gmsh.model.getBoundary([(3, solid or self.air)], False, False)
        return sorted({tag for _, tag in gmsh.model.getBoundary(faces, False, False)})

    def edges_where(self, holds, among=None):
        def samples(edge):
            (low,), (high,) = gmsh.model.getParametrizationBounds(1, edge)
            return [gmsh.model.getValue(1, edge, [low + (high - low) * share]) for share in (0.1, 0.45, 0.9)]

        return [edge for edge in self.edges(among) if all(holds(*point) for point in samples(edge))]

    def blend(self, name, solid, holds, most):
        """Rounds the edges on which `holds` is true, where the kernel can."""
        edges = self.edges_where(holds, solid)
        radius = self.radius(most)
        before = occ.getMass(3, solid)
        try:
            ((_, rounded),) = occ.fillet([solid], edges, [radius], False)
        except Exception:
            return solid
        if abs(occ.getMass(3, rounded) - before) > 0.5 * radius**2 * sum(occ.getMass(1, edge) for edge in edges):
            occ.remove([(3, rounded)], True)
            return solid
        occ.remove([(3, solid)], True)
        self.features.append(f"{name} {radius:.3g}")
        return rounded

    def round_air(self, name, holds, most):
        self.air = self.blend(name, self.air, holds, most)

    def cut(self, tool):
        ((_, self.air),), _ = occ.cut([(3, self.air)], [(3, tool)])

    def fuse(self, tool):
        ((_, self.air),), _ = occ.fuse([(3, self.air)], [(3, tool)])

    def pocket(self, x):
        width, depth, height = self.width, self.depth, self.height
        if self.is_round:
            solid = occ.addCylinder(x, 0, 0, 0, 0, height, depth / 2)
        else:
            solid = occ.addBox(x - width / 2, -depth / 2, 0, width, depth, height)
            if self.chance(0.25):
                return self.blend("all corners", solid, lambda *_: True, depth / 10)
            solid = self.blend("corners", solid, lambda _x, _y, z: 1e-6 < z < height - 1e-6, depth / 10)
        return self.blend("floor", solid, lambda _x, _y, z: abs(z) < 1e-6, 0.03 * depth) if self.chance(0.8) else solid

    def post(self, x, y):
        radius = self.between(0.07, 0.15) * self.depth
        top = self.between(0.55, 0.88) * self.height
        tip = radius * (self.between(0.75, 0.95) if self.chance(0.2) else 1)
        self.cut(
            occ.addCylinder(x, y, 0, 0, 0, top, radius) if tip == radius else occ.addCone(x, y, 0, 0, 0, top, radius, tip)
        )

        def ring(r, level):
            return lambda px, py, z: abs(z - level) < 1e-6 and abs(math.hypot(px - x, py - y) - r) < 1e-6

        bore = self.between(0.5, 0.75) * tip if self.chance(0.45) else 0
        if bore:
            bottom = self.between(0.4, 0.7) * top
            self.fuse(occ.addCylinder(x, y, bottom, 0, 0, top - bottom, bore))
            if self.chance(0.6):
                self.round_air("bore", ring(bore, top), 0.3 * (tip - bore))
        if self.chance(0.85):
            self.round_air("post top", ring(tip, top), 0.4 * (tip - bore))
        if self.chance(0.7):
            self.round_air("post foot", ring(radius, 0), 0.4 * radius)
        if self.chance(0.7):
            screw = self.between(0.4, 0.75) * (bore or tip)
            end = top - self.between(0, 0.2) * top if bore else top + self.between(0.1, 0.7) * (self.height - top)
            self.cut(occ.addCylinder(x, y, end, 0, 0, self.height, screw))
            self.features.append("screw")
            if self.chance(0.6):
                self.round_air("screw tip", ring(screw, end), 0.5 * screw)

    def hole(self):
        """A connector's bore through the side wall, perhaps with its pin."""
        radius = self.between(0.04, 0.09) * self.depth
        x, z = self.between(-0.15, 0.15) * self.depth, self.between(0.35, 0.65) * self.height
        start, end = -0.33 * self.depth, -self.between(0.62, 0.75) * self.depth
        self.fuse(occ.addCylinder(x, start, z, 0, end - start, 0, radius))
        self.features.append("hole")
        if self.chance(0.6):

            def is_mouth(px, y, pz):
                is_on_wall = abs((math.hypot(px, y) if self.is_round else -y) - self.depth / 2) < 1e-4
                return is_on_wall and abs(math.hypot(px - x, pz - z) - radius) < 1e-4

            self.round_air("mouth", is_mouth, 0.4 * radius)
        if self.chance(0.5):
            self.cut(occ.addCylinder(x, end, z, 0, -end - self.between(0.3, 0.45) * self.depth, 0, 0.3 * radius))
            self.features.append("pin")

    def build(self):
        self.is_round = self.chance(0.3)
        length = self.depth if self.is_round else self.width
        centres = [0]
        if self.chance(0.3):
            centres.append(length + math.exp(self.between(math.log(0.2), math.log(3))))
        self.size = length + centres[-1]
        self.air = self.pocket(0)
        for x in centres[1:]:
            window, sill = self.between(0.25, 0.45) * self.depth, self.between(0.25, 0.5) * self.height
            tool = occ.addBox(0.3 * x, -window / 2, sill, 0.4 * x, window, self.between(0.2, 0.35) * self.height)
            self.fuse(self.blend("window", tool, lambda px, *_: 0.3 * x + 1e-6 < px < 0.7 * x - 1e-6, 0.08 * self.height))
            self.fuse(self.pocket(x))
        for x in centres:
            if self.chance(0.9):
                self.post(x + self.between(-0.06, 0.06) * self.depth, self.between(0, 0.08) * self.depth)
        if self.chance(0.6):
            self.hole()
        occ.remove([solid for solid in occ.getEntities(3) if solid[1] != self.air], True)
        axis = [self.random.gauss(0, 1) for _ in range(3)]
        occ.rotate([(3, self.air)], 0, 0, 0, *axis, self.between(0, math.pi))
        occ.translate([(3, self.air)], *(self.between(-50, 50) for _ in range(3)))
        occ.synchronize()


def straighten_tangled_cells():
    """Gmsh's own optimiser gives up on some cells at small fillets. Their edges are drawn towards their chords."""
    mesh = gmsh.model.mesh
    cells = mesh.getElementsByType(11)[1].reshape(-1, 10)
    lattice = [x / 3 for i in range(4) for j in range(4 - i) for k in range(4 - i - j) for x in (i, j, k)]
    edges = [(0, 1), (1, 2), (0, 2), (0, 3), (2, 3), (1, 3)]
    for _ in range(30):
        jacobians = mesh.getJacobians(11, lattice)[1].reshape(len(cells), -1)
        tangled = cells[jacobians.min(axis=1) < 0.1 * jacobians.max(axis=1)]
        ends = {cell[4 + i]: cell[[a, b]] for cell in tangled for i, (a, b) in enumerate(edges)}
        if not ends:
            return
        for node, (a, b) in ends.items():
            here, first, second = (mesh.getNode(int(each))[0] for each in (node, a, b))
            mesh.setNode(int(node), 0.6 * here + 0.2 * (first + second), [])


def write_mesh(part, path):
    for name, value in [("MeshSizeMax", part.depth / 7), ("MeshSizeFromCurvature", 9), ("ElementOrder", 2)]:
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.model.addPhysicalGroup(3, [part.air])
    gmsh.model.mesh.generate(3)
    straighten_tangled_cells()
    gmsh.write(path)


def main(folder, first, count, *flags):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    parts = []
    for seed in range(int(first), int(first) + int(count)):
        gmsh.clear()
        part = Part(seed)
        part.build()
        gmsh.write(f"{folder}/part-{seed}.step")
        parts.append({"seed": seed, "volume": occ.getMass(3, part.air), "features": part.features})
        if "--mesh" in flags:
            write_mesh(part, f"{folder}/part-{seed}.msh")
    with open(f"{folder}/parts.json", "w") as listing:
        json.dump(parts, listing)


main(*sys.argv[1:])
