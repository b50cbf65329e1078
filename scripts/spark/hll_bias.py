"""Prints the module that holds HyperLogLog++'s bias tables, as read from the installed Spark."""
from session import start

helper = start()._jvm.org.apache.spark.sql.catalyst.util.HyperLogLogPlusPlusHelper


def table(name, comment, rows):
    lines = "".join(f'  "{" ".join(repr(x).removesuffix(".0") for x in row)}",\n' for row in rows)
    return f"/** {comment} */\nexport const {name}: readonly string[] = [\n{lines}];\n"


print('// Figures from the appendix of "HyperLogLog in Practice" (Heule, Nunkesser and Hall, 2013), as Apache Spark')
print("// holds them; scripts/spark/hll_bias.py reads them out. A row is one precision, from 4 to 18, parsed when used.\n")
print(table("RAW_ESTIMATES", "The raw estimates at which the bias was measured.", helper.RAW_ESTIMATE_DATA()))
print(table("BIASES", "The bias at each of those estimates.", helper.BIAS_DATA()))
print("/** Up to these counts, linear counting is the better estimate. */")
print(f"export const THRESHOLDS: readonly number[] = {[int(x) for x in helper.THRESHOLDS()]};")
