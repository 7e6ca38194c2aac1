"""Serves the benchmark's scene with viser or the Foxglove SDK, on loopback.

Reads the scene and then each frame as a line of JSON. Prints the port, and then the time of each frame's first call.
"""

import json
import sys
import time

import numpy as np


def serve_viser(snappers):
    import viser

    server = viser.ViserServer(host="127.0.0.1", port=0, verbose=False)
    groups = {}
    rows = {}
    for snapper in snappers:
        group = groups.setdefault(snapper["mesh"], [])
        rows[snapper["id"]] = (snapper["mesh"], len(group))
        group.append(snapper)
    batches = {}
    for mesh, group in groups.items():
        positions = np.array([each["pos"] for each in group], np.float32)
        wxyzs = np.roll(np.array([each["rot"] for each in group], np.float32), 1, axis=1)
        handle = server.scene.add_batched_meshes_simple(
            f"/mesh-{mesh}", np.eye(3), np.array([[0, 1, 2]]), wxyzs.copy(), positions.copy()
        )
        batches[mesh] = (handle, positions, wxyzs)

    def show(poses):
        changed = set()
        for pose in poses:
            mesh, row = rows[pose["id"]]
            x, y, z, w = pose["rot"]
            batches[mesh][1][row] = pose["pos"]
            batches[mesh][2][row] = (w, x, y, z)
            changed.add(mesh)
        # The batch of the first pose goes last, so that its arrival marks the end of the frame.
        last = rows[poses[0]["id"]][0]
        with server.atomic():
            for mesh in [*(changed - {last}), last]:
                handle, positions, wxyzs = batches[mesh]
                handle.batched_wxyzs = wxyzs.copy()
                handle.batched_positions = positions.copy()
        server.flush()

    return server.get_port(), show


def serve_foxglove(snappers):
    import foxglove
    from foxglove.channels import SceneUpdateChannel
    from foxglove.messages import ModelPrimitive, Pose, Quaternion, SceneEntity, SceneUpdate, Vector3

    server = foxglove.start_server(host="127.0.0.1", port=0)
    channel = SceneUpdateChannel("/scene")
    urls = {snapper["id"]: f"package://mesh-{snapper['mesh']}.glb" for snapper in snappers}
    unit = Vector3(x=1, y=1, z=1)

    def entity(pose):
        (px, py, pz), (x, y, z, w) = pose["pos"], pose["rot"]
        placed = Pose(position=Vector3(x=px, y=py, z=pz), orientation=Quaternion(x=x, y=y, z=z, w=w))
        return SceneEntity(id=pose["id"], models=[ModelPrimitive(pose=placed, scale=unit, url=urls[pose["id"]])])

    return server.port, lambda poses: channel.log(SceneUpdate(entities=[entity(pose) for pose in poses]))


def main():
    serve = {"viser": serve_viser, "foxglove": serve_foxglove}[sys.argv[1]]
    port, show = serve(json.loads(sys.stdin.readline()))
    print("=", port, flush=True)
    for line in sys.stdin:
        poses = json.loads(line)
        start = time.monotonic_ns() / 1e6
        show(poses)
        print("=", start, flush=True)


main()
