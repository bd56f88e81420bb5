"""Writes each reader's first inputs for `run`, all from our own files: samples.py FOLDER."""

import gzip
import json
import shutil
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import DracoPy  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
import trimesh
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
FILES = ROOT / "tests/files"
CONCAVE = """mtllib a.mtl
v 0 0 0 1 0 0
v 3 0 0 0 1 0
v 1 1 0 0 0 1
v 0 3 0 1 1 1
vt 0 0
usemtl m
f 2/1 3/1 -1/1 1/1
"""
LIBRARY = """newmtl m
Kd 1 1 1
Ke 0 1 0
d 0.5
map_Kd -s 2 2 -o 1 -clamp on red.png
map_d -imfchan r red-blue.png
bump -bm 2 red.png
"""


def corpus(work: Path, reader: str, pattern: str = "none") -> Path:
    """The reader's folder of inputs, with the test files that match."""
    folder = work / reader / "corpus"
    folder.mkdir(parents=True, exist_ok=True)
    for file in FILES.glob(pattern):
        shutil.copy(file, folder)
    for texture in FILES.glob("red*"):
        shutil.copy(texture, folder.parent)
    (folder.parent / "pawn.obj").write_text(CONCAVE)
    return folder


def write_meshes(work: Path) -> trimesh.Trimesh:
    for extension in ["obj", "ply", "stl"]:
        output = corpus(work, extension, f"*.{extension}") / f"octants.{extension}"
        program = ROOT / "target/release/rastrum"
        subprocess.run(
            [program, "tessellate", "--level", "2", "-o", output],
            check=True,
            stdout=subprocess.DEVNULL,
        )
    (work / "obj/corpus/concave.obj").write_text(CONCAVE)
    shutil.copytree(work / "obj/corpus", corpus(work, "large_obj"), dirs_exist_ok=True)

    mesh = trimesh.load_mesh(work / "obj/corpus/octants.obj")
    mesh.export(corpus(work, "off", "*.off") / "octants.off")
    mesh.export(work / "ply/corpus/text.ply", encoding="ascii")
    mesh.export(work / "stl/corpus/text.stl", file_type="stl_ascii")
    mesh.export(corpus(work, "gltf", "*.gl*") / "octants.glb")
    (corpus(work, "mtl", "*.mtl") / "full.mtl").write_text(LIBRARY)
    shutil.copy(ROOT / "media/piercing.txt", corpus(work, "scene"))
    return mesh


def write_archives(work: Path) -> None:
    corpus(work, "collada", "*.dae")
    corpus(work, "model", "*.model")
    folder = corpus(work, "archive")
    (folder / "obj.gz").write_bytes(gzip.compress(CONCAVE.encode()))
    for name, part in [("parts.dae", "a/b.dae"), ("parts.model", "3D/3dmodel.model")]:
        for method in [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED]:
            with zipfile.ZipFile(folder / f"{name}.{method}", "w", method) as archive:
                archive.write(FILES / name, part)
                archive.write(FILES / "red-blue.png", "3D/Textures/a.png")


def write_cameras(work: Path) -> None:
    folder = corpus(work, "cameras")
    (folder / "text").write_text("1 PINHOLE 8 6 5 5 4 3\n|1 1 0 0 0 0 0 4 1 a/b.jpg\n1 2 -1\n")
    lenses = struct.pack("<QIIQQ4d", 1, 1, 1, 8, 6, 5, 5, 4, 3)
    images = struct.pack("<QI7dI2sQ", 1, 1, 1, 0, 0, 0, 0, 0, 4, 1, b"a", 0)
    (folder / "binary").write_bytes(lenses + b"|" + images)
    frame = {"file_path": "a", "transform_matrix": np.eye(4).tolist(), "fl_x": 5, "k1": 1}
    (folder / "nerf").write_text(json.dumps({"w": 8, "h": 6, "camera_angle_y": 1, "frames": [frame]}))


def write_pictures(work: Path) -> None:
    folder = corpus(work, "picture", "red*")
    (folder.parent / "a.mtl").write_text("newmtl m\nmap_Kd a.tga\n")
    picture = Image.open(FILES / "red-blue.png").convert("RGB")
    for extension in ["jpg", "webp", "tga", "tiff"]:
        picture.save(folder / f"plain.{extension}")
    picture.save(folder / "lossless.webp", lossless=True)
    picture.save(folder / "packed.tiff", compression="tiff_lzw")


def write_draco(work: Path, mesh: trimesh.Trimesh) -> None:
    folder = corpus(work, "draco")
    # Draco chooses its way of coding by the level, and by the mesh's size.
    for size, shape in enumerate([mesh, mesh.subdivide().subdivide().subdivide()]):
        points = np.array(shape.vertices)
        for level in [0, 4, 7, 10]:
            data = DracoPy.encode(
                points,
                np.array(shape.faces),
                quantization_bits=6,
                compression_level=level,
                tex_coord=points[:, :2].copy(),
                normals=points,
            )
            (folder / f"{size}-{level}.bin").write_bytes(data)
    document = json.loads((FILES / "draco.gltf").read_text())
    document["buffers"] = [{"uri": "a.bin"}]
    document["bufferViews"][0]["byteLength"] = "LENGTH"
    document["accessors"][1]["count"] = 30_000
    (folder.parent / "template.gltf").write_text(json.dumps(document))


def write_meshopt(work: Path) -> None:
    folder = corpus(work, "meshopt")
    glb = (FILES / "meshopt.glb").read_bytes()
    (length,) = struct.unpack_from("<I", glb, 12)
    document = json.loads(glb[20 : 20 + length])
    for view in document["bufferViews"]:
        packing = view["extensions"]["EXT_meshopt_compression"]
        data = glb[28 + length + packing["byteOffset"] :][: packing["byteLength"]]
        for filter_name in ["NONE", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL", "COLOR"]:
            for mode in [packing["mode"], "INDICES"]:
                line = f'"mode":"{mode}","filter":"{filter_name}","count":{packing["count"]}'
                line += f',"byteStride":{packing["byteStride"]}\n'
                name = f"{packing['mode']}-{mode}-{filter_name}"
                (folder / name).write_bytes(line.encode() + data)
    document["buffers"][0] = {"uri": "a.bin"}
    document["bufferViews"][0]["extensions"]["EXT_meshopt_compression"] = "PACKING"
    document["accessors"][0]["count"] = 3
    del document["meshes"][0]["primitives"][0]["indices"]
    (folder.parent / "template.gltf").write_text(json.dumps(document))


def main() -> None:
    work = Path(sys.argv[1])
    mesh = write_meshes(work)
    write_pictures(work)
    write_archives(work)
    write_cameras(work)
    write_draco(work, mesh)
    write_meshopt(work)


if __name__ == "__main__":
    main()
