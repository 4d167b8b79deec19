"""The kinds of file that are read and written, by their suffixes."""

IMPORT_FORMATS = {
    "Table of coils": (".csv", ".tsv", ".txt", ".dat", ".xlsx"),
    "CoaxInd model or IMAS machine": (".json",),
    "FEMM problem": (".fem", ".FEM", ".ans"),
    "EFIT machine": (".dat",),
    "IMAS netCDF or HDF5": (".nc", ".h5"),
}
"""Description and suffixes, for file dialogs."""

CAD_SUFFIXES = (".step", ".stp", ".fcstd", ".dxf")  # read by the workbench

EXPORT_FORMATS = {
    "SPICE subcircuit": (".cir", ".lib", ".sub"),
    "CSV table": (".csv",),
    "Excel workbook": (".xlsx",),
    "MATLAB or Octave": (".mat",),
    "NumPy arrays": (".npz",),
    "JSON matrices": (".json",),
    "Modelica model": (".mo",),
    "Touchstone impedance": (".sNp",),
    "IMAS machine": (".imas.json",),
    "FEMM problem": (".fem",),
    "HTML report": (".html",),
}
"""The same. In `.sNp`, N is the number of ports; with a literal N, the file states it."""
