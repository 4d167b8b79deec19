"""The model as L and R of its ports and closed loops. `Model.network` is the same."""

from ..response.model_network import Network, network

__all__ = ["Network", "network"]
