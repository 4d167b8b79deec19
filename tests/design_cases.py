"""Models for scans, in a module that other processes can import, and their closed forms."""

import os

import numpy as np
from scipy.special import ellipe, ellipk

import coaxind as ci

MU0 = 4e-7 * np.pi


def loops(gap, radius=0.1, turns=1):
    first = ci.Conductor("A", ci.Section.circle(radius, 0, 1e-5), turns)
    return ci.Model([first, ci.Conductor("B", ci.Section.circle(0.1, gap, 1e-5))])


def mutual(model):
    return model.inductance(1e-8)["A", "B"]


def mutual_and_process(model):
    return {"M [H]": model.inductance(1e-3)["A", "B"], "Process": os.getpid()}


def maxwell(gap, radius=0.1):
    m = 4 * radius * 0.1 / ((radius + 0.1) ** 2 + np.square(gap))
    return MU0 * np.sqrt(radius * 0.1 / m) * ((2 - m) * ellipk(m) - 2 * ellipe(m))
