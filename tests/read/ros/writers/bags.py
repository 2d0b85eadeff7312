"""Builds messages from dictionaries, and has `rosbags` write them."""

import shutil
import struct

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

CLOUD = "sensor_msgs/msg/PointCloud2"
LATENCY = 20_000_000


def make_store(ros1, definitions=None):
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_HUMBLE)
    for name, text in (definitions or {}).items():
        if text.startswith("="):
            for part in text.split("=" * 80 + "\nIDL: ")[1:]:
                store.register(get_types_from_idl(part.split("\n", 1)[1]))
        elif name not in store.types:
            store.register(get_types_from_msg(text.replace("; ", "\n"), name))
    return store


def build(store, name, values):
    """Fields that `values` leaves out are zero or empty."""

    def field(kind, detail, value):
        if kind == Nodetype.NAME:
            return build(store, detail, value or {})
        if kind == Nodetype.BASE:
            return value or ("" if detail[0] == "string" else 0)
        (item_kind, item), length = detail
        items = [] if value is None else value
        if kind == Nodetype.ARRAY:
            items = list(items) + [0] * (length - len(items))
        if item_kind == Nodetype.BASE and item[0] != "string":
            return np.array(items, dtype=item[0])
        return [field(item_kind, item, entry) for entry in items]

    fields = store.fielddefs[name][1]
    return store.types[name](**{key: field(*spec, values.get(key)) for key, spec in fields})


def header(time, frame):
    return {"stamp": {"sec": time // 10**9, "nanosec": time % 10**9}, "frame_id": frame}


def xyz(values):
    return dict(zip("xyzw", values))


def cloud(head, layout, points, order="<", rows=1):
    """`layout` pairs each field's name with its `struct` code; a nameless one is padding."""
    fields, codes = [], order
    for name, code in layout:
        if name:
            datatype = "bBhHiIfd".index(code) + 1
            offset = struct.calcsize(codes)
            fields.append(dict(name=name, offset=offset, datatype=datatype, count=1))
        codes += code
    width = len(points) // rows
    padding = b"\xff" * (5 if rows > 1 else 0)
    packed = [struct.pack(codes, *point) for point in points]
    data = b"".join(b"".join(packed[i * width:][:width]) + padding for i in range(rows))
    return dict(header=head, height=rows, width=width, fields=fields, is_bigendian=order == ">",
                point_step=struct.calcsize(codes), row_step=len(data) // rows,
                data=np.frombuffer(data, np.uint8))


def plain_cloud(head, points, doppler="doppler"):
    return cloud(head, [(name, "f") for name in ("x", "y", "z", doppler)], points)


def in_order(messages):
    """Messages are (receive time in ns, topic, type, values)."""
    return sorted(messages, key=lambda message: message[0])


def fill(writer, store, messages, serialize, definitions=None):
    connections = {}
    for time, topic, name, values in in_order(messages):
        if topic not in connections:
            text = (definitions or {}).get(name, "")
            idl = dict(msgdef=text, rihs01=store.hash_rihs01(name)) if text.startswith("=") else {}
            connections[topic] = writer.add_connection(topic, name, typestore=store, **idl)
        writer.write(connections[topic], time, serialize(build(store, name, values), name))


def write_ros1(path, messages, compression=None, definitions=None):
    store = make_store(True, definitions)
    writer = rosbag1.Writer(path)
    if compression:
        writer.set_compression(writer.CompressionFormat[compression])
    with writer:
        fill(writer, store, messages, store.serialize_ros1)


def write_ros2(path, messages, compression=None, definitions=None, little_endian=True):
    """Writes one file without its folder. The name's suffixes choose the storage."""
    store = make_store(False, definitions)
    plugin = rosbag2.StoragePlugin["MCAP" if ".mcap" in path.suffixes else "SQLITE3"]
    folder = path.with_name("unfinished")
    writer = rosbag2.Writer(folder, version=9, storage_plugin=plugin)
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    with writer:
        fill(writer, store, messages,
             lambda message, name: store.serialize_cdr(message, name, little_endian=little_endian),
             definitions)
    next(folder.glob("unfinished*")).rename(path)
    shutil.rmtree(folder)
