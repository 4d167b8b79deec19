"""Document objects: their properties, and what a recompute does with them."""

from ..dependencies import check_packages

check_packages()  # opening a document comes here first
