"""Writes MAT files with objects as MATLAB lays them out, which SciPy cannot."""
import struct

import numpy as np

CELL, STRUCT, DOUBLE, UINT8, UINT32, OPAQUE = 1, 2, 6, 9, 13, 17


class Object:
    def __init__(self, class_name, **properties):
        self.class_name = class_name
        self.properties = properties


def words(*values):
    return struct.pack(f"<{len(values)}I", *values)


def padded(data):
    return data + bytes(-len(data) % 8)


def element(kind, data):
    return words(kind, len(data)) + padded(data)


def array(kind, shape, body, name=""):
    extents = element(5, words(*shape)) if shape else b""
    return element(14, element(6, words(kind, 0)) + extents + element(1, name.encode()) + body)


def opaque(name, class_name, content):
    return array(OPAQUE, None, element(1, b"MCOS") + element(1, class_name.encode()) + content, name)


def structure(fields):
    names = b"".join(name.encode().ljust(32, b"\0") for name in fields)
    return array(STRUCT, (1, 1), element(5, words(32)) + element(1, names) + b"".join(fields.values()))


def raw(data):
    return array(UINT8, (len(data), 1), element(2, data))


class Store:
    def __init__(self):
        self.names, self.values, self.lists = [], [], []

    def name_number(self, name):
        if name not in self.names:
            self.names.append(name)
        return self.names.index(name) + 1

    def encoded(self, value):
        if isinstance(value, dict):
            return structure({name: self.encoded(field) for name, field in value.items()})
        if not isinstance(value, Object):
            matrix = np.atleast_2d(np.array(value, dtype="<f8"))
            return array(DOUBLE, matrix.shape, element(9, matrix.tobytes("F")))
        listed = words(len(value.properties))
        for name, content in value.properties.items():
            self.values.append(self.encoded(content))
            listed += words(self.name_number(name), 1, len(self.values) - 1)
        self.lists.append(padded(listed))
        return array(UINT32, (6, 1), element(6, words(0xDD000000, 2, 1, 1, len(self.lists), 1)))

    def subsystem(self):
        names = padded(b"".join(name.encode() + b"\0" for name in self.names))
        objects = bytes(24) + b"".join(words(1, 0, 0, 0, k, k) for k in range(1, len(self.lists) + 1))
        regions = [names, bytes(32), bytes(8), objects, bytes(8) + b"".join(self.lists), b"", b"", b""]
        bounds = 40 + np.cumsum([len(region) for region in regions])
        cells = [raw(words(3, len(self.names), *bounds) + b"".join(regions)), element(14, b""), *self.values]
        wrapper = opaque("", "FileWrapper__", array(CELL, (len(cells), 1), b"".join(cells)))
        return raw(b"\0\1IM\0\0\0\0" + structure({"MCOS": wrapper}))


def write_objects(path, **variables):
    store = Store()
    body = b"".join(opaque(name, value.class_name, store.encoded(value)) for name, value in variables.items())
    header = b"MATLAB 5.0 MAT-file".ljust(116) + struct.pack("<Q", 128 + len(body)) + b"\0\1IM"
    with open(path, "wb") as file:
        file.write(header + body + store.subsystem())
