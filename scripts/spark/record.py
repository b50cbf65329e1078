"""Answers the queries in a JSON file with Spark, printing one line of JSON for each case. Run by record.js."""
import json
import math
import sys

from pyspark.errors import PySparkException
from pyspark.sql import types as T
from session import start

spark = start()


def portable(x, kind, depth=0):
    """SQL that turns `x` into something that reaches Python unchanged."""
    item = f"item{depth}"
    if isinstance(kind, T.ArrayType):
        return f"transform({x}, {item} -> {portable(item, kind.elementType, depth + 1)})"
    if isinstance(kind, T.MapType):
        entry = T.StructType().add("key", kind.keyType).add("value", kind.valueType)
        return portable(f"map_entries({x})", T.ArrayType(entry), depth)
    if isinstance(kind, T.StructType):
        fields = ", ".join(portable(f"{x}.`{field.name}`", field.dataType, depth) for field in kind)
        return f"if({x} IS NULL, NULL, struct({fields}))"
    forms = {
        T.BinaryType: f"hex({x})",
        T.LongType: f"string({x})",
        T.DecimalType: f"string({x})",
        T.DateType: f"string(unix_date({x}) * 86400000000BD)",
        T.TimestampType: f"string(unix_micros({x}))",
        T.TimestampNTZType: f"string(timestampdiff(MICROSECOND, TIMESTAMP_NTZ'1970-01-01 00:00:00', {x}))",
        T.YearMonthIntervalType: f"int(CAST({x} AS INTERVAL MONTH))",
        T.DayTimeIntervalType: f"string(bigint(CAST(CAST({x} AS INTERVAL SECOND) AS DECIMAL(20,6)) * 1000000))",
    }
    return forms.get(type(kind), x)


def plain(value):
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if not isinstance(value, float):
        return value
    if not math.isfinite(value):
        return json.dumps(value)
    return value


def condition(error):
    name = error.getCondition() if isinstance(error, PySparkException) else None
    if name is None and "org.apache.spark" not in str(error) and not isinstance(error, PySparkException):
        raise error
    return {"error": name or type(error).__name__}


def select(query, cases):
    columns = ", ".join(f"{case['sql']} AS c{i}" for i, case in enumerate(cases))
    return spark.sql(query["sql"].replace("$columns", columns))


def report(case, answer):
    print(json.dumps([case["name"], case["digest"], answer], separators=(",", ":")), flush=True)


def analysable(query, cases):
    """The cases that Spark's analysis accepts. The others are reported, at the cost of no job."""
    try:
        select(query, cases)
        return cases
    except PySparkException as error:
        if len(cases) == 1:
            report(cases[0], condition(error))
            return []
    step = 8 if len(cases) > 8 else 1
    return [case for i in range(0, len(cases), step) for case in analysable(query, cases[i : i + step])]


def run(query, cases):
    """Runs the cases as one job, and halves it only if it fails."""
    frame = select(query, cases)
    fields = frame.schema.fields[-len(cases) :]
    encoded = frame.selectExpr(*(portable(field.name, field.dataType) for field in fields))
    try:
        rows = encoded.collect()
    except Exception as error:
        if len(cases) == 1:
            return report(cases[0], condition(error))
        run(query, cases[: len(cases) // 2])
        return run(query, cases[len(cases) // 2 :])
    for i, (case, field) in enumerate(zip(cases, fields)):
        report(case, {"type": field.dataType.simpleString(), "values": [plain(row[i]) for row in rows]})


with open(sys.argv[1], encoding="utf-8") as file:
    for query in json.load(file):
        spark.conf.set("spark.sql.ansi.enabled", str(query["ansi"]).lower())
        spark.conf.set("spark.sql.session.timeZone", query["timeZone"])
        for name, sql in query["tables"].items():
            spark.sql(sql).createOrReplaceTempView(name)
        if accepted := analysable(query, query["cases"]):
            run(query, accepted)
