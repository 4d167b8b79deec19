"""How a conductor refers to its body, through containers and links, and finds its shape."""

from __future__ import annotations

from typing import Any, NamedTuple

import FreeCAD as App
import Part

from coaxind import CoaxindError

from .base import DocumentObject

_HOLDERS = ("Group", "Base", "Tool", "Shapes", "Links", "BaseFeature", "ElementList")


class Reference(NamedTuple):
    """An object, and a path below it: "" for all of it, "Child." inside a link, or "Face3"."""

    obj: DocumentObject
    path: str = ""

    @property
    def target(self) -> DocumentObject | None:
        return self.obj.getSubObject(self.path, retType=1) if self.path else self.obj

    @property
    def name(self) -> str:
        """The labels along the path, which tell apart the copies of one body."""
        *steps, element = self.path.split(".")
        below = self.obj.getSubObjectList(self.path)[1:] if steps else []
        words = [s if s.isdigit() else o.Label for s, o in zip(steps, below, strict=False)]
        return ".".join(word for word in (self.obj.Label, *words, element) if word)


def reference_of(conductor: DocumentObject) -> Reference:
    obj, paths = conductor.Body or (None, [])
    reference = Reference(obj, paths[0] if paths else "")
    if obj is None or reference.target is None:
        raise CoaxindError(
            f'The body "{conductor.BodyName}" was deleted. Undo that, give the conductor '
            f'"{conductor.Label}" another "Body", or delete the conductor.'
        )
    return reference


def references(given: Any) -> list[Reference]:
    """The bodies in an object or a pair (object, path). A container gives each solid and sheet."""
    obj, path = given if isinstance(given, tuple) and len(given) == 2 else (given, "")
    if not isinstance(obj, App.DocumentObject) or not isinstance(path, str):
        raise CoaxindError(
            f"{given!r:.60} is not an object of a FreeCAD document. Give objects such as "
            'doc.Coil, or pairs such as (doc.Assembly, "Coil.").'
        )
    if not obj.isAttachedToDocument():
        raise CoaxindError("One of the objects has been deleted. Leave it out.")
    reference = Reference(obj, path)
    target = reference.target
    if target is None:
        raise CoaxindError(f'"{obj.Label}" holds no "{path}". Check the names in that path.')
    if not _is_container(target):
        return [_shortened(reference)]
    obj.Document.recompute()  # members that are new have no shape yet
    found = [
        each
        for member in _members(target.getLinkedObject().Group)
        for each in references((obj, f"{path}{member.Name}."))
    ]
    if not found:
        raise CoaxindError(f'"{reference.name}" holds no visible solid. Select the bodies.')
    return found


def visible_bodies(document: App.Document) -> list[DocumentObject]:
    """The solids and containers that a user sees as the document's contents."""
    return _members(document.Objects)


def containers(obj: DocumentObject) -> list[DocumentObject]:
    """The Parts and Bodies around an object, innermost first. Their placements move it."""
    found = []
    while obj := obj.getParentGeoFeatureGroup():
        found.append(obj)
    return found


def from_top(reference: Reference) -> Reference:
    """The same body by its path from its outermost container."""
    top, path = reference
    for container in containers(top):
        top, path = container, f"{top.Name}.{path}"
    return Reference(top, path)


def global_shape(reference: Reference) -> Part.Shape:
    if is_mesh(reference.target):
        raise CoaxindError(
            f'"{reference.name}" is a mesh, whose flat triangles do not tell the true shape. Use '
            "the solid or the STEP file that it was made from, or draw its section as a sketch."
        )
    # Asked for an element, FreeCAD also reduces a compound to its one solid, dropping any sheets.
    element = bool(reference.path.rpartition(".")[2])
    return Part.getShape(*from_top(reference), needSubElement=element, noElementMap=True)


def is_mesh(obj: DocumentObject | None) -> bool:
    return bool(obj and obj.getLinkedObject().isDerivedFrom("Mesh::Feature"))


def material_card(reference: Reference) -> Any:
    target = reference.target
    return target and getattr(target.getLinkedObject(), "ShapeMaterial", None)


def check_recomputed(reference: Reference) -> None:
    """An object whose recompute failed keeps its old shape, and so do all that depend on it."""
    target = reference.target
    assert target is not None
    for obj in (target, *target.OutListRecursive):
        if not obj.isValid():
            culprit = "it" if obj is target else f'"{obj.Label}"'
            raise CoaxindError(
                f'"{reference.name}" is out of date: FreeCAD failed to recompute {culprit} '
                f"({obj.getStatusString()}). Repair that first."
            )


def _is_container(obj: DocumentObject) -> bool:
    linked = obj.getLinkedObject()
    grouping = linked.hasExtension("App::GroupExtension") and not hasattr(linked, "Shape")
    return (grouping or linked.isDerivedFrom("App::Part")) and not getattr(obj, "ElementCount", 0)


def _members(listed: list[DocumentObject]) -> list[DocumentObject]:
    """A container also lists the operands of its booleans, and the contents of its folders."""
    inside = set()
    for member in listed:
        # A link shows its target's properties, but holds only the elements of its array.
        names = _HOLDERS if member.getLinkedObject() is member else ("ElementList",)
        for value in (getattr(member, name, None) for name in names):
            held = value if isinstance(value, list) else [value]
            inside |= {each.Name for each in held if isinstance(each, App.DocumentObject)}
    return [
        member
        for member in listed
        if member.Name not in inside and member.Visibility and _has_a_surface(member)
    ]


def _has_a_surface(obj: DocumentObject) -> bool:
    """A solid, a sheet or a mesh; but no datum plane, and no face that a solid is made from."""
    if is_mesh(obj) or (shape := Part.getShape(obj)).Solids:
        return True
    linked = obj.getLinkedObject()
    if _is_container(obj):
        return bool(_members(linked.Group))
    drawn = linked.isDerivedFrom("Part::Feature") and not linked.isDerivedFrom("Part::Datum")
    used = any(user.isDerivedFrom("Part::Feature") for user in obj.InList)
    return bool(drawn and shape.Faces and not used)


def _shortened(reference: Reference) -> Reference:
    """Start below plain containers, so the reference survives when the body is moved out."""
    obj, path = reference
    while "." in path and obj.hasExtension("App::GroupExtension"):
        step, path = path.split(".", 1)
        obj = obj.getSubObject(f"{step}.", retType=1)
    return Reference(obj, path)
