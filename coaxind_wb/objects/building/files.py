"""Open a CAD file out of sight, for as long as it takes to read it."""

from __future__ import annotations

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import FreeCAD as App
import Part

from coaxind import CoaxindError
from coaxind.errors import quoted

from ...shapes.drawing import sections_of, without_mirror_images
from ...shapes.preparation import free_faces
from ..base import DocumentObject
from ..notes import warn
from ..preferences import PATH
from ..references import visible_bodies

DRAWING = ".dxf"
_DRAWING_OPTIONS = f"{PATH}/Drawings"
_LARGEST_DRAWING = 50_000_000  # bytes
_MOST_LINES = 20_000


@contextmanager
def opened(path: Path) -> Iterator[App.Document]:
    """A recomputed document of the file. Afterwards the user's documents are as they were."""
    if not path.is_file():
        raise CoaxindError(f'There is no file "{path}". Check the path.')
    before, active = App.listDocuments(), App.ActiveDocument
    try:
        yield _read(path)
    finally:
        for name in App.listDocuments().keys() - before.keys():
            App.closeDocument(name)
        if active:
            App.setActiveDocument(active.Name)


def contents(document: App.Document, path: Path) -> list[DocumentObject]:
    """The bodies of a file that has no analysis."""
    if path.suffix.lower() == DRAWING:
        return _sections(document, path)
    if path.suffix.lower() != ".fcstd":
        _part_sheets_from_solids(document)
    if bodies := visible_bodies(document):
        return bodies
    raise CoaxindError(f'"{path}" holds no visible solid. Give a file that does.')


def _read(path: Path) -> App.Document:
    suffix = path.suffix.lower()
    with path.open("rb") as file:
        if suffix == ".fcstd":
            kind = "FreeCAD document"
            sound = zipfile.is_zipfile(file) and zipfile.Path(file, "Document.xml").exists()
        elif suffix == DRAWING:
            kind, text = "DXF drawing in ASCII of at most 50 MB", file.read(_LARGEST_DRAWING)
            sound = b"ENTITIES" in text and b"EOF" in text[-100:] and b"\0" not in text[:100]
        else:
            kind, sound = "STEP file", b"ISO-10303" in file.read(4096)
    if not sound:
        raise CoaxindError(f'"{path}" is not a {kind}, or is damaged. Save it again.')
    # Only openDocument follows links to other files, but it would hand over the user's own
    # document if that is open.
    names = (each.FileName for each in App.listDocuments().values())
    in_use = any(name and Path(name).resolve() == path.resolve() for name in names)
    try:
        if suffix == ".fcstd" and not in_use:
            document = App.openDocument(str(path.resolve()), True)
        else:
            document = App.newDocument("CoaxIndRead", hidden=True, temp=True)
        if in_use:
            document.load(str(path))
        elif suffix != ".fcstd":
            (_insert_drawing if suffix == DRAWING else _insert_step)(path, document)
    except (OSError, RuntimeError, App.Base.FreeCADError) as error:
        raise CoaxindError(f'FreeCAD cannot read "{path}" ({error}). Save it again.') from None
    document.recompute()
    return document


def _insert_step(path: Path, document: App.Document) -> None:
    import Import

    Import.insert(str(path), document.Name)


def _insert_drawing(path: Path, document: App.Document) -> None:
    """With options of our own, since the user's may scale the drawing or make layers."""
    import Import

    App.ParamGet(_DRAWING_OPTIONS).SetBool("dxfUseDraftVisGroups", False)
    App.setActiveDocument(document.Name)
    with tempfile.TemporaryDirectory() as folder:
        # FreeCAD passes over, with no word, an entity whose name has a space after it.
        tidy = Path(folder, "drawing.dxf")
        tidy.write_bytes(b"\n".join(map(bytes.rstrip, path.read_bytes().splitlines())) + b"\n")
        report = Import.readDXF(str(tidy), document.Name, True, _DRAWING_OPTIONS)
    if unread := (report or {}).get("unsupportedFeatures"):  # FreeCAD 1.0 gives no report
        warn(f'FreeCAD did not read these of "{path.name}": {quoted(unread)}.')


def _part_sheets_from_solids(document: App.Document) -> None:
    """A sheet that a STEP file keeps in one part with a solid becomes a body of its own."""
    for obj in document.findObjects("Part::Feature"):
        if obj.Shape.Solids and (sheets := free_faces(obj.Shape)):
            sheet = document.addObject("Part::Feature", "Sheet")
            sheet.Label, sheet.Shape = f"{obj.Label} sheet", Part.makeCompound(sheets)
            obj.Shape = Part.makeCompound(obj.Shape.Solids)
            if container := obj.getParentGeoFeatureGroup():
                container.addObject(sheet)
    document.recompute()


def _sections(document: App.Document, path: Path) -> list[DocumentObject]:
    """An object for each closed outline of a drawing, with its holes: from the axis outward."""
    shapes = [shape for shape in map(_drawn, document.RootObjects) if not shape.isNull()]
    if (count := sum(len(shape.Edges) for shape in shapes)) > _MOST_LINES:
        raise CoaxindError(
            f'"{path}" has {count:,} lines, past the limit of {_MOST_LINES:,}. Keep only the '
            "sections' outlines."
        )
    drawn, stray = sections_of(shapes)
    if not (closed := without_mirror_images(drawn)):
        raise CoaxindError(f'"{path}" holds no closed outline. Join the ends of each section.')
    if stray:
        warn(f'Lines of "{path.name}" that close no outline are left out: {stray} in all.')
    if mirrored := len(drawn) - len(closed):
        warn(f'Outlines of "{path.name}" that mirror others count once: {mirrored} in all.')
    box = Part.makeCompound(closed).BoundBox
    warn(
        f'The drawing "{path.name}" is turned about its Y axis. Its sections reach '
        f"{max(box.XMax, -box.XMin):.6g} mm from that, and each came with one turn."
    )
    closed.sort(key=lambda each: (round(abs(each.BoundBox.Center.x), 6), each.BoundBox.Center.y))
    found = [document.addObject("Part::Feature", "Section") for _ in closed]
    for number, (obj, shape) in enumerate(zip(found, closed, strict=True), 1):
        obj.Label, obj.Shape = f"Section {number}", shape
    return found


def _drawn(obj: DocumentObject) -> Part.Shape:
    """A layer is a group of what is drawn on it, or has no shape at all."""
    members = getattr(obj, "Group", None) if not hasattr(obj, "Shape") else None
    if members is not None and obj.Name.startswith("_"):  # the definitions of blocks
        return Part.Shape()
    if members is None:
        return Part.getShape(obj)
    return Part.makeCompound([shape for shape in map(_drawn, members) if not shape.isNull()])
