"""pyarrow's side of the Parquet checks.

same A B [C D ...]   checks that each pair of Parquet or Arrow files holds the same names and values
write FOLDER         writes one table in many encodings, codecs and page formats
"""

import random
import sys
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq

NANOS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


def plain(scalar):
    """A value without what the two libraries may spell differently: widths, units and layouts."""
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_dictionary(kind) or isinstance(kind, pa.BaseExtensionType):
        return plain(scalar.value)
    if pa.types.is_struct(kind):
        return [(name, plain(scalar[name])) for name in scalar]
    if pa.types.is_nested(kind):
        return [plain(item) for item in scalar.values]
    if pa.types.is_temporal(kind):
        return scalar.value * NANOS.get(getattr(kind, "unit", None), 1)
    return repr(float(scalar.as_py())) if pa.types.is_floating(kind) else scalar.as_py()


def columns(path):
    if path.endswith(".arrow"):
        table = pa.ipc.open_file(path).read_all()
    else:
        table = pq.ParquetFile(path, coerce_int96_timestamp_unit="us", page_checksum_verification=True).read()
    return [(name, [plain(value) for value in column]) for name, column in zip(table.column_names, table.columns)]


def difference(expected, actual):
    shapes = [[(name, len(values)) for name, values in table] for table in (expected, actual)]
    if shapes[0] != shapes[1]:
        return f"expected columns {shapes[0]}, got {shapes[1]}"
    for (name, wanted), (_, values) in zip(expected, actual):
        for row, (a, b) in enumerate(zip(wanted, values)):
            if a != b:
                return f"column {name}, row {row}: expected {a!r}, got {b!r}"


def same(*paths):
    failed = False
    for expected, actual in zip(paths[::2], paths[1::2]):
        try:
            fault = difference(columns(expected), columns(actual))
        except (pa.ArrowException, OSError) as error:
            fault = error
        if fault:
            print(f"{actual}: {fault}", file=sys.stderr)
            failed = True
    sys.exit(failed)


def write(folder):
    rng = random.Random(1)

    def maybe(make):
        return None if rng.random() < 0.2 else make()

    def column(kind, make):
        return pa.array([maybe(make) for _ in range(600)], kind)

    def signed(bits):
        return lambda: rng.randrange(-(2 ** (bits - 1)), 2 ** (bits - 1))

    def decimal(precision, scale):
        limit = 10**precision
        return column(pa.decimal128(precision, scale), lambda: Decimal(f"{rng.randrange(1 - limit, limit)}e-{scale}"))

    def text():
        return "é😀" * rng.randrange(9) + str(rng.randrange(300))

    def some(make):
        return lambda: [maybe(make) for _ in range(rng.randrange(4))]

    def point():
        return {"x": maybe(signed(8)), "tags": maybe(some(text))}

    table = pa.table(
        {
            **{f"i{bits}": column(f"int{bits}", signed(bits)) for bits in (8, 16, 32, 64)},
            **{f"u{bits}": column(f"uint{bits}", lambda: rng.getrandbits(bits)) for bits in (8, 16, 32, 64)},
            **{f"d{digits}": decimal(digits, 2) for digits in (9, 18, 25, 38)},
            **{unit: column(pa.timestamp(unit, "UTC"), lambda: signed(30)() * 1000) for unit in ("ms", "us", "ns")},
            "time": column(pa.time32("ms"), lambda: rng.randrange(86_400_000)),
            "date": column(pa.date32(), signed(18)),
            "flag": column(pa.bool_(), lambda: rng.random() < 0.5),
            "f32": column(pa.float32(), rng.random),
            "f64": column(pa.float64(), lambda: rng.choice([rng.random(), float("nan"), -0.0, float("inf")])),
            "text": column(pa.string(), text),
            "bytes": column(pa.binary(), lambda: rng.randbytes(rng.randrange(40))),
            "nothing": column(pa.null(), lambda: None),
            "lists": column(pa.list_(pa.list_(pa.int64())), some(some(signed(64)))),
            "points": column(pa.list_(pa.struct({"x": pa.int8(), "tags": pa.list_(pa.string())})), some(point)),
            "map": column(pa.map_(pa.string(), pa.int32()), lambda: {text(): maybe(signed(32)) for _ in range(2)}),
        }
    )
    deltas = {"i32": "DELTA_BINARY_PACKED", "i64": "DELTA_BINARY_PACKED", "d25": "DELTA_BYTE_ARRAY"}
    deltas |= {"text": "DELTA_BYTE_ARRAY", "bytes": "DELTA_LENGTH_BYTE_ARRAY", "flag": "RLE"}
    streams = dict.fromkeys(["f32", "f64", "i32", "i64", "d38"], "BYTE_STREAM_SPLIT")
    ways = {codec: {"compression": codec} for codec in ("none", "snappy", "gzip", "brotli", "lz4", "zstd")} | {
        "plain": {"use_dictionary": False, "store_decimal_as_integer": True},
        "fall-back": {"dictionary_pagesize_limit": 300},
        "deltas": {"use_dictionary": False, "column_encoding": deltas},
        "streams": {"use_dictionary": False, "column_encoding": streams},
        "int96": {"use_deprecated_int96_timestamps": True},
    }
    small = {"data_page_size": 500, "write_batch_size": 67, "row_group_size": 401, "write_page_checksum": True}
    for i, (name, way) in enumerate(ways.items()):
        pq.write_table(table, f"{folder}/{name}.parquet", data_page_version=f"{1 + i % 2}.0", **small, **way)


{"same": same, "write": write}[sys.argv[1]](*sys.argv[2:])
