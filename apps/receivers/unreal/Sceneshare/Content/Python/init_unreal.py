"""Run by the editor at start-up: makes the parent materials that are missing."""

import sceneshare_materials
import unreal


def _make_when_assets_are_known(_seconds: float) -> None:
    # Until the scan has ended, a material that exists would seem to be missing.
    if unreal.AssetRegistryHelpers.get_asset_registry().is_loading_assets():
        return
    unreal.unregister_slate_post_tick_callback(_callback)
    sceneshare_materials.make_missing()


_callback = unreal.register_slate_post_tick_callback(_make_when_assets_are_known)
