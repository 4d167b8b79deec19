"""Descriptions of fusion machines."""
