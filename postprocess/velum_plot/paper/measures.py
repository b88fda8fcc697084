"""Exact curves, and how far a level set is from one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from ..box import Array

Points = NDArray[np.complex128]

STENCIL = np.arange(-2, 4)
LAGRANGE = np.linalg.inv(np.vander(STENCIL, increasing=True))


@dataclass(frozen=True, eq=False)
class Curve:
    """x + iy = sum of c exp(iks), anticlockwise, and the stretch at each s."""

    modes: dict[int, float]
    stretch: Callable[["Curve", Array], Array]

    def __call__(self, s: Array, derivative: int = 0) -> Points:
        terms = [c * (1j * k) ** derivative * np.exp(1j * k * s) for k, c in self.modes.items()]
        return np.asarray(np.sum(terms, axis=0))

    def inward(self, s: Array) -> Points:
        return np.asarray(1j * self(s, 1) / np.abs(self(s, 1)))

    def distance(self, points: Points) -> Array:
        """Positive inside. Newton's method refines the nearest of many samples."""
        samples = parameters(512)
        on_curve = self(samples)
        s = np.array([samples[np.abs(row[:, None] - on_curve).argmin(axis=1)] for row in points])
        for _ in range(5):
            gap, tangent = self(s) - points, self(s, 1)
            slope = dot(tangent, tangent) + dot(gap, self(s, 2))
            s -= (dot(gap, tangent) / np.maximum(slope, 1e-9)).clip(-samples[1], samples[1])
        gap = points - self(s)
        return np.asarray(np.abs(gap) * np.sign(dot(gap, self.inward(s))))


@dataclass(frozen=True, eq=False)
class LevelSet:
    """phi and, after LGPR, the cost function f: the stretch, extended."""

    x: Array
    y: Array
    phi: Array
    cost: Array | None = None

    @property
    def spacing(self) -> float:
        return float(self.x[1] - self.x[0])

    def at(self, values: Array, points: Points, dx: int = 0, dy: int = 0) -> Array:
        """A derivative of the polynomial through the 6 x 6 cells round each point."""
        (i, along_x), (j, along_y) = (
            _weights((where - centres[0]) / self.spacing, order)
            for where, centres, order in ((points.real, self.x, dx), (points.imag, self.y, dy))
        )
        patches = values[j[:, :, None], i[:, None, :]]
        total = np.einsum("pj,pji,pi->p", along_y, patches, along_x)
        return np.asarray(total / self.spacing ** (dx + dy))

    def gradient(self, values: Array, points: Points, dx: int = 0, dy: int = 0) -> Points:
        along_x, along_y = self.at(values, points, dx + 1, dy), self.at(values, points, dx, dy + 1)
        return np.asarray(along_x + 1j * along_y)


def _weights(place: Array, order: int) -> tuple[NDArray[np.int64], Array]:
    below = np.floor(place).astype(np.int64)
    weights = polynomial.polyval(place - below, polynomial.polyder(LAGRANGE, order))
    return np.asarray(below[:, None] + STENCIL), np.asarray(weights, dtype=np.float64).T


def parameters(count: int) -> Array:
    return np.linspace(0, 2 * np.pi, count, endpoint=False)


def dot(a: Points, b: Points) -> Array:
    return np.asarray((a * b.conj()).real)


def errors(level_set: LevelSet, curve: Curve) -> dict[str, float]:
    """The spacing, and the largest errors on the exact curve: of the interface's place (L), of the
    gradient (G) and of the stretch (S); after LGPR also of the derivatives along the curve of the
    cost function (f) and of the stretch (S')."""
    s = parameters(2000)
    points, normal, stretch = curve(s), curve.inward(s), curve.stretch(curve, s)
    gradient = level_set.gradient(level_set.phi, points)
    gaps = {
        "L": level_set.at(level_set.phi, points) / np.abs(gradient),
        "G": np.abs(gradient - stretch * normal),
        "S": np.abs(gradient) - stretch,
    }
    if level_set.cost is not None:
        tangent, ds = -1j * normal, 1e-5
        rise = curve.stretch(curve, s + ds) - curve.stretch(curve, s - ds)
        exact = rise / (2 * ds * np.abs(curve(s, 1)))
        turning = tangent.real * level_set.gradient(level_set.phi, points, dx=1)
        turning += tangent.imag * level_set.gradient(level_set.phi, points, dy=1)
        gaps["f"] = dot(level_set.gradient(level_set.cost, points), tangent) - exact
        gaps["S'"] = dot(turning, gradient) / np.abs(gradient) - exact
    return {"h": level_set.spacing, **{k: float(np.abs(gap).max()) for k, gap in gaps.items()}}


def hookean_force(level_set: LevelSet, stiffness: float) -> Points:
    """The paper's force, cell by cell: (kappa T n + grad_s T) |grad phi| delta(phi)."""
    h, phi = level_set.spacing, level_set.phi

    def grad(values: Array) -> Points:
        along_y, along_x = np.gradient(values, h)
        return np.asarray(along_x + 1j * along_y)

    stretch = np.abs(grad(phi))
    normal = grad(phi) / np.where(stretch > 0, stretch, 1)
    curvature = -grad(normal.real).real - grad(normal.imag).imag
    tension = stiffness * (stretch - 1)
    along = grad(tension) - dot(grad(tension), normal) * normal
    delta = (np.abs(phi) < 3 * h) * (1 + np.cos(np.pi * phi / (3 * h))) / (6 * h)
    return np.asarray((curvature * tension * normal + along) * stretch * delta)
