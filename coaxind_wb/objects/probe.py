"""The probe object: a point at which the analysis and its studies give the field."""

from __future__ import annotations

from .base import HIDDEN, QT_TRANSLATE_NOOP, RESULT, DocumentObject, Property, Proxy

# fmt: off
_PROPERTIES = (
    Property("Length", "R", "Probe", QT_TRANSLATE_NOOP("App::Property",
        "Its distance from the axis"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "r")),
    Property("Distance", "Z", "Probe", QT_TRANSLATE_NOOP("App::Property",
        "Its height along the axis"),
        title=QT_TRANSLATE_NOOP("CoaxInd", "z")),
    Property("MagneticFluxDensity", "Br", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The outward field of the conductors' steady currents"), None, RESULT),
    Property("MagneticFluxDensity", "Bz", "Results", QT_TRANSLATE_NOOP("App::Property",
        "The axial field of the conductors' steady currents"), None, RESULT),
    Property("LinkHidden", "Annotation", "Results", "Its label in the 3D view", None,
        RESULT | HIDDEN),
)
# fmt: on


class Probe(Proxy):
    title = QT_TRANSLATE_NOOP("CoaxInd", "Probe")
    icon = "probe"
    properties = _PROPERTIES
    view_provider = "coaxind_wb.gui.view_providers:ProbeView"

    def execute(self, obj: DocumentObject) -> None:
        return None


def make_probe(analysis: DocumentObject) -> DocumentObject:
    probe = analysis.Document.addObject("App::FeaturePython", "Probe")
    Probe(probe)
    probe.Annotation = analysis.Document.addObject("App::AnnotationLabel", "ProbeLabel")
    analysis.addObject(probe)
    return probe
