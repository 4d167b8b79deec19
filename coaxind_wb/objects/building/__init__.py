"""Documents and bodies made from files and from models."""
