"""What entries share: meshes, materials, and a prototype for each pair of the two."""

from array import array
from dataclasses import dataclass, field
from itertools import chain, cycle
from operator import mul

from pxr import Sdf, UsdGeom, Vt

from sceneshare_client import Material, Mesh, Part

from .preview_surface import TINT, UV_SETS, author_surface
from .specs import Types, apply_schema, define, delete, delete_properties, identifier, put, unused
from .texture_files import TextureFiles


@dataclass
class _Mesh:
    prim: Sdf.PrimSpec
    colors: "array[float] | None" = None
    materials: set[str] = field(default_factory=set)


@dataclass
class _Material:
    prim: Sdf.PrimSpec
    material: Material
    tinted: bool = False
    meshes: set[str] = field(default_factory=set)


@dataclass
class _Prototype:
    prim: Sdf.PrimSpec
    users: int = 0


class Library:
    def __init__(self, root: Sdf.PrimSpec, textures: TextureFiles) -> None:
        self._textures = textures
        self._looks = define(root, "Looks", "Scope")
        # Nothing under a class is drawn, except through a reference.
        library = Sdf.PrimSpec(root, "Library", Sdf.SpecifierClass, "Scope")
        self._mesh_scope = define(library, "Meshes", "Scope")
        self._prototype_scope = define(library, "Prototypes", "Scope")
        self._meshes: dict[str, _Mesh] = {}
        self._materials: dict[str, _Material] = {}
        self._prototypes: dict[tuple[str, str], _Prototype] = {}

    def add_mesh(self, key: str) -> None:
        prim = define(self._mesh_scope, f"Mesh_{key}", "Mesh")
        put(prim, "subdivisionScheme", Types.Token, "none", uniform=True)
        self._meshes[key] = _Mesh(prim)

    def fill_mesh(self, key: str, mesh: Mesh) -> None:
        held = self._meshes[key]
        prim = held.prim
        points = Vt.Vec3fArray.FromBuffer(mesh.positions)
        put(prim, "points", Types.Point3fArray, points)
        put(prim, "extent", Types.Float3Array, UsdGeom.PointBased.ComputeExtent(points))
        put(
            prim, "faceVertexCounts", Types.IntArray, Vt.IntArray.FromBuffer(array("i", [3]) * (len(mesh.indices) // 3))
        )
        put(prim, "faceVertexIndices", Types.IntArray, Vt.IntArray.FromBuffer(mesh.indices))
        put(prim, "normals", Types.Normal3fArray, Vt.Vec3fArray.FromBuffer(mesh.normals)).SetInfo(
            "interpolation", "vertex"
        )
        for name, uvs in zip(UV_SETS, (mesh.uvs, mesh.uvs1), strict=True):
            if uvs:
                _primvar(prim, name, Types.TexCoord2fArray, uvs, 2)
        if mesh.colors:
            held.colors = mesh.colors[:]
            del held.colors[3::4]
            _primvar(prim, "displayColor", Types.Color3fArray, held.colors, 3)
            _primvar(prim, "displayOpacity", Types.FloatArray, mesh.colors[3::4], 1)
            for material in held.materials:
                self._dress(key, material)

    def remove_mesh(self, key: str) -> None:
        delete(self._meshes.pop(key).prim)

    def put_material(self, key: str, material: Material) -> None:
        held = self._materials.get(key)
        if held:
            held.material = material
        else:
            name = unused(identifier(material.name or "Material", key), self._looks.nameChildren)
            held = self._materials[key] = _Material(define(self._looks, name, "Material"), material)
        held.prim.SetInfo("displayName", material.name)
        # What the preview surface only approximates, for pipelines that swap in a richer shader.
        held.prim.customData["sceneshare"] = {
            "id": key,
            "alphaMode": material.alpha_mode,
            "alpha": material.base_color[3],
            "transmission": material.transmission,
            "unlit": material.unlit,
        }
        author_surface(held.prim, material, self._textures, tinted=held.tinted)
        for mesh in held.meshes:
            self._dress(mesh, key)

    def remove_material(self, key: str) -> None:
        delete(self._materials.pop(key).prim)

    def use(self, part: Part) -> Sdf.Path:
        """The prototype to reference. Prims under an instance cannot be overridden, so it holds the binding."""
        prototype = self._prototypes.get((part.mesh, part.material))
        if not prototype:
            mesh, material = self._meshes[part.mesh], self._materials[part.material]
            name = unused(f"{material.prim.name}_{part.mesh[:12]}", self._prototype_scope.nameChildren)
            prototype = _Prototype(define(self._prototype_scope, name, "Xform"))
            self._prototypes[part.mesh, part.material] = prototype
            shape = define(prototype.prim, "Mesh", "Mesh")
            shape.referenceList.Prepend(Sdf.Reference(primPath=mesh.prim.path))
            apply_schema(shape, "MaterialBindingAPI")
            Sdf.RelationshipSpec(shape, "material:binding", False).targetPathList.explicitItems = [material.prim.path]
            put(shape, "doubleSided", Types.Bool, uniform=True)
            mesh.materials.add(part.material)
            material.meshes.add(part.mesh)
            self._dress(part.mesh, part.material)
        prototype.users += 1
        return prototype.prim.path

    def release(self, part: Part) -> None:
        prototype = self._prototypes[part.mesh, part.material]
        prototype.users -= 1
        if not prototype.users:
            delete(self._prototypes.pop((part.mesh, part.material)).prim)
            self._meshes[part.mesh].materials.remove(part.material)
            self._materials[part.material].meshes.remove(part.mesh)

    def _dress(self, mesh_key: str, material_key: str) -> None:
        """Authors what USD keeps on the mesh although it depends on the material."""
        shape = self._prototypes[mesh_key, material_key].prim.nameChildren["Mesh"]
        held, colors = self._materials[material_key], self._meshes[mesh_key].colors
        shape.attributes["doubleSided"].default = held.material.double_sided
        if not colors:
            return
        delete_properties(shape, f"primvars:{TINT}")
        if "base_color" in held.material.textures:
            return
        tints = array("f", map(mul, colors, cycle(held.material.base_color[:3])))
        _primvar(shape, TINT, Types.Color3fArray, tints, 3)
        if not held.tinted:
            held.tinted = True
            author_surface(held.prim, held.material, self._textures, tinted=True)


def _primvar(prim: Sdf.PrimSpec, name: str, value_type: Sdf.ValueTypeName, values: "array[float]", width: int) -> None:
    """A value for each vertex. Repeated ones are indexed, as NVIDIA's validator asks."""
    rows: dict[tuple[float, ...], int] = {}
    columns = (values[column::width] for column in range(width))
    indices = array("i", [rows.setdefault(row, len(rows)) for row in zip(*columns, strict=True)])
    if len(rows) < len(indices):
        values = array("f", chain.from_iterable(rows))
        put(prim, f"primvars:{name}:indices", Types.IntArray, Vt.IntArray.FromBuffer(indices))
    data = (Vt.FloatArray, Vt.Vec2fArray, Vt.Vec3fArray)[width - 1].FromBuffer(values)
    put(prim, f"primvars:{name}", value_type, data).SetInfo("interpolation", "vertex")
