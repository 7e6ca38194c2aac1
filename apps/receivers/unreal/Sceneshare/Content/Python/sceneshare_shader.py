"""The parent materials, as data. core/shading.cpp picks among them and fills in their parameters."""

from itertools import product

CHANNELS = ("BaseColor", "MetallicRoughness", "Normal", "Occlusion", "Emissive", "Transmission")

VECTORS = {
    "BaseColor": (1, 1, 1, 1),
    # Metallic, roughness, specular.
    "Surface": (0, 0.5, 0.5, 0),
    "Emissive": (0, 0, 0, 0),
    "Sheen": (0, 0, 0, 0),
    # Of the normal texture, the occlusion texture and transmission.
    "Strengths": (0, 1, 0, 0),
    # Whether alpha blends, and the alpha below which the surface is cut away.
    "Coverage": (0, -1, 0, 0),
    **{f"{channel}U": (1, 0, 0, 0) for channel in CHANNELS},
    **{f"{channel}V": (0, 1, 0, 0) for channel in CHANNELS},
}

TEXTURES = tuple(f"{channel}Texture" for channel in CHANNELS)

# Name: blend mode, unlit, two-sided.
PARENTS = {
    f"M_Sceneshare_{blend}{'_Unlit' * unlit}{'_TwoSided' * two_sided}": (blend, unlit, two_sided)
    for blend, unlit, two_sided in product(("Opaque", "Masked", "Translucent"), (False, True), (False, True))
}

# The rest is HLSL for Custom nodes. A word in braces is an input: a parameter, or one of Tint (the vertex colour),
# Rim (a Fresnel term), UV0 and UV1. Each is paired with the number of floats that it returns.


def coordinates(channel: str) -> tuple[int, str]:
    u, v = f"{{{channel}U}}", f"{{{channel}V}}"
    return 2, f"float3 p = float3(lerp({{UV0}}, {{UV1}}, {u}.w), 1); return float2(dot({u}.xyz, p), dot({v}.xyz, p));"


# The engine stores vertex colours as sRGB bytes, and hands them to the material as they are.
_COLOUR = """
float3 tint = lerp({Tint}.rgb / 12.92, pow(({Tint}.rgb + 0.055) / 1.055, 2.4), step(0.04045, {Tint}.rgb));
float3 colour = {BaseColor}.rgb * {BaseColorTexture}.rgb * tint;
"""
_ALPHA = "float alpha = {BaseColor}.a * {BaseColorTexture}.a * {Tint}.a; float kept = step({Coverage}.y, alpha);"

# Keyed by the names of unreal.MaterialProperty.
LIT = {
    "MP_BASE_COLOR": (3, _COLOUR + "return saturate(colour + {Sheen}.rgb * {Rim});"),
    "MP_METALLIC": (1, "return {Surface}.x * {MetallicRoughnessTexture}.b;"),
    "MP_ROUGHNESS": (1, "return {Surface}.y * {MetallicRoughnessTexture}.g;"),
    "MP_SPECULAR": (1, "return {Surface}.z;"),
    "MP_EMISSIVE_COLOR": (3, "return {Emissive}.rgb * {EmissiveTexture}.rgb;"),
    "MP_AMBIENT_OCCLUSION": (1, "return lerp(1, {OcclusionTexture}.r, {Strengths}.y);"),
    # Green points to the top of the image, and the engine's bitangent to the bottom.
    "MP_NORMAL": (
        3,
        "float3 n = {NormalTexture}.rgb * 2 - 1;"
        "return normalize(float3(n.x * {Strengths}.x, -n.y * {Strengths}.x, max(n.z, 0.001)));",
    ),
}
UNLIT = {"MP_EMISSIVE_COLOR": (3, _COLOUR + "return colour;")}
COVERAGE = {
    "Opaque": {},
    "Masked": {"MP_OPACITY_MASK": (1, _ALPHA + "return kept;")},
    # Clear glass keeps a little opacity, or its reflections would go too.
    "Translucent": {
        "MP_OPACITY": (
            1,
            _ALPHA
            + "return kept * lerp(1, alpha, {Coverage}.x) * (1 - 0.85 * {Strengths}.z * {TransmissionTexture}.r);",
        )
    },
}
