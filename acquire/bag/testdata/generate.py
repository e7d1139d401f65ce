"""Writes the bags in this folder with writers that are not pliant's.

It needs Debian's python3-rosbag, python3-geometry-msgs, python3-tf2-msgs,
python3-numpy, zstd and lz4, and for mcap.js the npm packages @mcap/core,
@foxglove/rosmsg and @foxglove/rosmsg2-serialization on NODE_PATH.

An arm holds a tool of 1 kg against a specimen of six axes. Its wrist sensor is
mounted askew, has a bias, and reports the force on the tool.
"""
import io
import json
import os
import shutil
import sqlite3
import subprocess
import tempfile

import genpy
import numpy as np
import rosbag
from genpy.message import fill_message_args
from geometry_msgs.msg import PoseStamped, TransformStamped, WrenchStamped
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

START = 1_700_000_000 * 10**9
COMPLIANCE = np.diag([2e-3, 1.2e-3, 0.6e-3, 0.5, 0.4, 0.3])
COMPLIANCE[0, 4] = COMPLIANCE[4, 0] = 0.008
COMPLIANCE[1, 3] = COMPLIANCE[3, 1] = -0.005
MASS, CENTER = 1.0, np.array([0.01, -0.02, 0.06])  # from the sensor, in the tool's axes
BIAS = np.array([2.0, -3.0, 5.0, 0.1, -0.2, 0.05])  # in the sensor's axes
CLASSES = {c._type: c for c in (PoseStamped, TransformStamped, WrenchStamped, TFMessage, String)}


def pose(position, vector):
    x, y, z = vector
    angle = np.linalg.norm(vector)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]]) / (angle or 1)
    matrix = np.eye(4)
    matrix[:3, :3] += np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    matrix[:3, 3] = position
    return matrix


def quaternion(matrix):
    r = matrix[:3, :3]
    w = np.sqrt(1 + np.trace(r)) / 2
    return [(r[2, 1] - r[1, 2]) / (4 * w), (r[0, 2] - r[2, 0]) / (4 * w), (r[1, 0] - r[0, 1]) / (4 * w), w]


REST = pose([0.4, 0.1, 0.3], [2.0, 0.3, 0.0])
MOUNT = pose([0.0, 0.01, -0.12], [0.0, 0.0, 0.7])  # of the sensor, in the tool
BASE = pose([1.0, 2.0, 0.5], [0.0, 0.0, np.pi / 2])  # in the world


def state(phase):
    """Returns the tool's pose and what the sensor reads. At phase 0, the tool rests."""
    load = np.array([8, 9, 20, 1.0, 1.25, 1.7]) * np.sin(phase * np.array([1.0, 1.7, 2.3, 2.9, 3.7, 4.3]))
    moved = COMPLIANCE @ load
    tool = pose(REST[:3, 3] + moved[:3], moved[3:])
    tool[:3, :3] = tool[:3, :3] @ REST[:3, :3]
    sensor = tool @ MOUNT
    weight = np.array([0, 0, -9.80665 * MASS])
    force = weight - load[:3]
    torque = np.cross(tool[:3, :3] @ CENTER, weight) - load[3:] - np.cross(tool[:3, 3] - sensor[:3, 3], load[:3])
    back = sensor[:3, :3].T
    return tool, np.concatenate([back @ force, back @ torque]) + BIAS


def named(values):
    return dict(zip("xyzw", map(float, values)))


def header(stamp, frame):
    return {"stamp": {"sec": stamp // 10**9, "nanosec": stamp % 10**9}, "frame_id": frame}


def transform(stamp, parent, child, matrix):
    return {"header": header(stamp, parent), "child_frame_id": child,
            "transform": {"translation": named(matrix[:3, 3]), "rotation": named(quaternion(matrix))}}


def messages(phases, interval, every_topic):
    """Returns messages that are received up to 25 ms after their stamps, and so out of order."""
    result = []

    def add(topic, kind, received, value):
        result.append({"topic": topic, "type": kind, "received": str(received), "value": value})

    add("/tf_static", TFMessage._type, START - 10**9, {"transforms": [
        transform(0, "world", "base", BASE), transform(0, "tool0", "sensor", MOUNT)]})
    for i, phase in enumerate(phases):
        stamp = START + i * interval
        received = stamp + (i * 7 % 6) ** 2 * 10**6
        tool, wrench = state(phase)
        add("/wrench", WrenchStamped._type, received,
            {"header": header(stamp, "sensor"), "wrench": {"force": named(wrench[:3]), "torque": named(wrench[3:])}})
        add("/pose", PoseStamped._type, received + 1,
            {"header": header(stamp, "base"),
             "pose": {"position": named(tool[:3, 3]), "orientation": named(quaternion(tool))}})
        elbow = pose([0, 0, 0.2], [0, 0, phase / 10]) if every_topic else tool
        links = [transform(stamp, "base", "elbow" if every_topic else "tool0", elbow)]
        if every_topic:
            links.append(transform(stamp, "elbow", "tool0", np.linalg.inv(elbow) @ tool))
            add("/tool", TransformStamped._type, received + 2, transform(stamp, "base", "tool0", tool))
        add("/tf", TFMessage._type, received + 3, {"transforms": links})
    if every_topic:
        add("/camera", String._type, START + 50 * 10**6, {"data": "picture " * 200})
    return sorted(result, key=lambda m: int(m["received"]))


def ros1(message):
    text = json.dumps(message["value"]).replace('"sec"', '"secs"').replace('"nanosec"', '"nsecs"')
    result = CLASSES[message["type"]]()
    fill_message_args(result, [json.loads(text)])
    return result


def write_bag(name, compression, items, close=True):
    bag = rosbag.Bag("open.bag", "w", compression=compression, chunk_threshold=5000 if close else 10**6)
    for m in items:
        bag.write(m["topic"], ros1(m), genpy.Time(nsecs=int(m["received"])))
    if close:
        bag.close()
    else:
        bag._file.flush()
    shutil.copy("open.bag", name)
    bag.close()
    os.remove("open.bag")


def write_mcap(name, encoding, compression, items):
    """Returns the serialized messages."""
    for m in items:
        buffer = io.BytesIO()
        ros1(m).serialize(buffer)
        m["ros1"] = buffer.getvalue().hex()
    done = subprocess.run(["node", "mcap.js", name, encoding, compression], input=json.dumps(items).encode(),
                          stdout=subprocess.PIPE, check=True)
    return [bytes.fromhex(line) for line in done.stdout.decode().split()]


def zstd(data):
    return subprocess.run(["zstd", "-c"], input=data, stdout=subprocess.PIPE, check=True).stdout


def write_db3(name, items, blobs, crash=False):
    """Small pages give even this little table a tree, and rows that overflow."""
    with tempfile.TemporaryDirectory() as folder:
        db = sqlite3.connect(folder + "/bag")
        db.execute("PRAGMA page_size = 512")
        db.execute("CREATE TABLE schema(schema_version INTEGER PRIMARY KEY,ros_distro TEXT NOT NULL)")
        db.execute("CREATE TABLE topics(id INTEGER PRIMARY KEY,name TEXT NOT NULL,type TEXT NOT NULL,"
                   "serialization_format TEXT NOT NULL,offered_qos_profiles TEXT NOT NULL)")
        db.execute("CREATE TABLE messages(id INTEGER PRIMARY KEY,topic_id INTEGER NOT NULL,"
                   "timestamp INTEGER NOT NULL, data BLOB NOT NULL)")
        db.execute("CREATE INDEX timestamp_idx ON messages (timestamp ASC)")
        db.execute("INSERT INTO schema VALUES (3, 'humble')")
        ids = {}
        for i, (m, blob) in enumerate(zip(items, blobs)):
            if crash and i == len(items) // 2:
                db.commit()
                db.execute("PRAGMA journal_mode = WAL")
            if m["topic"] not in ids:
                ids[m["topic"]] = db.execute("INSERT INTO topics VALUES (NULL, ?, ?, 'cdr', ?)", (
                    m["topic"], m["type"].replace("/", "/msg/"), "- history: 3\n" * 45)).lastrowid
            db.execute("INSERT INTO messages VALUES (NULL, ?, ?, ?)", (ids[m["topic"]], int(m["received"]), blob))
        db.commit()
        shutil.copy(folder + "/bag", name)
        if crash:
            shutil.copy(folder + "/bag-wal", name + "-wal")
        db.close()


phases = [0.1 * (i + 1) for i in range(12)]
short = messages(phases, 10**7, every_topic=True)
for compression in ("none", "bz2", "lz4"):
    write_bag(f"ros1-{compression}.bag", compression, short)
write_bag("ros1-unclosed.bag", "none", short, close=False)
for compression in ("unchunked", "none", "zstd", "lz4"):
    blobs = write_mcap(f"cdr-{compression}.mcap", "cdr", compression, short)
write_mcap("ros1-zstd.mcap", "ros1", "zstd", short)
write_db3("plain.db3", short, blobs)
write_db3("crashed.db3", short, blobs, crash=True)
write_db3("zstd-messages.db3", short, map(zstd, blobs))

os.makedirs("folder", exist_ok=True)
half = len(short) // 2
for number, part in enumerate((slice(half), slice(half, None))):
    name = f"folder/folder_{number}.db3"
    write_db3(name, short[part], blobs[part])
    subprocess.run(["zstd", "-qf", "--rm", name, "-o", name + ".zstd"], check=True)
with open("folder/metadata.yaml", "w") as file:
    file.write("rosbag2_bagfile_information:\n  version: 5\n  storage_identifier: sqlite3\n"
               "  compression_format: zstd\n  compression_mode: FILE\n"
               "  relative_file_paths:\n    - folder_0.db3.zstd\n    - folder_1.db3.zstd\n")

# What the short bags should give: the pose in the base and in the world, and the wrench in the tool's axes.
with open("want.jsonl", "w") as file:
    for phase in phases:
        tool, wrench = state(phase)
        turn = MOUNT[:3, :3]
        print(json.dumps({"sensor": list(wrench), "wrench": [*turn @ wrench[:3], *turn @ wrench[3:]],
                          "base": [*tool[:3, 3], *quaternion(tool)],
                          "world": [*(BASE @ tool)[:3, 3], *quaternion(BASE @ tool)]}), file=file)

# A whole test at 20 Hz: 1.5 s at rest, and then 6 s of pressing in which the wrist swings by up to 30° each way.
write_mcap("press.mcap", "cdr", "zstd", messages([0] * 30 + [0.1 * i for i in range(120)], 5 * 10**7, every_topic=False))
