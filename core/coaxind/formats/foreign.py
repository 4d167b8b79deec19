"""Files of other programs, which are not read: what each is, and what to give in its place."""

from __future__ import annotations

import re
from pathlib import Path

_SOLIDS = "Export its solids as STEP."
_TABLE = "Save it as .xlsx or .csv."
_COILS = "Write the coils as a table with the columns name, r, z, dr, dz and turns."
_PROJECT = "Export its geometry as STEP, or its section as DXF, and give the turns in CoaxInd."
_MESH = "Facets have no true axis or radii: export the solids as STEP from their CAD program."
_UNPACK = "Unpack it, and give the file that it holds."
_RESULT = "It has no geometry: load the file that it was made from."
_MACHINE = "It has no coils: give the machine's mhdin.dat or IMAS description."

# What it is, its cure, its suffixes, and a pattern that its first bytes match under any name.
_FORMATS: list[tuple[str, str, str, bytes | None]] = [
    ("an old Excel workbook or another Office file", _TABLE, ".xls .doc", rb"\xd0\xcf\x11\xe0"),
    ("an OpenDocument file", _TABLE, ".ods .fods .odt", rb"PK.{28}mimetypeapplication/vnd\.oasis"),
    ("a spreadsheet or data table", _TABLE, ".xlsb .numbers .parquet .feather", rb"PAR1"),
    ("a document", f"Copy its table into a spreadsheet. {_TABLE}", ".pdf .docx .rtf", rb"%PDF-"),
    ("a picture", _COILS, ".png .jpg .jpeg .gif .bmp .tif .tiff .svg", rb"\x89PNG|\xff\xd8\xff"),
    ("a web page", f"Download the file itself, or copy the table. {_TABLE}", ".html .htm", None),
    ("a compressed archive", _UNPACK, ".zip .gz .tgz .bz2 .xz .7z .tar .rar", rb"\x1f\x8b"),
    (
        "a pointer of Git LFS",
        "Run `git lfs pull` for the file itself.",
        "",
        rb"version https://git",
    ),
    ("a MATLAB file", _COILS, ".mat .m", rb"MATLAB \d\.\d MAT-file"),
    ("a NumPy file", _COILS, ".npy .npz", rb"\x93NUMPY"),
    ("a Python program or pickle", "Save its model with model.save.", ".py .pkl .pickle", None),
    ("a classic netCDF file, which IMAS does not write", _COILS, ".cdf", rb"CDF[\x01\x02\x05]"),
    ("an IGES file", _SOLIDS, ".igs .iges", rb".{72}S {0,6}0*1\s"),
    ("an OpenCASCADE shape", f"Open it in FreeCAD. {_SOLIDS}", ".brep .brp", rb"DBRep_Draw"),
    ("an AutoCAD drawing", "Save it as DXF.", ".dwg", rb"AC10\d\d\x00"),
    ("a STEP file", "End its name in .step.", "", rb"\s*ISO-10303"),
    ("a DXF drawing", "End its name in .dxf.", "", rb"\s*0\s+SECTION\s+2\s"),
    ("a backup of a FreeCAD document", "End its name in .FCStd.", ".fcbak .fcstd1", None),
    (
        "a CAD program's own file",
        _SOLIDS,
        ".sldprt .sldasm .ipt .iam .catpart .catproduct .prt .f3d .x_t .x_b .sat .3dm .scad",
        None,
    ),
    ("a surface mesh", _MESH, ".stl .obj .ply .3mf .off .gltf .glb", rb"solid .*\n\s*facet"),
    ("a finite-element mesh", _PROJECT, ".msh .unv .vtk .vtu .med .vol", rb"\$MeshFormat"),
    ("a Gmsh or GetDP script", _PROJECT, ".geo .pro", None),
    ("a COMSOL model", _PROJECT, ".mph .mphbin .mphtxt", None),
    ("an Ansys Maxwell project", _PROJECT, ".aedt .aedtz .mxwl", None),
    ("an Elmer case", _PROJECT, ".sif", None),
    ("a QuickField problem", _PROJECT, ".pbm", None),
    ("an Opera model", _PROJECT, ".op2 .op3 .opc .cond", None),
    (
        "an electrostatic, thermal or current-flow problem of FEMM",
        "Only magnetics problems, .fem, are read.",
        ".fee .feh .fec .res .anh .anc",
        None,
    ),
    ("a Lua script, as for FEMM", "Run it there, and give the .fem that it saves.", ".lua", None),
    (
        "a FastHenry or other solver's input deck",
        "Make each coil with Conductor.helix, or give its section in a table.",
        ".inp",
        rb"(?i)\*.*\n\s*\.(units|external|default)\b",
    ),
    ("a MAKEGRID coils file, of filaments in 3D", _COILS, "", rb"(?i)\s*periods\s+\d+\s+begin"),
    ("an EFIT equilibrium (EQDSK)", _MACHINE, ".geqdsk .eqdsk .aeqdsk", rb"\s*(EFIT|LIUQE|FREEGS)"),
    ("a circuit", _RESULT, ".cir .lib .sub .sp .net .asc .asy .mo .kicad_sch .kicad_sym", None),
    ("a KiCad board", _COILS, ".kicad_pcb", None),
    ("a file of YAML or TOML", _COILS, ".yaml .yml .toml", None),
    ("an XML file", _COILS, ".xml", rb"\s*<\?xml"),
    ("a matrix that CoaxInd exported", _RESULT, "", rb'(\xef\xbb\xbf)?"?\w+ \[\S+\] to tolerance'),
]


def foreign_format(path: Path, start: bytes) -> str | None:
    """The error's text, if the file's name or its first bytes are those of a known format."""
    suffix = path.suffix.lower()
    by_content = (row for row in _FORMATS if row[3] and re.match(row[3], start, re.S))
    by_name = (row for row in _FORMATS if suffix and suffix in row[2].split())
    if found := next(by_name, None) or next(by_content, None):
        what, cure = found[:2]
    elif re.fullmatch(r"\.s(\d+|n)p", suffix):
        what, cure = "a Touchstone file", _RESULT
    elif re.fullmatch(r"[gakm]\d{5,6}\.\d{3,5}\w*", path.name):
        what, cure = "a file of one EFIT equilibrium", _MACHINE
    elif re.search(rb"^\s*[&$][A-Za-z]\w*\s", start, re.M):
        what, cure = "a Fortran namelist without &IN3", _MACHINE
    else:
        return None
    return f"This is {what}, which CoaxInd does not read. {cure}"
