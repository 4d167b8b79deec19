"""An independent solver for any model: NGSolve's finite elements, with the air meshed.

The unknown is u = A/r, which is smooth on the axis. Only the plain data of a model is read; none
of the product's numerics is used, except for a `BHCurve`'s own interpolation.

    peer = Peer(model, order=5, frequency=1e4)
    peer.inductance(), peer.steady([2, 0]).forces(), peer.alternating(1e4, ["Coil"]).impedance

Bodies may touch but not overlap, and a sheet needs a thickness.
"""

import math
from functools import cached_property

import ngsolve as ng
import numpy as np
import shapely
from netgen import occ
from ngsolve.comp import IntegrationRuleSpace

from coaxind import Core

MU0 = 4e-7 * math.pi
R = ng.x


class Peer:
    """order: of the elements. levels, ratio: of the grading to the corners of the bodies.
    size: of the elements on a section, as a part of its longest side. far: the radius of the air,
    in sizes of the model. frequency [Hz]: the highest. skin: the first layer, in skin depths.
    grading: how fast the elements may grow, 0 to 1. sphere: {name: (z, radius)} of bodies to be
    taken as true spheres.
    """

    def __init__(
        self, model, order=5, *, levels=4, ratio=0.25, size=0.5, far=20, frequency=0.0, skin=1.0,
        grading=0.5, sphere=None,
    ):  # fmt: skip
        self.model, self.order, self.spheres = model, order, sphere or {}
        self.pieces = [(body, section) for body in model.bodies for section in body.sections]
        boxes = np.array([section.bounds for _, section in self.pieces])
        low, high = boxes[:, 2].min(), boxes[:, 3].max()
        self.middle, self.unit = (low + high) / 2, math.hypot(boxes[:, 1].max(), (high - low) / 2)
        self.far, self._system, self._inverse = far, None, None
        self.mesh = self._meshed(levels, ratio, size, frequency, skin, grading)
        self.dx = [self._measure(f"piece{n}") for n in range(len(self.pieces))]
        self.areas = self._by_piece(ng.CF(1))

    # Lengths are in `unit`, since the geometry kernel's tolerance is absolute.

    def _meshed(self, levels, ratio, size, frequency, skin, grading):
        faces, layers = [], []
        for n, (body, section) in enumerate(self.pieces):
            face = self._face(body, section)
            r0, r1, z0, z1 = section.bounds
            longest = max(r1 - r0, z1 - z0)
            face.faces.name, face.faces.maxh = f"piece{n}", size * longest / self.unit
            faces.append(face)
            depth = 0
            if frequency and (conductivity := _conductivity(body)):
                permeability = MU0 * _initial_permeability(body)
                wanted = skin / math.sqrt(math.pi * frequency * conductivity * permeability)
                first = min(size * longest, 4 * section.area / section.to_shapely().length)
                depth = max(0, math.ceil(math.log(wanted / first) / math.log(ratio)))
            layers.append(depth)
        air = occ.WorkPlane().Circle(0, 0, self.far).Face()
        air.edges.name = "far"
        air *= occ.WorkPlane().MoveTo(0, -2 * self.far).Rectangle(*[4 * self.far] * 2).Face()
        most = max(levels, *layers)
        for face, depth, (body, section) in zip(faces, layers, self.pieces, strict=True):
            for edge in face.edges:
                if depth and edge.center[0] > 1e-9:
                    edge.hpref = (depth + 0.01) / most
            if levels and not hasattr(section, "radius") and body.name not in self.spheres:
                for vertex in face.vertices:
                    if vertex.p[0] > 1e-9:
                        vertex.hpref = (max(levels, depth) + 0.01) / most
                        vertex.maxh = 2 * size * self._clearance(vertex.p[0], vertex.p[1])
        air -= occ.Glue(faces)
        air.faces.name = "air"
        geometry = occ.OCCGeometry(occ.Glue([air, *faces]), dim=2)
        mesh = ng.Mesh(geometry.GenerateMesh(maxh=self.far / 2, grading=grading, curvaturesafety=1))
        if most:
            mesh.RefineHP(most, ratio)
        mesh.Curve(self.order)
        return mesh

    def _clearance(self, r, z):
        """From a corner to the nearest edge that does not end there."""
        corner = shapely.Point(r * self.unit, z * self.unit + self.middle)
        distances = shapely.distance(corner, self._edges) / self.unit
        return distances[distances > 1e-9].min(initial=1)

    @cached_property
    def _edges(self):
        shapes = [section.to_shapely() for _, section in self.pieces]
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapes)]
        ends = [np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]
        return shapely.linestrings(np.concatenate([np.empty((0, 2, 2)), *ends]))

    def _face(self, body, section):
        def disc(r, z, radius):
            centre = r / self.unit, (z - self.middle) / self.unit
            return occ.WorkPlane().Circle(*centre, radius / self.unit).Face()

        def polygon(points):
            points = (np.array(points) - [0, self.middle]) / self.unit
            plane = occ.WorkPlane().MoveTo(*points[0])
            for point in points[1:]:
                plane.LineTo(*point)
            return plane.Close().Face()

        if body.name in self.spheres:
            return disc(0, *self.spheres[body.name]) * polygon(
                np.array([(0, -3), (3, -3), (3, 3), (0, 3)]) * self.unit + [0, self.middle]
            )
        if hasattr(section, "radius"):
            face = disc(section.r, section.z, section.radius)
            return face - disc(section.r, section.z, section.bore) if section.bore else face
        if hasattr(section, "thickness"):
            start, end = complex(*section.start), complex(*section.end)
            side = 0.5j * section.thickness * (end - start) / section.length
            corners = start - side, end - side, end + side, start + side
            return polygon([(each.real, each.imag) for each in corners])
        face = polygon(section.outline)
        for hole in section.holes:
            face -= polygon(hole)
        return face

    def _measure(self, names):
        return ng.dx(definedon=self.mesh.Materials(names), bonus_intorder=3)

    def _piecewise(self, values, air=0.0):
        named = {f"piece{n}": value for n, value in enumerate(values)}
        return ng.CF([named.get(name, air) for name in self.mesh.GetMaterials()])

    def _by_piece(self, function):
        """∫ dr dz [m²] over each section."""
        parts = ng.Integrate(function, self.mesh, order=2 * self.order + 4, region_wise=True)
        named = {}
        for name, value in zip(self.mesh.GetMaterials(), parts, strict=True):
            named[name] = named.get(name, 0) + value
        return np.array([named[f"piece{n}"] for n in range(len(self.pieces))]) * self.unit**2

    def _by_body(self, values):
        owners = [body.name for body, _ in self.pieces]
        return {b.name: values[np.equal(owners, b.name)].sum() for b in self.model.bodies}

    # With Φ = 2π·unit·r²·u in the scaled r, B is `_curl`/unit and the energy has a factor of unit.

    def _stiffness(self, u, v, linear_only=False):
        reluctivity = [
            0 if linear_only and _saturates(body) else 1 / _initial_permeability(body)
            for body, _ in self.pieces
        ]
        scale = 2 * math.pi * self.unit / MU0
        inside = self._piecewise(reluctivity, 1.0) * R * _curl(u) * _curl(v)
        dipole = R**3 * u * v / self.far  # a dipole's field passes the outer circle undisturbed
        return scale * inside * ng.dx(bonus_intorder=3) + scale * dipole * ng.ds("far")

    def _flux(self, u):
        return 2 * math.pi * self.unit * R * R * u

    @cached_property
    def _turn_density(self):
        """Turns per m² of each section."""
        turns = [n for each in self.model.conductors for n in each.section_turns]
        return np.pad(turns, (0, len(self.pieces) - len(turns))) / self.areas

    def _load(self, space, v, body):
        form = ng.LinearForm(space)
        for n, (owner, _) in enumerate(self.pieces):
            if owner is body:
                form += self._turn_density[n] * self.unit**2 * self._flux(v) * self.dx[n]
        return form.Assemble().vec.FV().NumPy().copy()

    @cached_property
    def _static(self):
        space = ng.H1(self.mesh, order=self.order)
        loads = [self._load(space, space.TestFunction(), each) for each in self.model.conductors]
        magnets = ng.LinearForm(space)
        for n, (body, _) in enumerate(self.pieces):
            if any(getattr(body, "remanence", ())):
                scale = 2 * math.pi * self.unit**2 / (MU0 * body.permeability)
                curl = _curl(space.TestFunction())
                magnets += scale * R * ng.CF(body.remanence) * curl * self.dx[n]
        loads = np.reshape(loads, (-1, space.ndof))
        return space, loads, magnets.Assemble().vec.FV().NumPy().copy()

    def inductance(self, currents=None):
        """L [H] of the conductors, with uniform currents: incremental at `currents`."""
        loads = self._static[1]
        _, solve = self._settled(np.zeros(len(loads)) if currents is None else currents)
        return loads @ np.array([solve(load) for load in loads]).T

    def steady(self, currents):
        """The `Solution` for direct currents [A], one for each conductor. It has `flux_linkage`."""
        u, _ = self._settled(currents)
        amperes = dict(zip(self.model.names, currents, strict=True))
        density = self._turn_density * [amperes.get(body.name, 0) for body, _ in self.pieces]
        found = Solution(self, u, self._piecewise(density), 1.0)
        found.flux_linkage = self._static[1] @ u.vec.FV().NumPy()
        return found

    def _settled(self, currents):
        """Newton's method. Gives u, and the solver of the tangent there."""
        space, loads, magnets = self._static
        (u, v), found = space.TnT(), ng.GridFunction(space)
        wanted, values = np.asarray(currents, float) @ loads + magnets, found.vec.FV().NumPy()
        form = ng.BilinearForm(self._stiffness(u, v, linear_only=True), symmetric=True)
        iron = [n for n, (body, _) in enumerate(self.pieces) if _saturates(body)]
        if not iron:
            solve = _solver(form.Assemble().mat)
            values[:] = solve(wanted)
            return found, solve

        rules = IntegrationRuleSpace(self.mesh, order=self.order + 2)
        size, secant, bend = (ng.GridFunction(rules) for _ in range(3))
        size.Interpolate(self._piecewise(range(len(self.pieces)), -1))
        piece = np.rint(size.vec.FV().NumPy())
        dx = ng.dx("|".join(f"piece{n}" for n in iron), intrules=rules.GetIntegrationRules())
        b, weight = _curl(found) / self.unit, 2 * math.pi * self.unit * R
        form += weight * secant * _curl(u) * _curl(v) * dx
        tangent = ng.BilinearForm(self._stiffness(u, v, linear_only=True), symmetric=True)
        tangent += weight * secant * _curl(u) * _curl(v) * dx
        tangent += weight * bend * (b * _curl(u)) * (b * _curl(v)) * dx
        product = found.vec.CreateVector()

        def residual():
            size.Interpolate(ng.Norm(b))
            for n in iron:
                tesla = np.maximum(size.vec.FV().NumPy()[piece == n], 1e-7)
                strength, slope = self.pieces[n][0].permeability.field_strength(tesla)
                secant.vec.FV().NumPy()[piece == n] = strength / tesla
                bend.vec.FV().NumPy()[piece == n] = (slope - strength / tesla) / tesla**2
            form.Apply(found.vec, product)
            return wanted - product.FV().NumPy()

        left = residual()
        for _ in range(100):
            solve = _solver(tangent.Assemble().mat)
            step, start, length = solve(left), values.copy(), 1.0
            gain = step @ left
            if gain <= 1e-17 * abs(wanted @ values):
                return found, solve
            while True:  # the energy is convex: do not go far past its least along the step
                values[:] = start + length * step
                left = residual()
                if step @ left > -0.5 * gain or length < 1e-6:
                    break
                length /= 2
        raise RuntimeError("The peer's Newton iteration did not settle.")

    @cached_property
    def _dynamic(self):
        """Each part of a solid that has terminals gets one more unknown: its voltage over jω."""
        grouped = {member for group in self.model.groups for member in group.members}
        parts = []  # (conductor, turns, its pieces)
        for body in self.model.conductors:
            own = [n for n, (owner, _) in enumerate(self.pieces) if owner is body]
            whole = body.turns in (1, -1)
            shorted = body.closed and body.name not in grouped and (whole or len(own) == 1)
            if body.solid and not shorted and min(s.bounds[0] for s in body.sections) > 0:
                each = zip(body.section_turns, own, strict=True)
                parts += [(body, body.turns, own)] if whole else [(body, t, [n]) for t, n in each]
        regions = ["|".join(f"piece{n}" for n in own) for _, _, own in parts]
        numbers = [ng.NumberSpace(self.mesh, definedon=name, complex=True) for name in regions]
        space = ng.FESpace([ng.H1(self.mesh, order=self.order, complex=True), *numbers])
        (u, *w), (v, *x) = space.TrialFunction(), space.TestFunction()
        part_of = {n: index for index, (_, _, own) in enumerate(parts) for n in own}
        mass = ng.BilinearForm(space, symmetric=True, check_unused=False)
        mass += 1e-200 * u * v * ng.dx  # so that both matrices have the same pattern
        for n, (body, _) in enumerate(self.pieces):
            if conductivity := _conductivity(body):
                trial, test = self._flux(u), self._flux(v)
                if n in part_of:
                    trial, test = trial - w[part_of[n]], test - x[part_of[n]]
                mass += conductivity * self.unit / (2 * math.pi * R) * trial * test * self.dx[n]
        stiffness = ng.BilinearForm(space, symmetric=True, check_unused=False)
        stiffness += self._stiffness(u, v)
        loads = {b.name: self._load(space, v, b) for b in self.model.conductors if not b.solid}
        for index, (body, turns, _) in enumerate(parts):
            loads.setdefault(body.name, np.zeros(space.ndof, complex))[index - len(parts)] = turns
        return space, stiffness.Assemble().mat, mass.Assemble().mat, loads, part_of

    def alternating(self, frequency, ports, currents=None):
        """The `Solution` at `frequency` > 0 [Hz] for peak `currents` in `ports`, by default 1 A in
        the first. All else is closed. It has `impedance`, (ports, ports). Cores do not saturate.
        """
        space, _, _, loads, part_of = self._dynamic
        s, names, count = 2j * math.pi * frequency, list(loads), len(ports)
        fields, ohms, loops, whole, per_port = self._solved(frequency, ports)
        amperes = loops @ per_port @ (np.eye(count)[0] if currents is None else currents)

        found = ng.GridFunction(space)
        values = found.vec.FV().NumPy()
        values[:] = amperes @ fields
        u, voltages = found.components[0], values[space.components[0].ndof :]
        named, density = dict(zip(names, amperes, strict=True)), []
        for n, (body, _) in enumerate(self.pieces):
            own = ng.CF(complex(voltages[part_of[n]]) if n in part_of else 0j)
            eddy = s * _conductivity(body) * (own - self._flux(u)) / (2 * math.pi * R * self.unit)
            wound = complex(self._turn_density[n] * named.get(body.name, 0))
            density.append(eddy if _conductivity(body) else wound)
        solution = Solution(self, u, self._piecewise(density, 0j), 0.5)
        solution.impedance, solution.currents = whole[:count] @ per_port, named
        solution.winding_losses = {name: ohms[name] * abs(named[name]) ** 2 / 2 for name in names}
        return solution

    def impedance(self, frequencies, ports):
        """Z [Ω], (frequencies, ports, ports)."""
        solved = (self._solved(each, ports) for each in frequencies)
        return np.array([whole[: len(ports)] @ per_port for *_, whole, per_port in solved])

    def solver(self, frequency):
        """What gives the unknowns for a load at `frequency`, until the next call."""
        _, stiffness, mass, _, _ = self._dynamic
        if self._system is None:
            self._system = stiffness.CreateMatrix()
        self._system.AsVector().data = (
            stiffness.AsVector() + 2j * math.pi * frequency * mass.AsVector()
        )
        if self._inverse is None:
            self._inverse = self._system.Inverse(inverse="sparsecholesky")
        else:  # the order of elimination is kept
            self._inverse.Update()
        return _solver(self._system, self._inverse)

    def _solved(self, frequency, ports):
        loads, solve, count = self._dynamic[3], self.solver(frequency), len(ports)
        sources = np.array(list(loads.values()))
        fields = np.array([solve(load) for load in sources])
        ohms, loops = self._winding_ohms, _loops(self.model, list(loads), ports)
        henries = sources @ fields.T
        whole = (
            loops.T @ (2j * math.pi * frequency * henries + np.diag(list(ohms.values()))) @ loops
        )
        induced = -np.linalg.solve(whole[count:, count:], whole[count:, :count])
        return fields, ohms, loops, whole, np.vstack([np.eye(count), induced])

    @cached_property
    def _winding_ohms(self):
        return {name: self._winding_resistance(name) for name in self._dynamic[3]}

    def _winding_resistance(self, name):
        body = self.model[name]
        if body.solid or body.resistance is not None:
            return 0.0 if body.solid else body.resistance
        return body.resistivity / body.fill * sum(
            turns**2 * 2 * math.pi * section.centroid[0] / section.area
            for turns, section in zip(body.section_turns, body.sections, strict=True)
        )  # fmt: skip


class Solution:
    """One field. Under alternating current, losses and forces are means over a period."""

    def __init__(self, peer, u, density, mean):
        self._peer, self._u, self._density, self._mean = peer, u, density, mean
        self._b, self.winding_losses = _curl(u) / peer.unit, {}

    def field(self, r, z):
        """Br, Bz [T] and the flux [Wb] at flat lists of points."""
        peer = self._peer
        r, z = np.broadcast_arrays(np.atleast_1d(r), z)
        points = peer.mesh(r / peer.unit, (z - peer.middle) / peer.unit)
        return *self._b(points).T, peer._flux(self._u)(points)[:, 0]

    def losses(self):
        """W in each body, by name."""
        peer = self._peer
        squares = peer._by_piece(2 * math.pi * R * peer.unit * ng.Norm(self._density) ** 2)
        ohms = [1 / (_conductivity(body) or math.inf) for body, _ in peer.pieces]
        solids = peer._by_body(self._mean * squares * ohms)
        return {name: watts + self.winding_losses.get(name, 0) for name, watts in solids.items()}

    def forces(self):
        """N along +z on each body, by name. That on a core that touches another means nothing."""
        peer, b = self._peer, self._b
        volume = 2 * math.pi * R * peer.unit
        lorentz = -volume * _real(ng.Conj(self._density) * b[0])
        forces = peer._by_body(peer._by_piece(lorentz))
        stress = ng.CF((_real(b[0] * ng.Conj(b[1])), (ng.Norm(b[1]) ** 2 - ng.Norm(b[0]) ** 2) / 2))
        for core in peer.model.cores:
            shift, slope = self._virtual_shift(core)
            work = -volume * stress * slope / (MU0 * peer.unit) - shift * lorentz
            free = peer._piecewise([not isinstance(body, Core) for body, _ in peer.pieces], 1)
            total = ng.Integrate(free * work, peer.mesh, order=2 * peer.order + 6)
            forces[core.name] = total * peer.unit**2
        return {name: self._mean * float(newtons) for name, newtons in forces.items()}

    def _virtual_shift(self, core):
        """1 on `core` and 0 on other cores and far away, flat at both ends; and its gradient."""
        peer = self._peer
        space = ng.H1(peer.mesh, order=1, dirichlet="far")
        shift, free = ng.GridFunction(space), space.FreeDofs()
        for n, (body, _) in enumerate(peer.pieces):
            if isinstance(body, Core):
                own = space.GetDofs(peer.mesh.Materials(f"piece{n}"))
                free &= ~own
                if body is core:
                    shift.vec.FV().NumPy()[np.array(list(own))] = 1
        u, v = space.TnT()
        laplace = ng.BilinearForm(R * ng.grad(u) * ng.grad(v) * ng.dx).Assemble().mat
        shift.vec.data -= laplace.Inverse(free, "sparsecholesky") * (laplace * shift.vec).Evaluate()
        smooth = shift**3 * (10 - 15 * shift + 6 * shift * shift)
        return smooth, 30 * (shift * (1 - shift)) ** 2 * ng.grad(shift)


def _curl(u):
    slope = ng.grad(u)
    return ng.CF((-R * slope[1], 2 * u + R * slope[0]))


def _real(function):
    return function.real if function.is_complex else function


def _solver(matrix, inverse=None):
    inverse = matrix.Inverse(inverse="sparsecholesky") if inverse is None else inverse
    given, found = matrix.CreateColVector(), matrix.CreateColVector()

    def solve(load):
        given.FV().NumPy()[:] = load
        found.data = inverse * given
        return found.FV().NumPy().copy()

    return solve


def _saturates(body):
    return isinstance(body, Core) and body.saturates


def _initial_permeability(body):
    if _saturates(body):
        return 1 / (MU0 * float(body.permeability.field_strength(0.0)[1]))
    return getattr(body, "permeability", 1.0)


def _conductivity(body):
    if isinstance(body, Core):
        return 1 / body.resistivity if body.resistivity else 0.0
    return body.fill / body.resistivity if body.solid else 0.0


def _loops(model, names, ports):
    """The current in each of `names` for one ampere of each loop, the ports' first."""
    unit = dict(zip(names, np.eye(len(names)), strict=True))
    through, around = {}, []
    for group in model.groups:
        members = [s * unit.pop(name) for name, s in zip(group.members, group.signs, strict=True)]
        through[group.name] = members[0] if group.parallel else sum(members)
        around += [member - members[0] for member in members[1:] if group.parallel]
    through |= unit
    driven = [through.pop(port) for port in ports]
    return np.array([*driven, *through.values(), *around]).T
