"""Each body's cells as a binary tree, so that a distant cluster of them can count as one.

A *node* of the tree is a cell, a cluster of one body's cells, or a half that a cell was cut into.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..constants import Array
from ..geometry.cells import Cells
from ..geometry.clusters import Clusters, moments_of, polynomials
from ..geometry.rules import chebyshev
from ..geometry.runs import batches
from .bounds import directions_of


@dataclass(frozen=True)
class Tree:
    """Nodes are numbered: the cells, then the clusters, then the halves."""

    nodes: Cells  # a cluster is its box
    directions: Array  # of each node, see `directions_of`
    leaves: Array  # how many cells a node holds; more than 1 marks a cluster
    children: Array  # (nodes, 2), or −1
    roots: Array  # the top node of each body
    first_cluster: int
    moments: Array  # (clusters, order, order), of each cluster's current over its box

    @property
    def order(self) -> int:
        """The most points that a rule may have in one direction."""
        return int(self.moments.shape[1])

    def with_children(self, wanted: Array) -> Tree:
        """The tree in which all `wanted` nodes have children. This one is left as it is."""
        cut = np.unique(wanted[self.children[wanted, 0] < 0])
        if not len(cut):
            return self
        children = np.concatenate([self.children, np.full((2 * len(cut), 2), -1)])
        children[cut] = len(self.nodes) + np.arange(2 * len(cut)).reshape(2, -1).T
        halves = self.nodes[cut].halves()
        return replace(
            self,
            nodes=Cells.joined([self.nodes, halves]),
            directions=np.concatenate([self.directions, directions_of(halves, self.order)], axis=2),
            leaves=np.append(self.leaves, np.ones(len(halves), int)),
            children=children,
        )


def tree_of(cells: Cells, owner: Array, tolerance: float) -> Tree:
    """owner: the body of each cell, ascending."""
    order, count = 2 * max(3, math.ceil(1 - 0.7 * math.log10(tolerance))), len(cells)
    leaves, children = np.ones(count, int), np.full((count, 2), -1)
    if owner[-1] + 1 == count:
        directions, none = directions_of(cells, order), np.zeros((0, order, order))
        return Tree(cells, directions, leaves, children, owner, count, none)

    clusters = Clusters(cells, 1, family=owner)
    many = clusters.count > 1
    node = np.where(many, count + np.cumsum(many) - 1, clusters.sequence[clusters.start])
    half = clusters.half[many]
    nodes = Cells.joined([cells, Cells.of(clusters.centre[many], half.real, 1j * half.imag)])
    leaves = np.append(leaves, clusters.count[many])
    tree = Tree(
        nodes,
        directions_of(nodes, order, leaves > 1),
        leaves,
        np.concatenate([children, node[clusters.child[many, None] + [0, 1]]]),
        node[: owner[-1] + 1],
        count,
        np.zeros((len(half), order, order)),
    )
    for level in range(clusters.level[-1])[::-1]:
        for parents in batches(node[many & (clusters.level == level)], 512):
            nodes.weight[parents] = nodes.weight[tree.children[parents]].sum(axis=1)
            _gather_moments(tree, parents)
    return tree


def _gather_moments(tree: Tree, parents: Array) -> None:
    """Fill in the moments of `parents` from their children, whose own are known."""
    nodes, order = tree.nodes, tree.order
    x, to_weights = chebyshev(order)
    child, parent = tree.children[parents].ravel(), np.repeat(parents, 2)
    shift = (nodes.centre[child] - nodes.centre[parent])[:, None]
    half = (nodes.u[parent] + nodes.v[parent])[:, None]
    moments = np.empty((len(child), order, order))
    if (k := tree.leaves[child] == 1).any():
        points, weights = nodes[child[k]].mean_rule(order)
        moments[k] = moments_of(points + shift[k], weights, half[k], order, order)
    if (k := ~k).any():
        points = (nodes.u[child[k]] + nodes.v[child[k]])[:, None] * x + shift[k]
        grid = to_weights @ tree.moments[child[k] - tree.first_cluster] @ to_weights.T
        in_r = polynomials(points.real / half[k].real, order).transpose(1, 0, 2)
        in_z = polynomials(points.imag / half[k].imag, order).transpose(1, 2, 0)
        moments[k] = in_r @ grid @ in_z
    moments *= (nodes.weight[child] / nodes.weight[parent])[:, None, None]
    tree.moments[parents - tree.first_cluster] = moments[::2] + moments[1::2]
