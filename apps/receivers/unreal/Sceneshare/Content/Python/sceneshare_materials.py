"""Makes the plug-in's parent materials, so that it ships no binary asset.

A running game cannot compile shaders, so there is one parent for each blend mode, lighting and sidedness.
"""

import re
from typing import Any

import sceneshare_shader as shader
import unreal

FOLDER = "/Sceneshare/Materials"

_editing = unreal.MaterialEditingLibrary


class _Graph:
    """The nodes of one material. Each input is made once, when some code first names it."""

    def __init__(self, material: Any) -> None:
        self._material = material
        self._inputs: dict[str, tuple[Any, str]] = {}
        self._count = 0

    def custom(self, floats: int, code: str) -> Any:
        names = list(dict.fromkeys(re.findall(r"{(\w+)}", code)))
        pins = [unreal.CustomInput() for _ in names]
        for index, name in enumerate(names):
            pins[index].set_editor_property("input_name", f"In{name}")
        node = self._node(
            unreal.MaterialExpressionCustom,
            code=code.format(**{name: f"In{name}" for name in names}),
            output_type=getattr(unreal.CustomMaterialOutputType, f"CMOT_FLOAT{floats}"),
            inputs=pins,
        )
        for name in names:
            if name not in self._inputs:
                self._inputs[name] = self._input(name)
            _connect(*self._inputs[name], node, f"In{name}")
        return node

    def _input(self, name: str) -> tuple[Any, str]:
        if name in shader.TEXTURES:
            # The Color sampler suits linear textures too: it is the texture's own flag that decodes sRGB.
            white = unreal.load_asset("/Engine/EngineResources/WhiteSquareTexture")
            sample = self._node(unreal.MaterialExpressionTextureSampleParameter2D, parameter_name=name, texture=white)
            _connect(self.custom(*shader.coordinates(name.removesuffix("Texture"))), "", sample, "")
            return sample, "RGBA"
        if name in ("UV0", "UV1"):
            return self._node(unreal.MaterialExpressionTextureCoordinate, coordinate_index=int(name[-1])), ""
        if name == "Rim":
            return self._node(unreal.MaterialExpressionFresnel, exponent=3.0, base_reflect_fraction=0.0), ""
        if name == "Tint":
            source = self._node(unreal.MaterialExpressionVertexColor)
        else:
            default = unreal.LinearColor(*shader.VECTORS[name])
            source = self._node(unreal.MaterialExpressionVectorParameter, parameter_name=name, default_value=default)
        # The first output of these two lacks alpha.
        whole = self._node(unreal.MaterialExpressionAppendVector)
        _connect(source, "", whole, "A")
        _connect(source, "A", whole, "B")
        return whole, ""

    def _node(self, kind: Any, **properties: Any) -> Any:
        column, row = divmod(self._count, 10)
        self._count += 1
        node = _editing.create_material_expression(self._material, kind, -400 * (column + 1), 280 * row)
        for name, value in properties.items():
            node.set_editor_property(name, value)
        return node


def _connect(source: Any, output: str, target: Any, pin: str) -> None:
    if not _editing.connect_material_expressions(source, output, target, pin):
        raise RuntimeError(f"Sceneshare cannot connect {source.get_name()}.{output} to {target.get_name()}.{pin}")


def _fill(material: Any, blend: str, unlit: bool, two_sided: bool) -> None:
    material.set_editor_property("blend_mode", getattr(unreal.BlendMode, f"BLEND_{blend.upper()}"))
    material.set_editor_property("two_sided", two_sided)
    material.set_editor_property("used_with_instanced_static_meshes", True)
    if unlit:
        material.set_editor_property("shading_model", unreal.MaterialShadingModel.MSM_UNLIT)
    elif blend == "Translucent":
        lighting = unreal.TranslucencyLightingMode.TLM_SURFACE_PER_PIXEL_LIGHTING
        material.set_editor_property("translucency_lighting_mode", lighting)
    graph = _Graph(material)
    for output, (floats, code) in {**(shader.UNLIT if unlit else shader.LIT), **shader.COVERAGE[blend]}.items():
        if not _editing.connect_material_property(
            graph.custom(floats, code), "", getattr(unreal.MaterialProperty, output)
        ):
            raise RuntimeError(f"Sceneshare cannot connect {output} of {material.get_name()}")
    _editing.recompile_material(material)


def make_missing() -> None:
    """Makes and saves each parent that does not exist. One that a user has edited stays as it is."""
    tools = unreal.AssetToolsHelpers.get_asset_tools()
    for name, kind in shader.PARENTS.items():
        if unreal.EditorAssetLibrary.does_asset_exist(f"{FOLDER}/{name}"):
            continue
        material = tools.create_asset(name, FOLDER, unreal.Material, unreal.MaterialFactoryNew())
        _fill(material, *kind)
        if not unreal.EditorAssetLibrary.save_loaded_asset(material, False):
            raise RuntimeError(f"Sceneshare cannot save {FOLDER}/{name}")
