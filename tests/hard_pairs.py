"""Pairs of sections that defeat simple methods: touching, overlapping, thin, tiny, on the axis."""

import coaxind as ci

box, polygon = ci.Section.rectangle, ci.Section.polygon

HARD_PAIRS = {
    "stacked Brooks coils": (box(1, 2, 0, 1), box(1, 2, 1, 2)),
    "one shared corner": (box(1, 1.05, 0, 0.05), box(1.05, 1.1, 0.05, 0.1)),
    "a micron apart": (box(1, 1.05, 0, 0.05), box(1.050001, 1.1, 0.01, 0.06)),
    "overlapping": (box(1, 1.2, 0, 0.2), polygon([(1.1, 0.1), (1.35, 0.05), (1.3, 0.3)])),
    "one inside the other": (box(1, 1.4, 0, 0.4), box(1.1, 1.12, 0.2, 0.23)),
    "cone on a rod": (box(0, 0.05, 0, 0.1), polygon([(0, 0.1), (0.05, 0.1), (0, 0.2)])),
    "disc under a spiral": (box(0, 0.065, 0, 0.0003), box(0.01, 0.06, 0.001, 0.00107)),
    "long thin solenoids": (box(0.05, 0.0501, 0, 1), box(0.0502, 0.0503, 0.3, 0.9)),
    "leaning walls": (
        polygon([(3, 0), (3.002, 0), (3.052, 1), (3.05, 1)]),
        polygon([(3.003, 0), (3.005, 0), (3.055, 1), (3.053, 1)]),
    ),
    "thin cones that meet": (
        polygon([(1, 0), (2, 1), (2, 1.003), (1, 0.003)]),
        polygon([(2, 1), (2.5, 0), (2.5, 0.01), (2, 1.003)]),
    ),
    "block in an angle": (
        polygon([(1, 0), (1.4, 0), (1.4, 0.1), (1.1, 0.1), (1.1, 0.5), (1, 0.5)]),
        box(1.1, 1.2, 0.1, 0.2),
    ),
    "rod in a channel": (
        polygon(box(0.3, 0.36, 0, 0.06).outline, [box(0.31, 0.35, 0.01, 0.05).outline]),
        polygon([(0.32, 0.02), (0.34, 0.015), (0.345, 0.035), (0.33, 0.045), (0.315, 0.035)]),
    ),
    "fine wire by a coil": (box(0.5, 0.8, -0.3, 0.3), box(0.80005, 0.80015, 0.1, 0.1001)),
    "fine wires, large ring": (box(8, 8.001, 5, 5.001), box(8.001, 8.002, 5.0005, 5.0015)),
    "small coil in a large": (box(0.001, 0.002, 0, 0.001), box(5, 5.6, -0.4, 0.4)),
    "micro coils": (box(5e-5, 6e-5, 0, 2e-6), box(6.2e-5, 7.2e-5, 0, 2e-6)),
    "sliver on a square": (polygon([(1, 0.1), (1.1, 0.1), (1.1, 0.10001)]), box(1, 1.1, 0, 0.1)),
}
