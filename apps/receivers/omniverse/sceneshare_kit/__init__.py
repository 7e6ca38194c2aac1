"""The Kit extension. All that touches USD or the network is in sceneshare_usd, which runs without Kit."""

from .extension import SceneshareExtension

__all__ = ["SceneshareExtension"]
